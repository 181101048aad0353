import type { Answer, Obligation, Verdict } from "../engine/generated.ts";
import { Badge } from "../ui/Badge.tsx";
import { CopyButton } from "../ui/CopyButton.tsx";
import { Prose } from "../ui/Prose.tsx";
import { FormulaText } from "./FormulaText.tsx";
import { Laws } from "./Laws.tsx";

const ANSWERS: Record<Answer, { verdict: Verdict; text: string }> = {
  unsat: { verdict: "equivalent", text: "Impossible (unsat)" },
  sat: { verdict: "different", text: "Possible (sat)" },
  unknown: { verdict: "unknown", text: "Gave up (unknown)" },
};

/** A letter stands for a sub-query. Other names are explained in words. */
const LETTER = /^[A-Z]\d*$/;

export function ObligationCard({ obligation }: { obligation: Obligation }) {
  const { question, premises, formula, names, facts, answer, meaning, model, smtlib } = obligation;
  return (
    <div class="obligation">
      <p class="question">
        <Prose text={question} />
      </p>
      <dl class="asked" hidden={formula.plain === "false"}>
        {premises.plain !== "true" && (
          <div>
            <dt>Given</dt>
            <dd>
              <FormulaText formulas={[premises]} />
            </dd>
          </div>
        )}
        <div>
          <dt>Can it be that</dt>
          <dd>
            <FormulaText formulas={[formula]} />
          </dd>
        </div>
        {names.map(({ name, value }) => (
          <div key={name}>
            <dt>
              <code>{name}</code> is
            </dt>
            <dd>{LETTER.test(name) ? <FormulaText formulas={[{ plain: value, paper: value }]} /> : value}</dd>
          </div>
        ))}
      </dl>
      {facts.length > 0 && <Laws facts={facts} />}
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
