import type { Rewrite } from "../engine/generated.ts";
import { Prose } from "../ui/Prose.tsx";
import { INPUT_NAMES } from "../ui/words.ts";

export function RewriteCard({ rewrite }: { rewrite: Rewrite }) {
  return (
    <article class="step">
      <header>
        <h3>Rewrite {INPUT_NAMES[rewrite.query]}</h3>
        <code class="rule">{rewrite.rule}</code>
      </header>
      <p>
        <Prose text={rewrite.why} /> What changes is <mark>marked</mark>.
      </p>
    </article>
  );
}
