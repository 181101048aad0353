// Reads the crate's tests/cases. tests/harness/reader.rs defines their format, and refuses a file that breaks it.

import { readdirSync, readFileSync } from "node:fs";
import type { Dialect, Semantics } from "../../src/engine/generated.ts";
import type { Question } from "../../tooling/bare-module.js";

const FOLDER = "../tests/cases";

export const CASE_FILES = readdirSync(FOLDER).filter((name) => name.endsWith(".sql"));

export function casesIn(file: string): (Question & { name: string })[] {
  let schema = "";
  const blocks = readFileSync(`${FOLDER}/${file}`, "utf8").split(/^(?=-- schema\s*$|-- case:)/m);
  return blocks.flatMap((block) => {
    const setting = (name: string) => block.match(new RegExp(`^-- ${name}: *(.*)$`, "m"))?.[1]?.trim();
    if (block.startsWith("-- schema")) schema = block;
    const name = setting("case");
    if (name === undefined) return [];
    const [q1, q2] = block.replace(/^--.*\n/gm, "").split(/(?<=;)[ \t]*$/m);
    if (!q1 || !q2) throw new Error(`${file}: “${name}” lacks a query`);
    const dialect = (setting("dialect") ?? "postgres") as Dialect;
    return { name, schema, q1, q2, options: { dialect, semantics: (setting("semantics") ?? "bag") as Semantics } };
  });
}
