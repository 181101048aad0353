import type { Text } from "@codemirror/state";
import type { Position, Span } from "../engine/generated.ts";

/** The verifier counts code points from 1, and the editor UTF-16 units from 0. A place past the end is the end. */
function offsetOf(text: Text, { line, column }: Position): number {
  if (line > text.lines) return text.length;
  const { from, text: characters } = text.line(Math.max(line, 1));
  let offset = 0;
  for (let passed = 1; passed < column && offset < characters.length; passed++) {
    offset += (characters.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  }
  return from + offset;
}

export function rangeOf(text: Text, span: Span): { from: number; to: number } {
  const from = offsetOf(text, span.start);
  return { from, to: Math.max(from, offsetOf(text, span.end)) };
}
