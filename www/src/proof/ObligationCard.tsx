import type { Answer, Obligation, Verdict } from "../engine/generated.ts";
import { Badge } from "../ui/Badge.tsx";
import { CopyButton } from "../ui/CopyButton.tsx";
import { Prose } from "../ui/Prose.tsx";
import { FormulaText } from "./FormulaText.tsx";

const ANSWERS: Record<Answer, { verdict: Verdict; text: string }> = {
  unsat: { verdict: "equivalent", text: "Impossible (unsat)" },
  sat: { verdict: "different", text: "Possible (sat)" },
  unknown: { verdict: "unknown", text: "Gave up (unknown)" },
};

export function ObligationCard({ obligation }: { obligation: Obligation }) {
  const { question, formula, facts, answer, meaning, model, smtlib } = obligation;
  return (
    <div class="obligation">
      <p class="question">
        <Prose text={question} />
      </p>
      <FormulaText formulas={[formula]} />
      {facts.map(({ name, why, uses }) => (
        <details key={name} class="fact">
          <summary>
            Given <code class="rule">{name}</code> <Prose text={why} />
          </summary>
          <ul>
            {uses.map((use) => (
              <li key={use}>
                <code>{use}</code>
              </li>
            ))}
          </ul>
        </details>
      ))}
      <div class="answer">
        <p>
          <Badge {...ANSWERS[answer]} /> <Prose text={meaning} />
        </p>
        <CopyButton label="Copy SMT-LIB" text={smtlib} />
      </div>
      {model.length > 0 && (
        <ul class="model" aria-label="Values that make the formula true">
          {model.map(({ name, value }) => (
            <li key={name}>
              <code>
                {name} = <b>{value}</b>
              </code>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
