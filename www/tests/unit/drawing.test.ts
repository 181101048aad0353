import fc from "fast-check";
import { expect, test } from "vitest";
import type { Tree } from "../../src/engine/generated.ts";
import { withValues } from "../../src/postgres/replay.ts";
import { initialFolds, layOut, sizeOf, wrap } from "../../src/proof/layout.ts";
import { phrasesOf } from "../../src/proof/phrases.ts";
import { pairsOf } from "../../src/rows/pairing.ts";

fc.configureGlobal({ seed: 1 });

/** Node n + 1 hangs from the earlier node that `parents[n]` picks. */
function treeOf(parents: [number, string][]): Tree {
  const node = (id: number, detail: string): Tree => {
    return { id, kind: "spj", title: "join", details: [detail], span: null, changed: false, children: [] };
  };
  const root = node(0, "");
  const nodes = [root];
  for (const [parent, detail] of parents) {
    const child = node(nodes.length, detail);
    nodes[parent % nodes.length]?.children.push(child);
    nodes.push(child);
  }
  return root;
}

const trees = fc.array(fc.tuple(fc.nat(), fc.string({ size: "medium" })), { size: "medium" }).map(treeOf);

test("wrapping loses no character", () => {
  const squeezed = (text: string) => text.replace(/\s/g, "");
  fc.assert(fc.property(fc.string({ size: "large" }), (text) => squeezed(wrap(text).join("")) === squeezed(text)));
});

test("every node is drawn within the picture and clear of the others, or is counted by a fold", () => {
  fc.assert(
    fc.property(trees, trees, (left, right) => {
      const folds = initialFolds([left, right], () => false);
      const { boxes, width, height } = layOut([left, right], folds, new Set());
      expect(boxes.reduce((sum, box) => sum + (box.folded ? sizeOf(box.node) : 1), 0)).toBe(
        sizeOf(left) + sizeOf(right),
      );
      return boxes.every((a) => {
        const inside = a.x - a.width / 2 >= 0 && a.x + a.width / 2 <= width && a.y + a.height <= height;
        const apart = (b: typeof a) =>
          Math.abs(a.x - b.x) >= (a.width + b.width) / 2 || a.y + a.height <= b.y || b.y + b.height <= a.y;
        return inside && boxes.every((b) => a === b || apart(b));
      });
    }),
  );
});

test("a spare copy has no partner in a bag, and shares one in a set", () => {
  const classes: [number[], number[]] = [
    [7, 7, 8],
    [9, 7],
  ];
  expect(pairsOf(classes, "bag").join(" ")).toBe("0,1");
  expect(pairsOf(classes, "set").join(" ")).toBe("0,1 1,1");
});

test("parameters take their values, except in quotes, comments and casts", () => {
  const values = [
    { name: "$1", value: "-1" },
    { name: ":day", value: "'x'" },
  ];
  expect(withValues("SELECT 2-$1, $10, :day::day, ':day', a$1 -- :day", values)).toBe(
    "SELECT 2-(-1), $10, ('x')::day, ':day', a$1 -- :day",
  );
  expect(withValues("SELECT ?, '?'", values)).toBe("SELECT (-1), '?'");
});

test("a formula breaks between its outermost conditions, and loses no text", () => {
  expect(phrasesOf("a = 'x and y' and (b or c), f(d, e)")).toEqual(["a = 'x and y'", "and (b or c),", "f(d, e)"]);
  const piece = fc.constantFrom("a", " ", "and ", "or ", ",", "(", ")", "'");
  fc.assert(fc.property(fc.string({ unit: piece }), (line) => phrasesOf(line).join(" ") === line));
});
