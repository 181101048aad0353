// Usage: node bench.mjs PAIRS.jsonl
// Checks each pair with the built module in Chromium, and prints {"id", "verdict", "micros"} for each, as batch does.

import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { bareModule } from "./tooling/bare-module.js";
import { launchOptions } from "./tooling/chromium.js";

/** Rounds that are not timed go on this long, so that the browser's optimising compiler has caught up. */
const WARMING_MS = 4000;
/** A time is the best of this many, as it is for the command. */
const ROUNDS = 3;

const [file] = process.argv.slice(2);
if (!file) throw new Error("usage: node bench.mjs PAIRS.jsonl");
const lines = readFileSync(file, "utf8").split("\n");
const pairs = lines.filter((line) => line.trim() !== "").map((line) => JSON.parse(line));

const browser = await chromium.launch(launchOptions);
const { measureAll, close } = await bareModule(await browser.newPage());
try {
  const questions = pairs.map(({ schema, q1, q2, dialect = "postgres", semantics = "bag" }) => {
    return { schema, q1, q2, options: { dialect, semantics, explain: false } };
  });
  for (const start = Date.now(); Date.now() - start < WARMING_MS; ) await measureAll(questions);
  const first = await measureAll(questions);
  const rounds = [first];
  while (rounds.length < ROUNDS) rounds.push(await measureAll(questions));
  for (const [index, { json }] of first.entries()) {
    const micros = Math.min(...rounds.flatMap((round) => round[index]?.micros ?? []));
    console.log(JSON.stringify({ id: pairs[index].id, verdict: JSON.parse(json).verdict, micros }));
  }
} finally {
  close();
  await browser.close();
}
