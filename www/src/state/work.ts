// What the playground holds: all that a link carries and a reload keeps.

import type { Database, Dialect, Input, Semantics } from "../engine/generated.ts";

export type Texts = Record<Input, string>;

export const SEMANTICS = ["bag", "set", "ordered"] as const satisfies Semantics[];
export const DIALECTS = ["postgres", "calcite"] as const satisfies Dialect[];
export const TABS = ["proof", "rows", "basis"] as const;
export const MAX_EFFORT = 64;

/** Each cell is an input on the page, so a link with millions of them would freeze it. */
const MAX_CELLS = 10_000;

export type Tab = (typeof TABS)[number];

export interface Work extends Texts {
  dialect: Dialect;
  semantics: Semantics;
  normalize: boolean;
  effort: number;
  /** The rows that the user has edited, in place of those that the verifier chose. */
  database: Database | null;
  /** Null follows the verdict. */
  tab: Tab | null;
  /** The frame of the proof on view. 0 is the overview. */
  step: number;
  notation: "plain" | "paper";
  lesson: string | null;
}

export const BLANK: Work = {
  schema: "",
  q1: "",
  q2: "",
  dialect: "postgres",
  semantics: "bag",
  normalize: true,
  effort: 1,
  database: null,
  tab: null,
  step: 0,
  notation: "plain",
  lesson: null,
};

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The editor's line endings, so that a line and column mean the same to it and to the verifier. */
export function withUnixLines(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** Makes valid work of data that nobody vouches for. A field that is absent or wrong takes its default. */
export function readWork(data: unknown): Work | undefined {
  if (!isRecord(data)) return undefined;
  const { schema, q1, q2 } = data;
  if (typeof schema !== "string" || typeof q1 !== "string" || typeof q2 !== "string") return undefined;
  return {
    schema: withUnixLines(schema),
    q1: withUnixLines(q1),
    q2: withUnixLines(q2),
    dialect: DIALECTS.find((name) => name === data.dialect) ?? BLANK.dialect,
    semantics: SEMANTICS.find((name) => name === data.semantics) ?? BLANK.semantics,
    normalize: data.normalize !== false,
    effort: wholeNumber(data.effort, 1, MAX_EFFORT),
    database: readDatabase(data.database),
    tab: TABS.find((name) => name === data.tab) ?? null,
    step: wholeNumber(data.step, 0, Number.MAX_SAFE_INTEGER),
    notation: data.notation === "paper" ? "paper" : "plain",
    lesson: typeof data.lesson === "string" ? data.lesson : null,
  };
}

function wholeNumber(value: unknown, least: number, most: number): number {
  return typeof value === "number" && Number.isInteger(value) ? Math.min(Math.max(value, least), most) : least;
}

function readList<Item>(data: unknown, read: (item: unknown) => Item | undefined): Item[] | undefined {
  if (!Array.isArray(data)) return undefined;
  const items = data.map(read);
  return items.every((item) => item !== undefined) ? items : undefined;
}

function readDatabase(data: unknown): Database | null {
  if (!isRecord(data)) return null;
  const text = (item: unknown) => (typeof item === "string" ? item : undefined);
  const cell = (item: unknown) => (item === null ? null : text(item));
  const tables = readList(data.tables, (table) => {
    if (!isRecord(table) || typeof table.name !== "string") return undefined;
    const columns = readList(table.columns, text);
    const rows = readList(table.rows, (row) => readList(row, cell));
    if (!columns || !rows?.every((row) => row.length === columns.length)) return undefined;
    return { name: table.name, columns, rows };
  });
  const parameters = readList(data.parameters, (parameter) => {
    if (!isRecord(parameter) || typeof parameter.name !== "string") return undefined;
    return typeof parameter.value === "string" ? { name: parameter.name, value: parameter.value } : undefined;
  });
  const cells = tables?.reduce((sum, { columns, rows }) => sum + columns.length * rows.length, 0) ?? 0;
  return tables && parameters && cells <= MAX_CELLS ? { tables, parameters } : null;
}
