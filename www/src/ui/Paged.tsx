import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";

interface Props<Item> {
  items: readonly Item[];
  /** What the items are, in the plural. */
  noun: string;
  children(item: Item, index: number): ComponentChildren;
}

const FIRST_PAGE = 20;

/** The start of a long list, and a button that shows more of it. */
export function Paged<Item>({ items, noun, children }: Props<Item>) {
  const shown = useSignal(FIRST_PAGE);
  const more = () => {
    shown.value *= 3;
  };
  return (
    <>
      {items.slice(0, shown.value).map(children)}
      {items.length > shown.value && (
        <button type="button" class="button more" onClick={more}>
          Show more {noun} ({(items.length - shown.value).toLocaleString("en")} left)
        </button>
      )}
    </>
  );
}
