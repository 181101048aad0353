// Which rows of two results to join with a line. The verifier has already said which rows are equal.

import type { Semantics } from "../engine/generated.ts";

export type Pair = readonly [number, number];

/** Each row of each result comes as a number, the same for equal rows. */
export function pairsOf([left, right]: readonly [number[], number[]], semantics: Semantics): Pair[] {
  const unused = new Map<number, number[]>();
  for (const [row, kind] of right.entries()) unused.set(kind, [...(unused.get(kind) ?? []), row]);
  const pairs = left.flatMap((kind, row): Pair[] => {
    const partner = unused.get(kind)?.shift();
    return partner === undefined ? [] : [[row, partner]];
  });
  if (semantics !== "set") return pairs;

  // In a set a spare copy needs no partner of its own, and shares that of the first copy.
  const spare = (side: 0 | 1, own: number[], other: number[]) => {
    const paired = new Set(pairs.map((pair) => pair[side]));
    return own.flatMap((kind, row): Pair[] => {
      const partner = other.indexOf(kind);
      if (partner < 0 || paired.has(row)) return [];
      return [side === 0 ? [row, partner] : [partner, row]];
    });
  };
  return [...pairs, ...spare(0, left, right), ...spare(1, right, left)];
}
