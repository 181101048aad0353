import type { Shared } from "../engine/generated.ts";
import { count } from "../ui/words.ts";
import type { Analysis } from "./state.ts";

const LISTED = 30;

export function SharedQuery({ shared: { uses, saving }, analysis }: { shared: Shared; analysis: Analysis }) {
  const lines = uses.slice(0, LISTED).map(({ span }) => span.start.line);
  return (
    <article class="group member">
      <p>
        <strong>Computed {uses.length} times</strong>, on lines {lines.join(", ")}
        {uses.length > LISTED && ` and ${uses.length - LISTED} more`}. Sharing it would save {count(saving, "operator")}
        .
      </p>
      <pre>{uses[0] && analysis.textAt(uses[0].span)}</pre>
    </article>
  );
}
