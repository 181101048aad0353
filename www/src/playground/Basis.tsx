import type { Report } from "../engine/generated.ts";
import { Prose } from "../ui/Prose.tsx";
import { sentence } from "../ui/words.ts";

/** What a proof takes for granted. */
export function Basis({ report }: { report: Report }) {
  if (report.verdict !== "equivalent") {
    return (
      <p class="empty">
        Only a proof makes assumptions. A counterexample obeys every constraint of the schema, and you can replay it.
      </p>
    );
  }
  return (
    <div class="basis">
      <h3>Constraints that the proof may rest on</h3>
      {report.constraints.length === 0 ? (
        <p>None: it holds whatever rows the tables contain.</p>
      ) : (
        <ul class="constraints">
          {report.constraints.map((constraint) => (
            <li key={constraint}>
              <code>{constraint}</code>
            </li>
          ))}
        </ul>
      )}
      <h3>Assumptions</h3>
      <ul>
        <li>The queries mean what they mean in PostgreSQL.</li>
        <li>Neither query raises an error, such as an overflow or a division by zero.</li>
        {report.assumptions.map((assumption) => (
          <li key={assumption}>
            <Prose text={sentence(assumption)} />
          </li>
        ))}
      </ul>
    </div>
  );
}
