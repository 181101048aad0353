import { ResultTable } from "../rows/ResultTable.tsx";
import { Badge } from "../ui/Badge.tsx";
import { Prose } from "../ui/Prose.tsx";
import { sentence } from "../ui/words.ts";
import { MARK_NAMES, marks } from "./marks.ts";
import { type Analysis, compare, picked, workload } from "./state.ts";

export function Member({ query, analysis: { overlap, texts, labels } }: { query: number; analysis: Analysis }) {
  const text = texts[query] ?? "";
  const mark = marks.value[query];
  const reason = overlap.unread.find((unread) => unread.query === query)?.reason ?? mark?.reason;
  const found = mark?.counterexample;
  const tables = found && [
    ...found.tables.map((table) => ({ title: `Table ${table.name}`, rows: table })),
    { title: "The reference returns", rows: found.results[0] },
    { title: "This query returns", rows: found.results[1] },
  ];
  const pick = (ticked: boolean) => {
    const others = picked.value.filter((other) => other !== query);
    picked.value = ticked ? [...others.slice(-1), query] : others;
  };
  return (
    <article class="member">
      <header>
        <label class="field">
          <input
            type="checkbox"
            checked={picked.value.includes(query)}
            onChange={({ currentTarget }) => pick(currentTarget.checked)}
          />
          {labels[query]}
        </label>
        {mark && <Badge verdict={mark.verdict} text={MARK_NAMES[mark.verdict]} />}
        {mark && (
          <button type="button" class="button quiet" onClick={() => compare(workload.value.reference, text)}>
            Open beside the reference
          </button>
        )}
      </header>
      <pre>{text}</pre>
      {reason && (
        <p>
          <Prose text={sentence(reason)} />
        </p>
      )}
      {tables && (
        <details>
          <summary>Counterexample</summary>
          <div class="database">
            {tables.map(({ title, rows }) => (
              <div key={title} class="result">
                <h4>{title}</h4>
                <ResultTable label={`${labels[query]}: ${title}`} result={rows} />
              </div>
            ))}
          </div>
          {found.parameters.map(({ name, value }) => (
            <p key={name}>
              Parameter <code>{name}</code> is <code>{value}</code>.
            </p>
          ))}
        </details>
      )}
    </article>
  );
}
