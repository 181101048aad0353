// The lines that join the nodes that a step compares.

import type { Step } from "../engine/generated.ts";
import { type Box, keyOf } from "./layout.ts";

/** How far a line may hang below the nodes that it joins. */
const MAX_SAG = 58;

export interface Match {
  number: number;
  step: Step;
  /** Earlier steps stay on view, fainter. */
  current: boolean;
}

export interface Tie {
  match: Match;
  /** Unique among the ties of one drawing. */
  key: string;
  path: string;
  middle: { x: number; y: number };
  /** How many ties run between the same two nodes before this one. */
  repeat: number;
}

function curve(from: Box, to: Box, boxes: readonly Box[]): Pick<Tie, "path" | "middle"> {
  const [left, right] = [from.x + from.width / 2, to.x - to.width / 2];
  const [y1, y2] = [from.y + from.height / 2, to.y + to.height / 2];
  const blocked = boxes.some(
    (box) => box.x > left && box.x < right && box.y < Math.max(y1, y2) && box.y + box.height > Math.min(y1, y2),
  );
  if (!blocked) {
    const x = (left + right) / 2;
    return { path: `M${left},${y1} C${x},${y1} ${x},${y2} ${right},${y2}`, middle: { x, y: (y1 + y2) / 2 } };
  }
  // Passes below what stands between. A longer line hangs lower, so that nested ones do not cross.
  const [x1, x2] = [from.x + from.width / 4, to.x - to.width / 4];
  const [b1, b2] = [from.y + from.height, to.y + to.height];
  const low = Math.max(b1, b2) + (Math.min(MAX_SAG, 10 + (x2 - x1) / 14) * 4) / 3;
  return {
    path: `M${x1},${b1} C${x1},${low} ${x2},${low} ${x2},${b2}`,
    middle: { x: (x1 + x2) / 2, y: (b1 + b2) / 8 + (low * 3) / 4 },
  };
}

export function tiesOf(matches: readonly Match[], boxes: readonly Box[]): Tie[] {
  const byKey = new Map(boxes.map((box) => [box.key, box]));
  const seen = new Map<string, number>();
  return matches.flatMap((match) => {
    const lefts = match.step.nodes[0].flatMap((id) => byKey.get(keyOf(0, id)) ?? []);
    const rights = match.step.nodes[1].flatMap((id) => byKey.get(keyOf(1, id)) ?? []);
    // Where the sides list different numbers of nodes, the last of the shorter takes the rest.
    return Array.from({ length: Math.max(lefts.length, rights.length) }).flatMap((_, index) => {
      const [from, to] = [lefts[index] ?? lefts.at(-1), rights[index] ?? rights.at(-1)];
      if (!from || !to) return [];
      const ends = `${from.key} ${to.key}`;
      const repeat = seen.get(ends) ?? 0;
      seen.set(ends, repeat + 1);
      return { match, key: `${ends} ${repeat}`, repeat, ...curve(from, to, boxes) };
    });
  });
}
