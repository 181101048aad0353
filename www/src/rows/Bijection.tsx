import type { Outcome, Semantics } from "../engine/generated.ts";
import { Badge } from "../ui/Badge.tsx";
import { count, INPUT_NAMES, SIDES } from "../ui/words.ts";
import { pairsOf } from "./pairing.ts";
import { MAX_ROWS, ResultTable } from "./ResultTable.tsx";

function summary(lone: number, astray: boolean, empty: boolean, semantics: Semantics): string {
  if (lone > 0) return `${count(lone, "row has", "rows have")} no partner.`;
  if (astray) return "Every row has a partner, but the order is not the same.";
  if (empty) return "Both results are empty.";
  return semantics === "set" ? "Every row occurs on both sides." : "Every row has a partner of its own.";
}

/** Both results, with a line between each row and its partner. All rows are equally high, so a row is one unit. */
export function Bijection({ outcome: { results, classes }, semantics }: { outcome: Outcome; semantics: Semantics }) {
  const pairs = pairsOf(classes, semantics);
  const paired = SIDES.map(({ side }) => new Set(pairs.map((pair) => pair[side])));
  const lone = SIDES.reduce((sum, { side }) => sum + classes[side].length - (paired[side]?.size ?? 0), 0);
  const astray = semantics === "ordered" && pairs.some(([from, to]) => from !== to);
  const same = lone === 0 && !astray;
  const height = Math.min(Math.max(classes[0].length, classes[1].length, 1), MAX_ROWS);
  return (
    <>
      <div class="bijection">
        {SIDES.map(({ side, input }) => (
          <div key={input} class={`result ${input}`}>
            <h4>
              {INPUT_NAMES[input]} <small>{count(classes[side].length, "row")}</small>
            </h4>
            <ResultTable
              label={`Result of ${INPUT_NAMES[input]}`}
              result={results[side]}
              classes={classes[side]}
              paired={paired[side]}
            />
          </div>
        ))}
        <svg
          class="pairs"
          aria-hidden="true"
          viewBox={`0 0 1 ${height}`}
          preserveAspectRatio="none"
          style={{ "--rows": `${height}` }}
        >
          {pairs
            .filter((pair) => Math.min(...pair) < height)
            .map(([from, to]) => (
              <path
                key={`${from} ${to}`}
                data-astray={astray && from !== to}
                d={`M0,${from + 0.5} C0.5,${from + 0.5} 0.5,${to + 0.5} 1,${to + 0.5}`}
              />
            ))}
        </svg>
      </div>
      <p class="summary" role="status">
        <Badge verdict={same ? "equivalent" : "different"} text={same ? "Same here" : "Different here"} />{" "}
        {summary(lone, astray, pairs.length === 0, semantics)}
      </p>
    </>
  );
}
