// How the page and its exports put the report's terms into words.

import type { Dialect, Input, Report, Semantics, Verdict } from "../engine/generated.ts";

export const INPUT_NAMES: Record<Input, string> = { schema: "Schema", q1: "Query 1", q2: "Query 2" };
export const DIALECT_NAMES: Record<Dialect, string> = { postgres: "PostgreSQL", calcite: "Calcite" };
export const SEMANTICS_NAMES: Record<Semantics, string> = { bag: "As bags", set: "As sets", ordered: "In order" };

export const SEMANTICS_HINTS: Record<Semantics, string> = {
  bag: "duplicates count",
  set: "duplicates ignored",
  ordered: "row order counts too",
};

export const VERDICT_NAMES: Record<Verdict, string> = {
  equivalent: "Equivalent",
  different: "Different",
  unknown: "Unknown",
  error: "Error",
};

/** The two queries: where each stands in a report's pairs, and its name there. */
export const SIDES = [
  { side: 0, input: "q1" },
  { side: 1, input: "q2" },
] as const;

const SAMENESS: Record<Semantics, string> = {
  bag: "the same rows, each equally often",
  set: "the same rows, once duplicates are ignored",
  ordered: "the same rows in the same order",
};

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount.toLocaleString("en")} ${amount === 1 ? noun : plural}`;
}

export function times(amount: number): string {
  return ["never", "once", "twice"][amount] ?? `${amount} times`;
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? "" : ".");
}

export function headline({ verdict, place }: Report): string {
  switch (verdict) {
    case "equivalent":
      return "The queries are equivalent";
    case "different":
      return "The queries are different";
    case "unknown":
      return "Neither proved nor refuted";
    case "error":
      return place ? `${INPUT_NAMES[place.input]} has an error` : "The input has an error";
  }
}

function difference({ counterexample }: Report): string {
  const rows = counterexample?.tables.reduce((sum, table) => sum + table.rows.length, 0) ?? 0;
  const database = rows === 0 ? "On empty tables" : `On a database of just ${count(rows, "row")}`;
  const first = counterexample?.differences[0];
  if (!first) return `${database}, they return the same rows in a different order.`;
  const isText = (column: number) => /char|text/.test(counterexample.results[0].columns[column]?.type ?? "");
  const row = `(${first.row.map((cell, at) => (cell !== null && isText(at) ? `'${cell}'` : (cell ?? "NULL"))).join(", ")})`;
  const shown = row.length <= 60 && !row.includes("`") ? `the row \`${row}\`` : "a row";
  const [left, right] = first.counts;
  if (right === 0) return `${database}, Query 1 returns ${shown} and Query 2 does not.`;
  if (left === 0) return `${database}, Query 2 returns ${shown} and Query 1 does not.`;
  return `${database}, Query 1 returns ${shown} ${times(left)} and Query 2 returns it ${times(right)}.`;
}

/** What the verdict means, a sentence to an item. */
export function explanation(report: Report): string[] {
  const { verdict, semantics, reason, contained, search } = report;
  const lines: string[] = [];
  if (verdict === "equivalent") {
    lines.push(`Proved for every database that fits the schema: both return ${SAMENESS[semantics]}.`);
  }
  if (verdict === "different") lines.push(difference(report));
  if (verdict === "unknown")
    lines.push("bagproof found no proof and no counterexample, so they may or may not be equivalent.");
  if (reason) lines.push(sentence(reason));
  if (search && !reason?.includes(search.summary)) lines.push(sentence(search.summary));
  if (contained) {
    const other = contained === "q1" ? "q2" : "q1";
    lines.push(`One direction is proved: every row of ${INPUT_NAMES[contained]} is a row of ${INPUT_NAMES[other]}.`);
  }
  return lines;
}
