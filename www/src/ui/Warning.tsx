import { Prose } from "./Prose.tsx";
import { sentence } from "./words.ts";

export function Warning({ text }: { text: string }) {
  return (
    <div class="notice" role="alert">
      <p>
        <Prose text={sentence(text)} />
      </p>
    </div>
  );
}
