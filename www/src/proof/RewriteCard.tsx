import type { Rewrite, Tree } from "../engine/generated.ts";
import { Prose } from "../ui/Prose.tsx";
import { INPUT_NAMES } from "../ui/words.ts";

const isMarked = (tree: Tree): boolean => tree.changed || tree.children.some(isMarked);

export function RewriteCard({ rewrite }: { rewrite: Rewrite }) {
  return (
    <article class="step">
      <header>
        <h3>Rewrite {INPUT_NAMES[rewrite.query]}</h3>
        <code class="rule">{rewrite.rule}</code>
      </header>
      <p>
        <Prose text={rewrite.why} />{" "}
        {isMarked(rewrite.before) || isMarked(rewrite.after) ? (
          <>
            What changes is <mark>marked</mark>.
          </>
        ) : (
          "The prover notes this, and the drawing stays the same."
        )}
      </p>
    </article>
  );
}
