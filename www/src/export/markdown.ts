// The report as Markdown. Whatever came from the user is escaped or fenced, so it stays text when rendered.

import type { Counterexample, Obligation, Proof, Report, Rows, Step, Tree } from "../engine/generated.ts";
import type { Texts } from "../state/work.ts";
import { count, explanation, headline, INPUT_NAMES, SEMANTICS_NAMES, SIDES } from "../ui/words.ts";

function escaped(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>|&~#$!:@]/g, "\\$&");
}

function fenced(language: string, text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}

function list(title: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [`## ${title}`, items.map((item) => `- ${escaped(item)}`).join("\n")];
}

function table({ columns, rows }: Rows): string {
  if (rows.length === 0) return "No rows.";
  const line = (cells: string[]) => `| ${cells.join(" | ")} |`;
  const body = rows.map((row) => line(row.map((cell) => (cell === null ? "*NULL*" : escaped(cell)))));
  return [line(columns.map(({ name }) => escaped(name))), line(columns.map(() => "---")), ...body].join("\n");
}

function counterexampleOf({ tables, parameters, results, sql }: Counterexample): string[] {
  return [
    "## Counterexample",
    ...tables.flatMap((contents) => [`### Table ${escaped(contents.name)}`, table(contents)]),
    ...parameters.map(({ name, value }) => `Parameter ${escaped(name)} is ${escaped(value)}.`),
    ...SIDES.flatMap(({ side, input }) => [`### ${INPUT_NAMES[input]} returns`, table(results[side])]),
    ...(sql ? ["### As SQL", fenced("sql", sql)] : []),
  ];
}

function outline(tree: Tree, indent = ""): string {
  const heading = `${indent}${[tree.title, ...tree.details].join(`\n${indent}  · `)}`;
  return [heading, ...tree.children.map((child) => outline(child, `${indent}    `))].join("\n");
}

function obligationOf({ question, premises, formula, names, facts, answer, meaning, model }: Obligation): string[] {
  const lines = [
    ...(premises.plain === "true" ? [] : [`Given ${premises.plain}`]),
    `Can it be that ${formula.plain}`,
    ...names.map(({ name, value }) => `${name} is ${value}`),
  ];
  return [
    escaped(question),
    fenced("text", lines.join("\n")),
    ...facts.map(({ name, why }) => `Law ${escaped(name)}: ${escaped(why)}`),
    `**${answer}**: ${escaped(meaning)}`,
    ...(model.length > 0 ? [fenced("text", model.map(({ name, value }) => `${name} = ${value}`).join("\n"))] : []),
  ];
}

function stepOf({ title, why, qpsr, obligations, holds }: Step, index: number): string[] {
  const pair = qpsr && [
    `COLS1   ${qpsr.cols1.map(({ plain }) => plain).join(", ")}`,
    `COLS2   ${qpsr.cols2.map(({ plain }) => plain).join(", ")}`,
    `COND    ${qpsr.cond.plain}`,
    `ASSIGN  ${qpsr.assign.plain}`,
  ];
  return [
    `### Step ${index + 1}. ${escaped(title)}${holds ? "" : " (failed)"}`,
    escaped(why),
    ...(pair ? [fenced("text", pair.join("\n"))] : []),
    ...obligations.flatMap(obligationOf),
  ];
}

function proofOf(title: string, { rewrites, omitted_rewrites, trees, steps, omitted_steps }: Proof): string[] {
  const omitted = (amount: number, noun: string) => (amount > 0 ? [`Not listed: ${count(amount, noun)}.`] : []);
  const rules = rewrites.map(({ query, rule, why }) => `${INPUT_NAMES[query]}, ${rule}. ${why}`);
  return [
    ...list("Rewrites", rules),
    ...omitted(omitted_rewrites, "rewrite"),
    `## ${title}`,
    ...SIDES.flatMap(({ side, input }) => [
      `### ${INPUT_NAMES[input]} in normal form`,
      fenced("text", outline(trees[side])),
    ]),
    ...steps.flatMap(stepOf),
    ...omitted(omitted_steps, "step"),
  ];
}

export function markdownOf(texts: Texts, report: Report): string {
  const { proof, counterexample, verdict } = report;
  const blocks = [
    `# ${headline(report)} (${SEMANTICS_NAMES[report.semantics].toLowerCase()})`,
    ...explanation(report).map(escaped),
    ...(["schema", "q1", "q2"] as const).flatMap((input) => [`## ${INPUT_NAMES[input]}`, fenced("sql", texts[input])]),
    ...list("Notes", report.notes),
    ...list("Assumptions", report.assumptions),
    ...list("Constraints that the proof may rest on", report.constraints),
    ...(counterexample ? counterexampleOf(counterexample) : []),
    ...(proof ? proofOf(verdict === "equivalent" ? "Proof" : "Proof attempt", proof) : []),
  ];
  return `${blocks.join("\n\n")}\n`;
}
