// The proof as a sequence of things to look at: an overview, each rewrite, then each step.

import type { Place, Proof, Rewrite, Step, Tree } from "../engine/generated.ts";
import { INPUT_NAMES, SIDES } from "../ui/words.ts";

export type Frame =
  { kind: "overview" } | { kind: "rewrite"; rewrite: Rewrite } | { kind: "step"; step: Step; number: number };

export function framesOf({ rewrites, steps }: Proof): Frame[] {
  return [
    { kind: "overview" },
    ...rewrites.map((rewrite): Frame => ({ kind: "rewrite", rewrite })),
    ...steps.map((step, index): Frame => ({ kind: "step", step, number: index + 1 })),
  ];
}

export function titleOf(frame: Frame): string {
  switch (frame.kind) {
    case "overview":
      return "Overview";
    case "rewrite":
      return `Rewrite ${INPUT_NAMES[frame.rewrite.query]}: ${frame.rewrite.rule}`;
    case "step":
      return `Step ${frame.number}: ${frame.step.title}`;
  }
}

function nodesOf(tree: Tree): Tree[] {
  return [tree, ...tree.children.flatMap(nodesOf)];
}

/** The SQL that a frame is about. */
export function placesOf(frame: Frame, { trees }: Proof): Place[] {
  const placed = (input: Place["input"], nodes: Tree[]) => nodes.flatMap(({ span }) => (span ? [{ input, span }] : []));
  switch (frame.kind) {
    case "overview":
      return [];
    case "rewrite":
      return placed(
        frame.rewrite.query,
        nodesOf(frame.rewrite.before).filter(({ changed }) => changed),
      );
    case "step":
      return SIDES.flatMap(({ side, input }) =>
        placed(
          input,
          nodesOf(trees[side]).filter(({ id }) => frame.step.nodes[side].includes(id)),
        ),
      );
  }
}
