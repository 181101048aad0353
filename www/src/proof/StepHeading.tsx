import type { Step } from "../engine/generated.ts";
import { Badge } from "../ui/Badge.tsx";

export function StepHeading({ step, number, onOpen }: { step: Step; number: number; onOpen?(): void }) {
  return (
    <header>
      <span class="step-number">{number}</span>
      <h3>
        {onOpen ? (
          <button type="button" class="inline" onClick={onOpen}>
            {step.title}
          </button>
        ) : (
          step.title
        )}
      </h3>
      {!step.holds && <Badge verdict="different" text="Failed" />}
      <code class="rule">{step.name}</code>
    </header>
  );
}
