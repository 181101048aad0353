// Replays a database and two queries in a real PostgreSQL, and leaves no trace of them there.

import type { PGlite } from "@electric-sql/pglite";
import type { Binding, Rows, TableOutline } from "../engine/generated.ts";

export interface Script {
  /** The schema's statements, one by one. */
  schema: string[];
  /** The tables as bagproof read them. */
  tables: TableOutline[];
  inserts: string;
  parameters: Binding[];
  queries: [string, string];
}

export interface Replay {
  version: string;
  results: [Rows, Rows];
  /** Why PostgreSQL refused each statement of the schema that it did. A dump names owners and extensions that it lacks. */
  skipped: string[];
  /** How many tables were made from their outlines, without constraints, as PostgreSQL refused their definitions. */
  outlined: number;
}

const BOOLEAN = 16;

/** Statements that shape the tables. The others could end the transaction, load rows or change the session. */
const DEFINITION = /^(?:\s|--.*\n|\/\*[\s\S]*?\*\/)*(?:create|alter|drop)\b(?![\s\S]*\bowner to\b)/i;

const BUILT_IN =
  /^(boolean|smallint|integer|bigint|numeric|real|double precision|text|varchar|char|date|time|timestamp|timestamptz|interval)(\([\d,]+\))?$/;

/** Comments, quoted text and `::`, which are passed over, or else a parameter. */
const PARAMETER = /--.*|\/\*[\s\S]*?\*\/|'[^']*'|"[^"]*"|::|[\w$]*[a-z_][\w$]*|(\$\d+|\?|:[a-z_]\w*)/gi;

export function withValues(query: string, parameters: readonly Binding[]): string {
  let unnamed = 0;
  return query.replace(PARAMETER, (text, parameter?: string) => {
    const name = parameter === "?" ? `$${++unnamed}` : parameter;
    const bound = parameters.find((candidate) => candidate.name.toLowerCase() === name?.toLowerCase());
    return bound ? `(${bound.value})` : text;
  });
}

async function attempt<Value>(what: string, action: Promise<Value>): Promise<Value> {
  try {
    return await action;
  } catch (error) {
    throw `PostgreSQL could not ${what}: ${error instanceof Error ? error.message : error}`;
  }
}

async function define(postgres: PGlite, statements: readonly string[]): Promise<string[]> {
  const skipped: string[] = [];
  for (const statement of statements.filter((text) => DEFINITION.test(text))) {
    await postgres.exec("SAVEPOINT definition");
    await postgres.exec(statement).catch((error: Error) => {
      skipped.push(error.message);
      return postgres.exec("ROLLBACK TO definition");
    });
    await postgres.exec("RELEASE definition");
  }
  return skipped;
}

/** Stands in for a table that is defined in another system's words. */
async function defineMissing(postgres: PGlite, tables: readonly TableOutline[]): Promise<number> {
  const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;
  const { rows } = await rowsOf(postgres, "SELECT relname FROM pg_class");
  const missing = tables.filter(({ name }) => !rows.some(([known]) => known === name));
  for (const { name, columns } of missing) {
    const list = columns.map((column) => `${quoted(column.name)} ${BUILT_IN.test(column.type) ? column.type : "text"}`);
    await define(postgres, [`CREATE TABLE ${quoted(name)} (${list.join(", ")})`]);
  }
  return missing.length;
}

async function rowsOf(postgres: PGlite, query: string): Promise<Rows> {
  const asText = Object.fromEntries(Object.keys(postgres.parsers).map((type) => [type, (text: string) => text]));
  // The report spells a boolean as its cast to text does.
  asText[BOOLEAN] = (text) => (text === "t" ? "true" : "false");
  const { fields, rows } = await postgres.query<(string | null)[]>(query, [], { rowMode: "array", parsers: asText });
  return { columns: fields.map(({ name }) => ({ name, type: "" })), rows };
}

export async function replay(
  postgres: PGlite,
  { schema, tables, inserts, parameters, queries }: Script,
): Promise<Replay> {
  const version = (await rowsOf(postgres, "SHOW server_version")).rows[0]?.[0] ?? "";
  await postgres.exec("BEGIN; SET LOCAL TIME ZONE 'UTC'");
  try {
    const skipped = await define(postgres, schema);
    const outlined = await defineMissing(postgres, tables);
    const hint = skipped.length > 0 ? ` (it had refused part of the schema: ${skipped[0]})` : "";
    await attempt(`load the rows${hint}`, postgres.exec(inserts));
    const run = (side: 0 | 1) =>
      attempt(`run Query ${side + 1}${hint}`, rowsOf(postgres, withValues(queries[side], parameters)));
    return { version, results: [await run(0), await run(1)], skipped, outlined };
  } finally {
    await postgres.exec("ROLLBACK");
  }
}
