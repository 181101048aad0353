import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Input, Place, Tree } from "../engine/generated.ts";
import { Canvas } from "./Canvas.tsx";
import { type Box, HEADING_HEIGHT, initialFolds, layOut, type Side } from "./layout.ts";
import { TreeNode } from "./TreeNode.tsx";
import { type Match, tiesOf } from "./ties.ts";

interface Props {
  trees: readonly [Tree, Tree];
  headings: readonly [string, string];
  /** The text from which each tree came. */
  inputs: readonly [Input, Input];
  matches: readonly Match[];
  emphasised(side: Side, node: Tree): boolean;
  onPoint(place: Place | undefined): void;
}

const TAG_RADIUS = 10;
/** More numbered lines than this would hide one another. */
const MAX_TAGS = 16;

function toggled(keys: ReadonlySet<string>, key: string): Set<string> {
  return new Set(keys.has(key) ? [...keys].filter((other) => other !== key) : [...keys, key]);
}

function edge({ x, y }: Box, parent: Box): string {
  const top = parent.y + parent.height;
  return `M${parent.x},${top} C${parent.x},${(top + y) / 2} ${x},${(top + y) / 2} ${x},${y}`;
}

export function TreePair({ trees, headings, inputs, matches, emphasised, onPoint }: Props) {
  const chosenFolds = useSignal<ReadonlySet<string> | undefined>(undefined);
  const opened = useSignal<ReadonlySet<string>>(new Set());
  const automaticFolds = useMemo(() => initialFolds(trees, emphasised), [trees, emphasised]);
  const folds = chosenFolds.value ?? automaticFolds;
  const { boxes, width, height } = useMemo(() => layOut(trees, folds, opened.value), [trees, folds, opened.value]);
  const ties = tiesOf(matches, boxes);
  const crowded = ties.length > MAX_TAGS;
  const tagged = crowded ? ties.slice(-1) : ties;
  const tags = tagged.map(({ middle, repeat }) => ({ x: middle.x, y: middle.y + repeat * (2 * TAG_RADIUS + 2) }));
  const focus = boxes.find(({ side, node }) => emphasised(side, node)) ?? boxes[0];
  const point = (box: Box | undefined) =>
    onPoint(box?.node.span ? { input: inputs[box.side], span: box.node.span } : undefined);

  return (
    <Canvas
      label={`${headings[0]} and ${headings[1]}, as trees`}
      width={width}
      height={tags.reduce((lowest, { y }) => Math.max(lowest, y + 2 * TAG_RADIUS), height)}
      focus={focus}
    >
      {boxes.map((box) =>
        box.parent ? (
          <path key={box.key} class="edge" d={edge(box, box.parent)} />
        ) : (
          <text key={box.key} class={`heading ${inputs[box.side]}`} x={box.x} y={HEADING_HEIGHT - 12}>
            {headings[box.side]}
          </text>
        ),
      )}
      {ties.map(({ key, path, match }) => (
        <path
          key={key}
          class="tie"
          data-holds={match.step.holds}
          data-current={crowded ? match === matches.at(-1) : match.current}
          d={path}
        />
      ))}
      {boxes.map((box) => (
        <TreeNode
          key={`node ${box.key}`}
          box={box}
          emphasised={emphasised(box.side, box.node)}
          onPoint={point}
          onOpen={() => {
            opened.value = toggled(opened.value, box.key);
          }}
          onFold={() => {
            chosenFolds.value = toggled(folds, box.key);
          }}
        />
      ))}
      {tagged.map(({ key, match }, index) => (
        <g
          key={`tag ${key}`}
          class="tag"
          data-holds={match.step.holds}
          data-current={match.current}
          transform={`translate(${tags[index]?.x},${tags[index]?.y})`}
        >
          <circle r={TAG_RADIUS} />
          <text y="4">{match.number}</text>
        </g>
      ))}
    </Canvas>
  );
}
