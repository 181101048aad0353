import type { Proof } from "../engine/generated.ts";
import { count } from "../ui/words.ts";

/** The idea of a proof, by the name of its last step. */
const IDEAS: Record<string, string> = {
  containment:
    "takes any row of one result and finds that row in the other, and then does the same the other way round.",
  "count-rows": "takes any row, and shows that both results hold that row equally often.",
};

const PAIRING = "pairs each row of Query 1 with a row of Query 2, from the tables upwards.";

/** How the proof goes, in a few sentences. */
export function Plan({ proof, proved, onGo }: { proof: Proof; proved: boolean; onGo(frame: number): void }) {
  const { rewrites, steps, omitted_rewrites } = proof;
  const fired = rewrites.length + omitted_rewrites;
  const idea = IDEAS[steps.findLast(({ name }) => name !== "same-limit")?.name ?? ""];
  return (
    <p class="plan">
      Both queries are drawn below in a standard shape
      {fired > 0 && (
        <>
          , reached by{" "}
          <button type="button" class="inline" onClick={() => onGo(1)}>
            {count(fired, "rewrite")}
          </button>
        </>
      )}
      . The proof {idea ?? PAIRING}{" "}
      {proved ? !idea && "Then it shows that partners are always equal." : "It stopped at the step marked in red."}
    </p>
  );
}
