import { useSignal } from "@preact/signals";
import type { Proof } from "../engine/generated.ts";
import { count } from "../ui/words.ts";
import { ObligationCard } from "./ObligationCard.tsx";
import { QpsrTable } from "./QpsrTable.tsx";
import { StepHeading } from "./StepHeading.tsx";

interface Props {
  proof: Proof;
  proved: boolean;
  onGo(frame: number): void;
}

const FIRST_STEPS = 12;

export function Overview({ proof, proved, onGo }: Props) {
  const all = useSignal(false);
  const { rewrites, steps, omitted_rewrites, omitted_steps } = proof;
  const fired = rewrites.length + omitted_rewrites;
  const numbered = steps.map((step, index) => ({ step, index }));
  const listed = all.value
    ? numbered
    : numbered.filter(({ index }) => index < FIRST_STEPS || index === steps.length - 1);
  const omitted = [count(omitted_rewrites, "rewrite"), count(omitted_steps, "step")].filter((text) => !/^0/.test(text));
  return (
    <div class="overview">
      <p>
        {fired > 0 ? (
          <>
            <button type="button" class="inline" onClick={() => onGo(1)}>
              {count(fired, "rewrite")}
            </button>{" "}
            brought the queries into the standard shape above (union normal form).
          </>
        ) : (
          "The queries are drawn above in a standard shape (union normal form)."
        )}{" "}
        The proof pairs up their rows, from the tables upwards. A QPSR describes one such pair of rows, whatever the
        data.{" "}
        {proved ? "The last step shows that paired rows are always equal." : "It stopped at the step marked as failed."}
        {omitted.length > 0 && ` Too many to list: ${omitted.join(" and ")} more.`}
      </p>
      <ol class="steps">
        {listed.map(({ step, index }) => (
          <li key={index} class="step" data-holds={step.holds}>
            <StepHeading step={step} number={index + 1} onOpen={() => onGo(1 + rewrites.length + index)} />
            {step.qpsr ? <QpsrTable qpsr={step.qpsr} brief /> : <p>{step.why}</p>}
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
