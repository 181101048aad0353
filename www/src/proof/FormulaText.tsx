import { computed, useSignal } from "@preact/signals";
import type { Formula } from "../engine/generated.ts";
import { work } from "../state/session.ts";
import { count } from "../ui/words.ts";

const notation = computed(() => work.value.notation);

const SHORT_LENGTH = 600;

/** Quoted text, which is left alone, or a word of logic. */
const TOKEN = /('[^']*'|"[^"]*"|\b(?:and|or|not|is|null|true|false|if|then|else|implies|exists)\b)/i;

/** Formulas as a list, in the chosen notation. */
export function FormulaText({ formulas }: { formulas: readonly Formula[] }) {
  const whole = useSignal(false);
  const text = formulas.map((formula) => formula[notation.value]).join(", ");
  const shown = whole.value ? text : text.slice(0, SHORT_LENGTH);
  const coloured = (part: string, index: number) =>
    index % 2 === 1 && /^\w/.test(part) ? <b key={index}>{part}</b> : part;
  return (
    <code class="formula">
      {text === "" ? "(no columns)" : shown.split(TOKEN).map(coloured)}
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
