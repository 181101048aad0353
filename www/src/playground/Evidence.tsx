import { Exports } from "../export/Exports.tsx";
import { ProofPanel } from "../proof/ProofPanel.tsx";
import { RowsPanel } from "../rows/RowsPanel.tsx";
import { check, report, tab } from "../state/checks.ts";
import { adjust } from "../state/session.ts";
import { TABS, type Tab } from "../state/work.ts";
import { Guard } from "../ui/Guard.tsx";
import { Basis } from "./Basis.tsx";

const ARROWS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

function moveByKey(event: KeyboardEvent): void {
  const move = ARROWS[event.key];
  const next = move && TABS.at((TABS.indexOf(tab.value) + move) % TABS.length);
  if (!next) return;
  adjust({ tab: next });
  document.getElementById(`tab-${next}`)?.focus();
}

export function Evidence() {
  const shown = report.value;
  if (!shown || shown.verdict === "error") return null;
  const names: Record<Tab, string> = {
    proof: shown.verdict === "equivalent" ? "Proof" : "Proof attempt",
    rows: shown.verdict === "different" ? "Counterexample" : "Try it on rows",
    basis: "Assumptions",
  };
  return (
    <section class="evidence" aria-label="Evidence" aria-busy={!check.value.fresh}>
      <header>
        <div role="tablist" aria-label="Evidence" onKeyDown={moveByKey}>
          {TABS.map((name) => (
            <button
              key={name}
              type="button"
              role="tab"
              id={`tab-${name}`}
              aria-selected={name === tab.value}
              aria-controls="evidence-panel"
              tabIndex={name === tab.value ? 0 : -1}
              onClick={() => adjust({ tab: name })}
            >
              {names[name]}
            </button>
          ))}
        </div>
        <Exports report={shown} />
      </header>
      <div role="tabpanel" id="evidence-panel" aria-labelledby={`tab-${tab.value}`}>
        <Guard key={tab.value}>
          {tab.value === "proof" && <ProofPanel report={shown} />}
          {tab.value === "rows" && <RowsPanel report={shown} />}
          {tab.value === "basis" && <Basis report={shown} />}
        </Guard>
      </div>
    </section>
  );
}
