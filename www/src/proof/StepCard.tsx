import type { Step } from "../engine/generated.ts";
import { Prose } from "../ui/Prose.tsx";
import { ObligationCard } from "./ObligationCard.tsx";
import { QpsrTable } from "./QpsrTable.tsx";
import { StepHeading } from "./StepHeading.tsx";

export function StepCard({ step, number }: { step: Step; number: number }) {
  return (
    <article class="step" data-holds={step.holds}>
      <StepHeading step={step} number={number} />
      <p>
        <Prose text={step.why} />
      </p>
      {step.qpsr && (
        <>
          <h4>A row of each side, paired (the QPSR)</h4>
          <QpsrTable qpsr={step.qpsr} />
        </>
      )}
      {step.obligations.length > 0 && <h4>What the solver was asked</h4>}
      {step.obligations.map((obligation, index) => (
        <ObligationCard key={index} obligation={obligation} />
      ))}
    </article>
  );
}
