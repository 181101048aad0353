// The WebAssembly module in the browser, against the native command and at the edges of what it must bear.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import type { Report } from "../../src/engine/generated.ts";
import { EXAMPLES } from "../../src/learn/examples.ts";
import { bareModule, type Measured, type Question } from "../../tooling/bare-module.js";
import { CASE_FILES, casesIn } from "./cases.ts";
import { PET } from "./fixtures.ts";

const COMMAND = `${process.env.CARGO_TARGET_DIR ?? "../target"}/debug/bagproof`;

const test = base.extend<{ measure: (question: Question) => Promise<Measured> }>({
  measure: async ({ page }, use) => {
    const { measure, close } = await bareModule(page);
    await use(measure);
    close();
  },
});

function native({ schema, q1, q2, options: { dialect = "postgres", semantics = "bag" } }: Question): Report {
  const files = Object.entries({ schema, q1, q2 }).map(([name, text]) => {
    const path = test.info().outputPath(`${name}.sql`);
    writeFileSync(path, text);
    return path;
  });
  const flags = ["--format", "json", "--dialect", dialect, "--semantics", semantics, "--schema"];
  const { stdout, error } = spawnSync(COMMAND, ["check", ...flags, ...files], { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (error) throw error;
  const { id: _id, micros: _micros, ...report } = JSON.parse(stdout);
  return report;
}

for (const file of CASE_FILES) {
  test(`native and wasm give the same reports on ${file}`, async ({ measure }) => {
    const cases = casesIn(file);
    expect(cases).not.toEqual([]);
    for (const question of cases) {
      expect.soft(JSON.parse((await measure(question)).json), question.name).toEqual(native(question));
    }
  });
}

const series = (length: number, item: (index: number) => string, separator: string) =>
  Array.from({ length }, (_, index) => item(index)).join(separator);

/** Ways for a query to be deep or long, at any size. */
const SHAPES: Record<string, (size: number) => string> = {
  "a chain of OR": (size) => `SELECT id FROM pet WHERE ${series(size, (n) => `age = ${n}`, " OR ")}`,
  "a chain of +": (size) => `SELECT ${series(size, () => "age", " + ")} FROM pet`,
  "a chain of UNION ALL": (size) => series(size, (n) => `SELECT ${n}`, " UNION ALL "),
  "a chain of casts": (size) => `SELECT age${"::text::int".repeat(size)} FROM pet`,
  "a chain of CTEs": (size) =>
    `WITH c0 AS (SELECT id FROM pet), ${series(size, (n) => `c${n + 1} AS (SELECT id FROM c${n} LIMIT 9)`, ", ")} SELECT id FROM c${size}`,
  "a chain of grouping CTEs": (size) =>
    `WITH c0 AS (SELECT id FROM pet), ${series(size, (n) => `c${n + 1} AS (SELECT max(id) AS id FROM c${n} GROUP BY id % 7)`, ", ")} SELECT id FROM c${size}`,
  "a chain of CTEs read by sub-queries": (size) =>
    `WITH c0 AS (SELECT id FROM pet), ${series(size, (n) => `c${n + 1} AS (SELECT id FROM pet WHERE age IN (SELECT id FROM c${n}))`, ", ")} SELECT id FROM c${size}`,
  "a chain of CTEs that compute": (size) =>
    `WITH c0 AS (SELECT id FROM pet), ${series(size, (n) => `c${n + 1} AS (SELECT abs(id - 1) / 2 AS id FROM c${n})`, ", ")} SELECT id FROM c${size}`,
  "a chain of CTEs that each read the last twice": (size) =>
    `WITH c0 AS (SELECT id, age FROM pet), ${series(size, (n) => `c${n + 1} AS (SELECT a.id, a.age + abs(a.age + b.age) AS age FROM c${n} a JOIN c${n} b ON a.id = b.id)`, ", ")} SELECT age FROM c${size}`,
  "a chain of EXCEPT": (size) => series(size, (n) => `SELECT age + ${n} FROM pet`, " EXCEPT "),
  "a chain of outer joins": (size) =>
    `SELECT p.id FROM pet p ${series(size, (n) => `LEFT JOIN pet p${n} ON p${n}.age = p.id`, " ")}`,
  "a chain of joins": (size) =>
    `SELECT p.id FROM pet p ${series(size, (n) => `JOIN pet p${n} ON p${n}.id = p.id`, " ")}`,
  "nested brackets": (size) => `SELECT ${"(".repeat(size)}id${")".repeat(size)} FROM pet`,
  "nested calls": (size) => `SELECT ${"abs(".repeat(size)}id${")".repeat(size)} FROM pet`,
  "nested NOT": (size) => `SELECT id FROM pet WHERE ${"NOT ".repeat(size)}age > 1`,
  "nested CASE": (size) =>
    `SELECT ${series(size, (n) => `CASE WHEN age = ${n} THEN 1 ELSE`, " ")} 0${" END".repeat(size)} FROM pet`,
  "nested derived tables": (size) => `${"SELECT id FROM (".repeat(size)}SELECT id FROM pet${") t".repeat(size)}`,
  "nested sub-queries": (size) =>
    `${"SELECT id FROM pet WHERE id IN (".repeat(size)}SELECT id FROM pet${")".repeat(size)}`,
};

for (const [shape, query] of Object.entries(SHAPES)) {
  test(`${shape} does not overflow the stack, up to the limit and past it`, async ({ measure }) => {
    const accepted = async (size: number, other: string, explain: boolean) => {
      const { json } = await measure({ schema: PET, q1: query(size), q2: other, options: { explain } });
      const { verdict, place } = JSON.parse(json) as Report;
      return !(verdict === "error" && place?.input !== "q2");
    };
    // An invalid second query stops a check once the first is read, so the limit is quick to find.
    let [fits, refused] = [1, 4096];
    while (refused - fits > 1) {
      const size = (fits + refused) >> 1;
      if (await accepted(size, "SELECT", false)) fits = size;
      else refused = size;
    }
    expect(fits).toBeGreaterThanOrEqual(20);
    expect(await accepted(fits, query(fits - 1), true)).toBe(true);
    await accepted(100_000, "SELECT", false);
  });
}

test("a schema of hundreds of tables is read", async ({ measure }) => {
  const table = (n: number) =>
    `CREATE TABLE t${n + 1} (id bigint PRIMARY KEY, up bigint NOT NULL REFERENCES t${n}, ${series(30, (c) => `c${c} text`, ", ")});`;
  const schema = `CREATE TABLE t0 (id bigint PRIMARY KEY);\n${series(600, table, "\n")}`;
  const q2 = "SELECT a.c1 FROM t600 a JOIN t599 b ON a.up = b.id";
  const { json } = await measure({ schema, q1: "SELECT c1 FROM t600", q2, options: {} });
  expect(JSON.parse(json).verdict).toBe("equivalent");
});

test("a thousand checks do not grow the module's memory", async ({ measure }) => {
  const check = async (turn: number) => {
    const { schema = "", q1 = "", q2 = "" } = EXAMPLES[turn % EXAMPLES.length] ?? {};
    const renamed = (text: string) => text.replace(/\bid\b/g, `id${1000 + turn}`);
    return (await measure({ schema: renamed(schema), q1: renamed(q1), q2: renamed(q2), options: {} })).memory;
  };
  const sizes: number[] = [];
  for (let turn = 0; turn < 1200; turn++) sizes.push(await check(turn));
  expect(sizes.at(-1)).toBe(sizes[200]);
});
