import { type Box, CHARACTER_WIDTH, LINE_HEIGHT, PADDING, sizeOf } from "./layout.ts";

interface Props {
  box: Box;
  emphasised: boolean;
  onPoint(box: Box | undefined): void;
  onOpen(): void;
  onFold(): void;
}

/** SVG has no button element. */
function pressable(label: string, press: () => void) {
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    press();
  };
  return { role: "button", tabindex: 0, "aria-label": label, onClick: press, onKeyDown } as const;
}

export function TreeNode({ box, emphasised, onPoint, onOpen, onFold }: Props) {
  const { node, title, lines, width, height, folded } = box;
  const toggle = folded ? `+${sizeOf(node) - 1}` : "−";
  const toggleWidth = toggle.length * CHARACTER_WIDTH + 12;
  const point = () => onPoint(box);
  const leave = () => onPoint(undefined);
  return (
    <g
      class={`node ${node.kind}`}
      data-emphasised={emphasised}
      transform={`translate(${box.x - width / 2},${box.y})`}
      onPointerEnter={point}
      onPointerLeave={leave}
      onFocusIn={point}
      onFocusOut={leave}
    >
      <g class="body" {...pressable([node.title, ...node.details].join("; "), onOpen)}>
        <rect width={width} height={height} rx="7" />
        {[...title, ...lines].map((line, index, all) => (
          <text
            key={index}
            class={index < title.length ? "title" : box.abridged && index === all.length - 1 ? "more" : undefined}
            x={PADDING}
            y={(index + 1) * LINE_HEIGHT + 2.5}
          >
            {line}
          </text>
        ))}
      </g>
      {node.children.length > 0 && (
        <g
          class="fold"
          transform={`translate(${width / 2},${height})`}
          {...pressable(`${folded ? "Unfold" : "Fold"} what is below ${node.title}`, onFold)}
        >
          <rect x={-toggleWidth / 2} y="-8" width={toggleWidth} height="16" rx="8" />
          <text y="4">{toggle}</text>
        </g>
      )}
    </g>
  );
}
