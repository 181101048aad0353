import { insertBracket } from "@codemirror/autocomplete";
import type { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";

/**
 * Types over a selection without the browser's help. Chromium would try to keep the selection's colour in an inline
 * style, which the Content-Security-Policy forbids.
 */
export const typingOver = EditorView.domEventHandlers({
  beforeinput({ inputType, data, isComposing }, view) {
    if (inputType !== "insertText" || !data || isComposing) return false;
    const state = withLatestSelection(view);
    if (state.selection.main.empty) return false;
    const bracketed = data.length === 1 ? insertBracket(state, data) : null;
    view.dispatch(
      bracketed ?? state.update(state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true }),
    );
    return true;
  },
});

/** The editor hears late of a selection that a program made, such as a dictation tool, so this asks the browser. */
function withLatestSelection(view: EditorView): EditorState {
  if (!view.state.selection.main.empty) return view.state;
  const shadowRoots = view.root instanceof ShadowRoot ? [view.root] : [];
  // Older browsers lack this method.
  const range = getSelection()?.getComposedRanges?.({ shadowRoots })[0];
  if (
    range &&
    !range.collapsed &&
    [range.startContainer, range.endContainer].every((node) => view.contentDOM.contains(node))
  ) {
    const anchor = view.posAtDOM(range.startContainer, range.startOffset);
    view.dispatch({ selection: { anchor, head: view.posAtDOM(range.endContainer, range.endOffset) } });
  }
  return view.state;
}
