import { computed, useSignal } from "@preact/signals";
import type { Formula } from "../engine/generated.ts";
import { work } from "../state/session.ts";
import { count } from "../ui/words.ts";
import { phrasesOf } from "./phrases.ts";

const notation = computed(() => work.value.notation);

/** How much is shown at first: in brief, and otherwise. */
const [BRIEF_LENGTH, SHORT_LENGTH] = [200, 700];

/** Quoted text, which is left alone, or a word of logic or of SQL. */
const TOKEN =
  /('[^']*'|"[^"]*"|(?<![.\w])(?:and|or|not|is|in|null|true|false|distinct|case|when|then|else|end|exists|select|from|where|group by|order by|limit|union all)(?![.\w]))/;

function coloured(text: string) {
  return text
    .split(TOKEN)
    .map((part, index) => (index % 2 === 1 && /^\w/.test(part) ? <b key={index}>{part}</b> : part));
}

/** A line that ends in a colon is words. The indented lines after it are what it speaks of, each with its query. */
function line(text: string, index: number) {
  if (text.endsWith(":"))
    return (
      <span key={index} class="line words">
        {text}
      </span>
    );
  const [lead = "", query] = text.match(/^ {2}Query ([12]): /) ?? [];
  const phrases = phrasesOf(text.slice(lead.length)).flatMap((phrase, at) => [
    at > 0 && " ",
    <span key={at} class="phrase">
      {coloured(phrase)}
    </span>,
  ]);
  return (
    <span key={index} class={query ? `line item q${query}` : "line"}>
      {query && <span class="words">Query {query} </span>}
      <span>{phrases}</span>
    </span>
  );
}

/** Formulas as a list, in the chosen notation. */
export function FormulaText({ formulas, brief = false }: { formulas: readonly Formula[]; brief?: boolean }) {
  const whole = useSignal(false);
  const text = formulas.map((formula) => formula[notation.value]).join(", ");
  const room = brief ? BRIEF_LENGTH : SHORT_LENGTH;
  const shown = whole.value || text.length < 1.2 * room ? text : text.slice(0, room);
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
