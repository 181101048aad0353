import { insertBracket } from "@codemirror/autocomplete";
import { EditorView } from "@codemirror/view";

/**
 * Types over a selection without the browser's help. Chromium would try to keep the selection's colour in an inline
 * style, which the Content-Security-Policy forbids.
 */
export const typingOver = EditorView.domEventHandlers({
  beforeinput({ inputType, data, isComposing }, view) {
    const { state } = view;
    if (inputType !== "insertText" || !data || isComposing || state.selection.main.empty) return false;
    const bracketed = data.length === 1 ? insertBracket(state, data) : null;
    view.dispatch(
      bracketed ?? state.update(state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true }),
    );
    return true;
  },
});
