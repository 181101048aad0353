import { draft } from "../state/checks.ts";
import { edit, work } from "../state/session.ts";
import { IconButton } from "../ui/IconButton.tsx";
import { InputPane } from "./InputPane.tsx";
import { Toolbar } from "./Toolbar.tsx";

function swap(): void {
  const { q1, q2 } = work.value;
  edit({ q1: q2, q2: q1 });
}

export function Editors() {
  return (
    <div class="editors">
      <InputPane input="schema" hint="CREATE TABLE …, or drop a dump here. Leave it empty to have one drafted.">
        {draft.value && (
          <span
            class="draft"
            title="It is guessed from the queries, and follows them until you edit it. It knows no keys."
          >
            A draft: add keys and types
          </span>
        )}
      </InputPane>
      <InputPane input="q1" hint="SELECT …" />
      <InputPane input="q2" hint="SELECT …">
        <IconButton icon="swap" label="Swap the two queries" onClick={swap} />
      </InputPane>
      <Toolbar />
    </div>
  );
}
