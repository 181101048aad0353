// SQL for the editor: colours, and completion from the schema.

import type { CompletionSource } from "@codemirror/autocomplete";
import { SQLDialect, sql } from "@codemirror/lang-sql";
import { syntaxTree } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import type { TableOutline } from "../engine/generated.ts";

// The library's own list for PostgreSQL would colour `name`, `id` and `year` as keywords, and bury the useful ones.
const dialect = SQLDialect.define({
  keywords:
    `add all alter and any as asc between by cascade case cast check constraint create cross cube current default
    desc distinct else end except exists fetch filter following for foreign from full group grouping having ilike in
    index inner intersect is join key lateral left like limit natural not nulls offset on only or order outer over
    partition preceding primary range recursive references right rollup rows select sets some table then unbounded
    union unique using values view when where window with`.replace(/\s+/g, " "),
  types: `bigint boolean char date decimal double float int integer interval numeric precision real serial smallint
    text time timestamp timestamptz varchar`.replace(/\s+/g, " "),
  builtin:
    "abs avg coalesce count dense_rank extract greatest least lower max min nullif rank round row_number sum upper",
  doubleDollarQuotedStrings: true,
  identifierQuotes: '"`',
});

/** Offers the columns of the tables that the text mentions, which the library does only after `table.`. */
function bareColumns(tables: readonly TableOutline[]): CompletionSource {
  return (context) => {
    const word = context.matchBefore(/[\w.]*/);
    if (!word || word.text.includes(".") || (word.text === "" && !context.explicit)) return null;
    if (/String|Comment/.test(syntaxTree(context.state).resolveInner(context.pos, -1).name)) return null;
    const mentioned = new Set(context.state.doc.toString().toLowerCase().match(/\w+/g));
    const used = tables.filter((table) => mentioned.has(table.name.toLowerCase()));
    const options = (used.length > 0 ? used : tables).flatMap((table) =>
      table.columns.map(({ name, type }) => ({ label: name, detail: `${table.name} · ${type}`, boost: 1 })),
    );
    return { from: word.from, options, validFor: /^\w*$/ };
  };
}

export function language(tables: readonly TableOutline[]): Extension {
  const schema = Object.fromEntries(
    tables.map(({ name, columns }) => [name, columns.map((column) => ({ label: column.name, detail: column.type }))]),
  );
  return [
    sql({ dialect, schema, upperCaseKeywords: true }),
    dialect.language.data.of({ autocomplete: bareColumns(tables) }),
  ];
}
