// Lights up stretches of an editor's text, until the text changes.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Span } from "../engine/generated.ts";
import { rangeOf } from "./positions.ts";

const mark = Decoration.mark({ class: "cm-spotlight" });
const replace = StateEffect.define<DecorationSet>();

export const spotlightField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, transaction) =>
    transaction.effects.find((effect) => effect.is(replace))?.value ??
    (transaction.docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

export function lightUp(view: EditorView, spans: readonly Span[]): void {
  const ranges = spans.map((span) => rangeOf(view.state.doc, span)).filter(({ from, to }) => from < to);
  const marks = ranges.map(({ from, to }) => mark.range(from, to));
  view.dispatch({ effects: replace.of(Decoration.set(marks, true)) });

  // Scrolls the editor alone: scrolling the page would move the node out from under the pointer.
  const [first] = ranges;
  if (!first) return;
  const { top, bottom } = view.lineBlockAt(first.from);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) view.scrollDOM.scrollTop = top;
}
