import { useComputed, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { Pane } from "../editor/Pane.tsx";
import { problemIn } from "../editor/problem.ts";
import type { Input } from "../engine/generated.ts";
import { check, draft, outline, spotlight } from "../state/checks.ts";
import { edit, work } from "../state/session.ts";
import { Badge } from "../ui/Badge.tsx";
import { INPUT_NAMES } from "../ui/words.ts";

export function InputPane({ input, hint, children }: { input: Input; hint: string; children?: ComponentChildren }) {
  const cleared = useSignal(false);
  // A schema that was just emptied stays empty while the caret is in it, ready for the user's own.
  const text = useComputed(() => {
    const showsDraft = input === "schema" && !cleared.value;
    return (showsDraft && draft.value) || work.value[input];
  });
  const current = useComputed(() => (check.value.fresh ? check.value.answer : undefined));
  const problem = useComputed(() => problemIn(input, current.value));
  const lit = useComputed(() =>
    current.value ? spotlight.value.filter((place) => place.input === input).map(({ span }) => span) : undefined,
  );
  const tables = useComputed(() => (input === "schema" ? undefined : outline.value.answer));

  return (
    <Pane
      name={input}
      label={INPUT_NAMES[input]}
      hint={hint}
      text={text.value}
      tables={tables.value}
      problem={problem.value}
      lit={lit.value}
      onChange={(typed) => {
        cleared.value = typed.trim() === "";
        edit({ [input]: typed });
      }}
      onBlur={() => {
        cleared.value = false;
      }}
    >
      <Badge verdict={current.value?.verdict} />
      {children}
    </Pane>
  );
}
