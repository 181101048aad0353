import type { Step } from "../engine/generated.ts";
import { Prose } from "../ui/Prose.tsx";
import { StepHeading } from "./StepHeading.tsx";

export function StepCard({ step, number }: { step: Step; number: number }) {
  return (
    <article class="step" data-holds={step.holds}>
      <StepHeading step={step} number={number} />
      <p>
        <Prose text={step.why} />
      </p>
    </article>
  );
}
