import { useMemo } from "preact/hooks";
import { Paged } from "../ui/Paged.tsx";
import { Warning } from "../ui/Warning.tsx";
import { CompareBar } from "./CompareBar.tsx";
import { Group } from "./Group.tsx";
import { marking } from "./marks.ts";
import { SharedQuery } from "./SharedQuery.tsx";
import type { Analysis } from "./state.ts";
import { Tally } from "./Tally.tsx";

export function Findings({ analysis, fresh }: { analysis: Analysis; fresh: boolean }) {
  const { queries, classes, shared, unread, figures, notes } = analysis.overlap;
  const alone = useMemo(() => {
    const placed = new Set([...classes.flat(), ...unread.map(({ query }) => query)]);
    return Array.from({ length: queries }, (_, query) => query).filter((query) => !placed.has(query));
  }, [queries, classes, unread]);
  const numbers = [
    { amount: queries, noun: queries === 1 ? "query" : "queries" },
    { amount: classes.length, noun: classes.length === 1 ? "class" : "classes" },
    { amount: figures.queries_in_classes, noun: "in a class" },
    { amount: figures.pairs_compared, noun: "pairs compared" },
  ];

  return (
    <section class="evidence findings" aria-label="Findings" aria-busy={!fresh}>
      <ul class="figures">
        {numbers.map(({ amount, noun }) => (
          <li key={noun}>
            <strong>{amount.toLocaleString("en")}</strong> {noun}
          </li>
        ))}
      </ul>
      {marking.value && <Tally total={queries} />}
      {notes.map((note) => (
        <Warning key={note} text={note} />
      ))}
      <Paged items={classes} noun="classes">
        {(members, index) => (
          <Group key={index} title={`Class ${index + 1}`} members={members} uniform analysis={analysis} />
        )}
      </Paged>
      {alone.length > 0 && <Group title="In no class" members={alone} analysis={analysis} />}
      {unread.length > 0 && <Group title="Not read" members={unread.map(({ query }) => query)} analysis={analysis} />}
      {shared.length > 0 && <h3>Sub-queries that different queries share, the largest saving first</h3>}
      <Paged items={shared} noun="sub-queries">
        {(item, index) => <SharedQuery key={index} shared={item} analysis={analysis} />}
      </Paged>
      <CompareBar analysis={analysis} />
    </section>
  );
}
