import type { Verdict } from "../engine/generated.ts";
import { Icon } from "./Icon.tsx";
import { VERDICT_NAMES } from "./words.ts";

/** A verdict in small. Without one, it is still being worked out. */
export function Badge({ verdict, text }: { verdict: Verdict | undefined; text?: string }) {
  return (
    <span class={`badge ${verdict ?? "waiting"}`}>
      <Icon name={verdict ?? "waiting"} />
      {text ?? (verdict ? VERDICT_NAMES[verdict] : "Checking")}
    </span>
  );
}
