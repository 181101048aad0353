import { useSignal } from "@preact/signals";
import type { Proof } from "../engine/generated.ts";
import { Prose } from "../ui/Prose.tsx";
import { count } from "../ui/words.ts";
import { LawNames } from "./LawNames.tsx";
import { ObligationCard } from "./ObligationCard.tsx";
import { QpsrTable } from "./QpsrTable.tsx";
import { StepHeading } from "./StepHeading.tsx";

interface Props {
  proof: Proof;
  onGo(frame: number): void;
}

const FIRST_STEPS = 12;

export function Overview({ proof, onGo }: Props) {
  const all = useSignal(false);
  const { rewrites, steps, omitted_rewrites, omitted_steps } = proof;
  const numbered = steps.map((step, index) => ({ step, index }));
  const listed = all.value
    ? numbered
    : numbered.filter(({ index }) => index < FIRST_STEPS || index === steps.length - 1);
  const omitted = [count(omitted_rewrites, "rewrite"), count(omitted_steps, "step")].filter((text) => !/^0/.test(text));
  return (
    <div class="overview">
      {steps.some(({ qpsr }) => qpsr) && (
        <p>
          A step describes one pair of rows, whatever the data (a QPSR): a row of Query 1 (<code>COLS1</code>), its
          partner in Query 2 (<code>COLS2</code>) and what is known of them (<code>COND</code>). Open a step to see why
          it holds.
        </p>
      )}
      {omitted.length > 0 && <p>Too many to list: {omitted.join(" and ")} more.</p>}
      <ol class="steps">
        {listed.map(({ step, index }) => (
          <li key={index} class="step" data-holds={step.holds}>
            <StepHeading step={step} number={index + 1} onOpen={() => onGo(1 + rewrites.length + index)} />
            {step.qpsr ? (
              <QpsrTable qpsr={step.qpsr} brief />
            ) : (
              <p>
                <Prose text={step.why} />
              </p>
            )}
            {step.holds && <LawNames step={step} />}
            {!step.holds &&
              step.obligations.slice(-1).map((asked) => <ObligationCard key={asked.smtlib} obligation={asked} />)}
          </li>
        ))}
      </ol>
      {listed.length < steps.length && (
        <button
          type="button"
          class="button"
          onClick={() => {
            all.value = true;
          }}
        >
          Show all {steps.length} steps
        </button>
      )}
    </div>
  );
}
