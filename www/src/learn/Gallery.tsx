import { shelf, unshelve } from "../state/session.ts";
import { Badge } from "../ui/Badge.tsx";
import { Card } from "./Card.tsx";
import { EXAMPLES } from "./examples.ts";

const PREVIEW_LENGTH = 140;

export function Gallery() {
  return (
    <div class="catalogue">
      <h2>Rewrites, right and wrong</h2>
      <p>Open one to read its proof or its counterexample, and change whatever you like.</p>
      <ul class="cards">
        {EXAMPLES.map((example) => (
          <Card key={example.id} href={`#example=${example.id}`} pair={example}>
            <Badge verdict={example.verdict} />
          </Card>
        ))}
      </ul>
      {shelf.value.length > 0 && (
        <>
          <h2>Your earlier work</h2>
          <p>What you had written when you opened something else. It is kept in this browser only.</p>
          <ul class="cards">
            {shelf.value.map((kept, index) => (
              <li key={index}>
                <button type="button" onClick={() => unshelve(kept)}>
                  <code>{(kept.q1 || kept.q2 || kept.schema).slice(0, PREVIEW_LENGTH) || "(empty)"}</code>
                </button>
              </li>
            ))}
          </ul>
        </>
      )}
    </div>
  );
}
