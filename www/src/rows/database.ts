// The editable form of a database.

import type { Database, TableRows, Trial } from "../engine/generated.ts";

export type Contents = Pick<Trial, "tables" | "parameters">;

export function databaseOf({ tables, parameters }: Contents): Database {
  return {
    tables: tables.map(({ name, columns, rows }) => ({ name, columns: columns.map((column) => column.name), rows })),
    parameters,
  };
}

/** What to show in the cells: what the user typed, which may be ahead of the trial and need not be valid. */
export function withEdits({ tables, parameters }: Contents, edits: Database | null): Contents {
  const edited = ({ name, columns }: TableRows) =>
    edits?.tables.find(
      (table) => table.name === name && table.columns.join("\0") === columns.map((column) => column.name).join("\0"),
    );
  return {
    tables: tables.map((table) => ({ ...table, rows: edited(table)?.rows ?? table.rows })),
    parameters: parameters.map((given) => edits?.parameters.find(({ name }) => name === given.name) ?? given),
  };
}
