import type { Qpsr } from "../engine/generated.ts";
import { FormulaText } from "./FormulaText.tsx";

/** In brief, it leaves out the explanations, and an ASSIGN that says nothing. */
export function QpsrTable({ qpsr, brief = false }: { qpsr: Qpsr; brief?: boolean }) {
  const parts = [
    { name: "COLS1", meaning: "the row of Query 1", formulas: qpsr.cols1 },
    { name: "COLS2", meaning: "its partner in Query 2", formulas: qpsr.cols2 },
    { name: "COND", meaning: "what is known of them", formulas: [qpsr.cond] },
    { name: "ASSIGN", meaning: "helper definitions", formulas: [qpsr.assign] },
  ];
  const idle = brief && /^(true)?$/i.test(qpsr.assign.plain);
  return (
    <dl class="qpsr">
      {parts.slice(0, idle ? -1 : undefined).map(({ name, meaning, formulas }) => (
        <div key={name}>
          <dt title={meaning}>
            {name} {!brief && <small>{meaning}</small>}
          </dt>
          <dd>
            <FormulaText formulas={formulas} brief={brief} />
          </dd>
        </div>
      ))}
    </dl>
  );
}
