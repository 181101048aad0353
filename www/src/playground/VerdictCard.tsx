import { check, hasQueries, report, retry } from "../state/checks.ts";
import { adjust, work } from "../state/session.ts";
import { MAX_EFFORT } from "../state/work.ts";
import { Icon } from "../ui/Icon.tsx";
import { Prose } from "../ui/Prose.tsx";
import { explanation, headline, sentence } from "../ui/words.ts";
import { SemanticsPicker } from "./SemanticsPicker.tsx";

const EFFORT_STEP = 4;

function wording(): { title: string; lines: string[] } {
  if (!hasQueries.value) {
    const invitation = "bagproof will prove that they always agree, or find a small database on which they do not.";
    return { title: "Write two queries", lines: [invitation] };
  }
  if (report.value) return { title: headline(report.value), lines: explanation(report.value) };
  if (check.value.failure) return { title: "The check did not finish", lines: [check.value.failure] };
  return { title: "Checking…", lines: ["Everything runs in your browser. Your SQL is sent nowhere."] };
}

export function VerdictCard() {
  const { fresh, failure } = check.value;
  const { effort } = work.value;
  const verdict = report.value?.verdict ?? (failure && hasQueries.value ? "unknown" : undefined);
  const { title, lines } = wording();
  return (
    <section
      class={`verdict ${verdict ?? "waiting"}`}
      aria-label="Verdict"
      aria-busy={hasQueries.value && !fresh}
      data-verdict={fresh ? verdict : undefined}
    >
      <div class="verdict-text">
        <span class="verdict-mark">
          <Icon name={verdict ?? "waiting"} />
        </span>
        <div role="status">
          <h2>{title}</h2>
          {lines.map((line) => (
            <p key={line}>
              <Prose text={line} />
            </p>
          ))}
        </div>
        {fresh && failure && (
          <button type="button" class="button" onClick={retry}>
            Try again
          </button>
        )}
        {report.value?.verdict === "unknown" && effort < MAX_EFFORT && (
          <button
            type="button"
            class="button"
            title={`Try again with ${effort * EFFORT_STEP} times the usual work`}
            onClick={() => fresh && adjust({ effort: Math.min(effort * EFFORT_STEP, MAX_EFFORT) })}
          >
            {fresh || effort === 1 ? "Search harder" : "Searching…"}
          </button>
        )}
      </div>
      {report.value && report.value.notes.length > 0 && (
        <ul class="notes" aria-label="Notes">
          {report.value.notes.map((note) => (
            <li key={note}>
              <Prose text={sentence(note)} />
            </li>
          ))}
        </ul>
      )}
      {verdict !== "error" && hasQueries.value && <SemanticsPicker />}
    </section>
  );
}
