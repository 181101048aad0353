import type { Step } from "../engine/generated.ts";
import { ObligationCard } from "./ObligationCard.tsx";
import { QpsrTable } from "./QpsrTable.tsx";

export function StepDetails({ step: { obligations, qpsr } }: { step: Step }) {
  return (
    <div class="step-details">
      {obligations.length > 0 && <h4>What the solver was asked</h4>}
      {obligations.map((obligation, index) => (
        <ObligationCard key={index} obligation={obligation} />
      ))}
      {qpsr && (
        <>
          <h4>The pair of rows at this step (the QPSR)</h4>
          <QpsrTable qpsr={qpsr} />
        </>
      )}
    </div>
  );
}
