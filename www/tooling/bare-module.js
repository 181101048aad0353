// The built module in a browser's worker, where the page runs it, but without the page.

import { fileURLToPath } from "node:url";
import { host } from "./static-host.js";

/** @typedef {import("../src/engine/generated.ts").Options} Options */
/** @typedef {{ schema: string, q1: string, q2: string, options: Partial<Options> }} Question */
/** @typedef {{ json: string, micros: number, memory: number }} Measured */

/** An isolated page has a finer clock. */
const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** @param {import("@playwright/test").Page} page */
export async function bareModule(page) {
  const site = await host(fileURLToPath(new URL("..", import.meta.url)), ISOLATED);
  const [worker] = await Promise.all([page.waitForEvent("worker"), page.goto(`${site.url}tooling/bare/index.html`)]);
  await worker.evaluate(async () => {
    while (!("measure" in self)) await new Promise((later) => setTimeout(later, 10));
  });
  return {
    /** @type {(question: Question) => Promise<Measured>} */
    measure: (question) => worker.evaluate((asked) => Reflect.get(self, "measure")(asked), question),
    /** In one go, with no message in between. @type {(questions: Question[]) => Promise<Measured[]>} */
    measureAll: (questions) =>
      worker.evaluate((all) => Promise.all(all.map((asked) => Reflect.get(self, "measure")(asked))), questions),
    close: site.close,
  };
}
