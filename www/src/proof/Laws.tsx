import type { Fact } from "../engine/generated.ts";
import { Prose } from "../ui/Prose.tsx";
import { count } from "../ui/words.ts";

/** Each law opens to show what it was applied to. */
export function Laws({ facts }: { facts: readonly Fact[] }) {
  return (
    <div class="laws">
      <p>The solver was also given {count(facts.length, "law")}:</p>
      {facts.map(({ name, why, uses }) => (
        <details key={name}>
          <summary>
            <code class="rule">{name}</code> <Prose text={why} />
          </summary>
          <ul>
            {uses.map((use) => (
              <li key={use}>
                Applied to <code>{use}</code>
              </li>
            ))}
          </ul>
        </details>
      ))}
    </div>
  );
}
