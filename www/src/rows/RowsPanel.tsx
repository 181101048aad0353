import type { Report } from "../engine/generated.ts";
import { Confirmation } from "../postgres/Confirmation.tsx";
import { question, trial } from "../state/checks.ts";
import { edit, work } from "../state/session.ts";
import { CopyButton } from "../ui/CopyButton.tsx";
import { Icon } from "../ui/Icon.tsx";
import { Warning } from "../ui/Warning.tsx";
import { Bijection } from "./Bijection.tsx";
import { DatabaseEditor } from "./DatabaseEditor.tsx";
import { withEdits } from "./database.ts";

export function RowsPanel({ report }: { report: Report }) {
  const { answer, failure, fresh } = trial.value;
  const { database } = work.value;
  if (!answer) return failure ? <Warning text={failure} /> : <p class="empty">Running the queries…</p>;

  const found = report.verdict === "different";
  const { outcome, problem } = answer;
  return (
    <div class="rows" aria-busy={!fresh}>
      <header>
        <h3>{database ? "Your database" : found ? "The database" : "A sample database"}</h3>
        <p>Edit any cell. Type NULL for a null.</p>
        {database && (
          <button type="button" class="button" onClick={() => edit({ database: null })}>
            <Icon name="undo" />
            {found ? "Back to the counterexample" : "Back to the sample"}
          </button>
        )}
      </header>
      <DatabaseEditor {...withEdits(answer, database)} />
      {problem && <Warning text={problem} />}
      {outcome && (
        <>
          <header>
            <h3>What the queries return</h3>
            <p>A line joins two equal rows.</p>
          </header>
          <Bijection outcome={outcome} semantics={report.semantics} />
          <Confirmation outcome={outcome} parameters={answer.parameters} asked={fresh ? question.value : undefined}>
            {outcome.sql && <CopyButton label="Copy the INSERTs" text={outcome.sql} />}
          </Confirmation>
        </>
      )}
    </div>
  );
}
