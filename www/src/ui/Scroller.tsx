import type { ComponentChildren } from "preact";

/** A box for content that may be too wide. It takes the focus, so that the keyboard can scroll it. */
export function Scroller({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be focusable
    <section class="scroller" aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}
