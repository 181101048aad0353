import { deflateRawSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_LINK_BYTES, readLink, writeLink } from "../../src/state/link.ts";
import { BLANK, DIALECTS, MAX_EFFORT, readWork, SEMANTICS, TABS, type Work } from "../../src/state/work.ts";
import links from "../fixtures/links.json" with { type: "json" };

fc.configureGlobal({ seed: 1, numRuns: 3000 });

const text = fc.string({ unit: "binary" }).map((drawn) => drawn.replaceAll("\r", ""));
const table = fc.record({ name: text, columns: fc.tuple(text, text), rows: fc.array(fc.tuple(text, fc.option(text))) });
const works: fc.Arbitrary<Work> = fc.record({
  schema: text,
  q1: text,
  q2: text,
  dialect: fc.constantFrom(...DIALECTS),
  semantics: fc.constantFrom(...SEMANTICS),
  normalize: fc.boolean(),
  effort: fc.integer({ min: 1, max: MAX_EFFORT }),
  database: fc.option(
    fc.record({
      tables: fc.array(table, { maxLength: 2 }),
      parameters: fc.array(fc.record({ name: text, value: text })),
    }),
  ),
  tab: fc.option(fc.constantFrom(...TABS)),
  step: fc.nat(),
  notation: fc.constantFrom("plain", "paper"),
  lesson: fc.option(text),
});

/** A link may be refused, but whatever it opens is valid work. */
function expectSound(fragment: string): void {
  const destination = readLink(fragment);
  if (destination.kind === "work") expect(readWork(destination.work)).toEqual(destination.work);
}

test.each(links)("a link of the format “$name” means what it always did", ({ fragment, work }) => {
  expect(readLink(fragment)).toEqual({ kind: "work", work: { ...BLANK, ...work } });
});

test("any work survives its link", () => {
  fc.assert(fc.property(works, (work) => void expect(readLink(writeLink(work) ?? "")).toEqual({ kind: "work", work })));
});

test("a link that is cut short is refused, unless nothing of the work was lost", () => {
  fc.assert(
    fc.property(works, fc.nat(), (work, cut) => {
      const link = writeLink(work) ?? "";
      const destination = readLink(link.slice(0, 3 + (cut % (link.length - 3))));
      if (destination.kind !== "broken") expect(destination).toEqual({ kind: "work", work });
    }),
  );
});

test("no damaged link throws", () => {
  fc.assert(
    fc.property(works, fc.nat(), fc.string({ maxLength: 3 }), (work, place, noise) => {
      const link = writeLink(work) ?? "";
      const at = place % link.length;
      expectSound(link.slice(0, at) + noise + link.slice(at + 1));
    }),
  );
});

test("no field of the wrong type gets through", () => {
  const field = fc.constantFrom(...Object.keys(BLANK));
  const odd = fc.oneof(fc.jsonValue(), fc.record({ tables: fc.array(fc.jsonValue()), parameters: fc.jsonValue() }));
  fc.assert(
    fc.property(works, field, odd, (work, name, value) => {
      expectSound(`#v=1&z=${deflateRawSync(JSON.stringify({ ...work, [name]: value })).toString("base64url")}`);
    }),
  );
});

test("no hand-written fragment throws", () => {
  const piece = fc.oneof(
    fc.constantFrom("schema=", "q1=", "q2=", "v=", "z=", "step=", "lesson=", "&", "%", "%e2", "+"),
    text,
  );
  fc.assert(fc.property(fc.array(piece), (pieces) => expectSound(`#${pieces.join("")}`)));
});

test("work that could not be opened gets no link", () => {
  expect(writeLink({ ...BLANK, schema: "x".repeat(MAX_LINK_BYTES) })).toBeUndefined();
  expect(readLink(writeLink({ ...BLANK, schema: "x".repeat(MAX_LINK_BYTES - 100) }) ?? "").kind).toBe("work");
});
