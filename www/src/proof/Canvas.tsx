import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { download } from "../export/download.ts";
import { standaloneSvg } from "../export/svg.ts";
import { IconButton } from "../ui/IconButton.tsx";
import { useWidth } from "../ui/width.ts";

interface Props {
  label: string;
  width: number;
  height: number;
  /** The point to bring into view where the drawing is too large to show whole. */
  focus: { x: number; y: number } | undefined;
  children: ComponentChildren;
}

const ZOOM_STEP = 1.25;
const [MIN_ZOOM, MAX_ZOOM] = [0.02, 3];
/** Left alone, a drawing shrinks to fit only while its text stays legible. */
const LEGIBLE_ZOOM = 0.7;
/** As a share of the window. */
const MAX_HEIGHT = 0.7;

/** A drawing that pans and zooms. It pans by scrolling, so touch, wheel and keyboard work as they do anywhere. */
export function Canvas({ label, width, height, focus, children }: Props) {
  const viewport = useRef<HTMLElement>(null);
  const drawing = useRef<SVGSVGElement>(null);
  const room = useWidth(viewport);
  const chosen = useSignal<number | undefined>(undefined);
  const whole = Math.min(room / width, Number.parseFloat(getComputedStyle(document.documentElement).fontSize) / 15);
  const zoom = chosen.value ?? Math.max(whole, LEGIBLE_ZOOM);

  const overflows = width * zoom > room + 1 || height * zoom > innerHeight * MAX_HEIGHT;

  const zoomTo = (next: number) => {
    chosen.value = Math.min(Math.max(next, MIN_ZOOM), MAX_ZOOM);
  };

  const previous = useRef(zoom);
  useLayoutEffect(() => {
    const box = viewport.current;
    const growth = zoom / previous.current;
    previous.current = zoom;
    if (!box || chosen.peek() === undefined) return;
    box.scrollTo((box.scrollLeft + box.clientWidth / 2) * growth - box.clientWidth / 2, box.scrollTop * growth);
  }, [zoom, chosen]);

  useLayoutEffect(() => {
    const box = viewport.current;
    if (!box || focus?.x === undefined || room === 0) return;
    box.scrollTo(focus.x * previous.current - room / 2, focus.y * previous.current - box.clientHeight / 2);
  }, [focus?.x, focus?.y, room]);

  const save = () => drawing.current && download("bagproof.svg", "image/svg+xml", standaloneSvg(drawing.current));

  return (
    <figure class="canvas">
      <section
        ref={viewport}
        class="viewport"
        style={{ maxHeight: `${MAX_HEIGHT * 100}vh` }}
        aria-label={label}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be focusable
        tabIndex={0}
        onPointerMove={({ buttons, pointerType, movementX, movementY, currentTarget }) => {
          if (buttons === 1 && pointerType === "mouse") currentTarget.scrollBy(-movementX, -movementY);
        }}
        onWheel={(event) => {
          if (!event.ctrlKey) return;
          event.preventDefault();
          zoomTo(zoom * ZOOM_STEP ** -Math.sign(event.deltaY));
        }}
      >
        {/* biome-ignore lint/a11y/noSvgWithoutTitle: the section names it, and a title would be a tooltip on every node */}
        <svg ref={drawing} viewBox={`0 0 ${width} ${height}`} width={Math.floor(width * zoom)} height={height * zoom}>
          <rect class="ground" width={width} height={height} />
          {children}
        </svg>
      </section>
      <figcaption>
        <span>{overflows ? "Drag to see the rest." : "Point at a box to light up its SQL."}</span>
        <IconButton icon="minus" label="Zoom out" onClick={() => zoomTo(zoom / ZOOM_STEP)} />
        <IconButton icon="plus" label="Zoom in" onClick={() => zoomTo(zoom * ZOOM_STEP)} />
        <IconButton icon="fit" label="Fit to the width" onClick={() => zoomTo(whole)} />
        <IconButton icon="download" label="Save the trees as SVG" onClick={save} />
      </figcaption>
    </figure>
  );
}
