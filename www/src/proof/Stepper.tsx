import { useEffect } from "preact/hooks";
import { adjust, work } from "../state/session.ts";
import { Checkbox } from "../ui/Checkbox.tsx";
import { IconButton } from "../ui/IconButton.tsx";
import { type Frame, titleOf } from "./frames.ts";

interface Props {
  frames: readonly Frame[];
  index: number;
  onGo(index: number): void;
}

/** What has a use of its own for the arrow keys. */
const ARROW_USERS = ".editor, input:not([type=checkbox]), select, dialog, [role=tab], .viewport, .scroller";

export function Stepper({ frames, index, onGo }: Props) {
  useEffect(() => {
    const move = (event: KeyboardEvent) => {
      const target = event.target instanceof Element ? event.target : null;
      if (event.altKey || event.ctrlKey || event.metaKey || target?.closest(ARROW_USERS)) return;
      const arrows = { ArrowLeft: work.peek().step - 1, ArrowRight: work.peek().step + 1 };
      const ends = target?.closest(".stepper") ? { Home: 0, End: frames.length - 1 } : {};
      const next = ({ ...arrows, ...ends } as Record<string, number>)[event.key];
      if (next === undefined) return;
      event.preventDefault();
      onGo(next);
    };
    addEventListener("keydown", move);
    return () => removeEventListener("keydown", move);
  }, [frames, onGo]);

  return (
    <div class="stepper">
      <IconButton icon="left" label="Previous step (←)" disabled={index === 0} onClick={() => onGo(index - 1)} />
      <select aria-label="Step on view" value={index} onChange={({ currentTarget }) => onGo(+currentTarget.value)}>
        {frames.map((frame, position) => (
          <option key={position} value={position}>
            {titleOf(frame)}
          </option>
        ))}
      </select>
      <IconButton
        icon="right"
        label="Next step (→)"
        disabled={index === frames.length - 1}
        onClick={() => onGo(index + 1)}
      />
      <progress aria-label="Progress through the proof" value={index} max={frames.length - 1} />
      <span class="unseen" aria-live="polite">
        {frames[index] && titleOf(frames[index])}
      </span>
      <Checkbox
        label="Paper’s notation"
        explanation="Write formulas as the SPES paper does, with a value v and a null flag n for each column."
        checked={work.value.notation === "paper"}
        onChange={(paper) => adjust({ notation: paper ? "paper" : "plain" })}
      />
    </div>
  );
}
