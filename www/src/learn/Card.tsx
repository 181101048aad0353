import type { ComponentChildren } from "preact";
import type { Pair } from "./pair.ts";

export function Card({ href, pair, children }: { href: string; pair: Pair; children: ComponentChildren }) {
  return (
    <li>
      <a href={href}>
        <span class="card-top">{children}</span>
        <h3>{pair.title}</h3>
        <p>{pair.summary}</p>
      </a>
    </li>
  );
}
