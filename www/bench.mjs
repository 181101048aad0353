// Usage: node bench.mjs PAIRS.jsonl
// Checks each pair with the built module in Chromium, and prints {"id", "verdict", "micros"} for each, as batch does.

import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { bareModule } from "./tooling/bare-module.js";
import { launchOptions } from "./tooling/chromium.js";

const [file] = process.argv.slice(2);
if (!file) throw new Error("usage: node bench.mjs PAIRS.jsonl");
const lines = readFileSync(file, "utf8").split("\n");
const pairs = lines.filter((line) => line.trim() !== "").map((line) => JSON.parse(line));

const browser = await chromium.launch(launchOptions);
const { measure, close } = await bareModule(await browser.newPage());
try {
  // The first round lets the browser's optimising compiler catch up.
  for (const timed of [false, true]) {
    for (const { id, schema, q1, q2, dialect = "postgres", semantics = "bag" } of pairs) {
      const { json, micros } = await measure({ schema, q1, q2, options: { dialect, semantics, explain: false } });
      if (timed) console.log(JSON.stringify({ id, verdict: JSON.parse(json).verdict, micros }));
    }
  }
} finally {
  close();
  await browser.close();
}
