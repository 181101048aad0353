// Places two trees side by side. Text is monospaced, so sizes follow from counting characters.

import { flextree } from "d3-flextree";
import type { Tree } from "../engine/generated.ts";
import { count } from "../ui/words.ts";

export const CHARACTER_WIDTH = 7.2;
export const LINE_HEIGHT = 17;
export const PADDING = 10;
export const HEADING_HEIGHT = 34;

const COLUMNS = 36;
/** Unless the node is opened. */
const MAX_LINES = 7;
const SIBLING_GAP = 16;
const LEVEL_GAP = 30;
const TREE_GAP = 64;
const MARGIN = 16;
/** Beyond about this many nodes, a tree starts out with its deeper parts folded. */
const NODE_BUDGET = 40;

export type Side = 0 | 1;

export interface Box {
  key: string;
  side: Side;
  node: Tree;
  title: string[];
  lines: string[];
  /** Whether the last line only says how many more there are. */
  abridged: boolean;
  folded: boolean;
  /** The centre of the top edge. */
  x: number;
  y: number;
  width: number;
  height: number;
  parent: Box | undefined;
  children: Box[];
}

export interface Layout {
  boxes: Box[];
  width: number;
  height: number;
}

export function keyOf(side: Side, id: number): string {
  return `${side}:${id}`;
}

/** A space between two columns or conditions, from the character before it. */
const PHRASE_START = /^, |^. (and|or|when|then|else) /;

/** Breaks between phrases or else at spaces where it can, and indents what continues. */
export function wrap(text: string): string[] {
  const lines: string[] = [];
  const characters = Array.from(text.replace(/\s+/g, " "));
  for (let start = 0; start < characters.length; ) {
    const indent = start === 0 ? "" : "\u00a0\u00a0";
    const room = COLUMNS - indent.length;
    const ahead = characters.slice(start, start + room + 1);
    const startsPhrase = (character: string, at: number) =>
      character === " " && PHRASE_START.test(characters.slice(start + at - 1, start + at + 6).join(""));
    const phrase = ahead.findLastIndex(startsPhrase);
    const space = ahead.length <= room ? ahead.length : phrase > room / 3 ? phrase : ahead.lastIndexOf(" ");
    const breaksAtSpace = space > room / 3 || space === ahead.length;
    lines.push(indent + ahead.slice(0, breaksAtSpace ? space : room).join(""));
    start += breaksAtSpace ? space + 1 : room;
  }
  return lines;
}

export function sizeOf(tree: Tree): number {
  return tree.children.reduce((sum, child) => sum + sizeOf(child), 1);
}

/** The nodes to fold at first: breadth first, those whose children would pass the budget and hide nothing `wanted`. */
export function initialFolds(trees: readonly [Tree, Tree], wanted: (side: Side, node: Tree) => boolean): Set<string> {
  const folds = new Set<string>();
  for (const side of [0, 1] as const) {
    const hides = (node: Tree): boolean => node.children.some((child) => wanted(side, child) || hides(child));
    const shown = [trees[side]];
    for (const node of shown) {
      const fits = node === trees[side] || shown.length + node.children.length <= NODE_BUDGET;
      if (fits || hides(node)) shown.push(...node.children);
      else if (node.children.length > 0) folds.add(keyOf(side, node.id));
    }
  }
  return folds;
}

type Keys = ReadonlySet<string>;

function boxOf(side: Side, node: Tree, parent: Box | undefined, folds: Keys, opened: Keys): Box {
  const key = keyOf(side, node.id);
  const title = wrap(node.title);
  const all = node.details.flatMap(wrap);
  const abridged = all.length > MAX_LINES && !opened.has(key);
  const lines = abridged
    ? [...all.slice(0, MAX_LINES - 1), `… show ${count(all.length - MAX_LINES + 1, "more line")}`]
    : all;
  const columns = [...title, ...lines].reduce((most, line) => Math.max(most, line.length), 3);
  const width = columns * CHARACTER_WIDTH + 2 * PADDING;
  const height = (title.length + lines.length) * LINE_HEIGHT + (node.children.length > 0 ? 2 : 1.4) * PADDING;
  const folded = folds.has(key);
  const box: Box = { key, side, node, title, lines, abridged, folded, x: 0, y: 0, width, height, parent, children: [] };
  if (!folded) box.children = node.children.map((child) => boxOf(side, child, box, folds, opened));
  return box;
}

export function layOut(trees: readonly [Tree, Tree], folds: Keys, opened: Keys): Layout {
  const engine = flextree<Box>({
    nodeSize: ({ data }) => [data.width + SIBLING_GAP, data.height + LEVEL_GAP],
    spacing: 0,
  });
  const boxes: Box[] = [];
  let [right, bottom] = [MARGIN - TREE_GAP, 0];
  for (const side of [0, 1] as const) {
    const placed: Box[] = [];
    engine(engine.hierarchy(boxOf(side, trees[side], undefined, folds, opened))).eachBefore(({ data, x, y }) => {
      placed.push(Object.assign(data, { x, y: y + HEADING_HEIGHT }));
    });
    const shift = right + TREE_GAP - placed.reduce((least, box) => Math.min(least, box.x - box.width / 2), 0);
    for (const box of placed) {
      box.x += shift;
      right = Math.max(right, box.x + box.width / 2);
      bottom = Math.max(bottom, box.y + box.height);
      boxes.push(box);
    }
  }
  return { boxes, width: right + MARGIN, height: bottom + MARGIN };
}
