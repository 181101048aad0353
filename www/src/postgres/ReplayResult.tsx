import type { Outcome, Rows } from "../engine/generated.ts";
import { ResultTable } from "../rows/ResultTable.tsx";
import { work } from "../state/session.ts";
import { Badge } from "../ui/Badge.tsx";
import { count, INPUT_NAMES, SIDES } from "../ui/words.ts";
import type { Replay } from "./replay.ts";

function printed({ rows }: Rows, ordered: boolean): string {
  const lines = rows.map((row) => JSON.stringify(row));
  return (ordered ? lines : lines.sort()).join("\n");
}

export function ReplayResult({
  replay: { version, results, skipped, outlined },
  outcome,
}: {
  replay: Replay;
  outcome: Outcome;
}) {
  const agrees = (ordered: boolean) =>
    SIDES.every(({ side }) => printed(results[side], ordered) === printed(outcome.results[side], ordered));
  const confirmed = agrees(false);
  const reordered = confirmed && work.value.semantics === "ordered" && !agrees(true);
  return (
    <div class="replay">
      <p>
        <Badge verdict={confirmed ? "equivalent" : "unknown"} text={confirmed ? "Confirmed" : "Not the same rows"} />{" "}
        PostgreSQL {version} loaded the database and returned {confirmed ? "the same rows as above" : "these rows"}
        {reordered ? ", though in another order." : "."}
        {!confirmed && " A query that leaves ties open, or reads the clock, has more than one right result."}
        {skipped.length > 0 && ` It passed over ${count(skipped.length, "statement")} of the schema: ${skipped[0]}.`}
        {outlined > 0 &&
          ` So ${count(outlined, "table was", "tables were")} made from names and types alone, and no constraint of ${outlined === 1 ? "it" : "them"} was checked.`}
      </p>
      <div class="results">
        {SIDES.map(({ side, input }) => (
          <div key={input} class={`result ${input}`}>
            <h4>
              {INPUT_NAMES[input]} <small>in PostgreSQL</small>
            </h4>
            <ResultTable label={`${INPUT_NAMES[input]} in PostgreSQL`} result={results[side]} />
          </div>
        ))}
      </div>
    </div>
  );
}
