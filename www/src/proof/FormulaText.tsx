import { computed, useSignal } from "@preact/signals";
import type { Formula } from "../engine/generated.ts";
import { work } from "../state/session.ts";
import { count } from "../ui/words.ts";
import { phrasesOf } from "./phrases.ts";

const notation = computed(() => work.value.notation);

const SHORT_LENGTH = 600;

/** Quoted text, which is left alone, or a word of logic or of SQL. */
const TOKEN =
  /('[^']*'|"[^"]*"|(?<![.\w])(?:and|or|not|is|in|null|true|false|distinct|case|when|then|else|end|exists|select|from|where|group by|order by|limit|union all)(?![.\w]))/;

function coloured(text: string) {
  return text
    .split(TOKEN)
    .map((part, index) => (index % 2 === 1 && /^\w/.test(part) ? <b key={index}>{part}</b> : part));
}

/** A line that ends in a colon is words, and the indented lines after it are what it speaks of. */
function line(text: string, index: number) {
  const kind = text.endsWith(":") ? "words" : text.startsWith("  ") ? "item" : "";
  const phrases = phrasesOf(text.trim()).flatMap((phrase, at) => [
    at > 0 && " ",
    <span key={at}>{coloured(phrase)}</span>,
  ]);
  return (
    <span key={index} class={`line ${kind}`}>
      {kind === "words" ? text : phrases}
    </span>
  );
}

/** Formulas as a list, in the chosen notation. */
export function FormulaText({ formulas }: { formulas: readonly Formula[] }) {
  const whole = useSignal(false);
  const text = formulas.map((formula) => formula[notation.value]).join(", ");
  const shown = whole.value ? text : text.slice(0, SHORT_LENGTH);
  return (
    <code class="formula">
      {text === "" ? "(no columns)" : shown.split("\n").map(line)}
      {shown.length < text.length && (
        <button
          type="button"
          class="inline"
          onClick={() => {
            whole.value = true;
          }}
        >
          … show {count(text.length - shown.length, "more character")}
        </button>
      )}
    </code>
  );
}
