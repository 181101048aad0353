import type { Report } from "../engine/generated.ts";
import { ProofReader } from "./ProofReader.tsx";

export function ProofPanel({ report: { proof, verdict } }: { report: Report }) {
  if (proof) return <ProofReader proof={proof} proved={verdict === "equivalent"} />;
  return (
    <p class="empty">
      {verdict === "different"
        ? "There is no proof to show: the counterexample settles the question."
        : "The proof could not start, for the reason above."}
    </p>
  );
}
