import { work } from "../state/session.ts";
import { addressOf } from "./address.ts";
import { Brand } from "./Brand.tsx";

export function EmbedBar() {
  return (
    <header class="masthead">
      <Brand />
      <a class="actions" href={addressOf(work.value) ?? "./"} target="_blank" rel="noopener">
        Open in the playground
      </a>
    </header>
  );
}
