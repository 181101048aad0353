// Signals that survive a reload. Storage that is broken, full or forbidden never stops the page.

import { type Signal, signal } from "@preact/signals";
import { isEmbedded } from "./link.ts";

/** An embedded page neither shows nor overwrites what its reader has saved. */
export const embedded = isEmbedded(location.hash);

/** The keys whose latest value the browser has refused to keep. */
export const unsaved = signal<readonly string[]>([]);

const SAVE_DELAY_MS = 300;

function load<Value>(key: string, read: (data: unknown) => Value | undefined): Value | undefined {
  try {
    return read(JSON.parse(localStorage.getItem(key) ?? "null"));
  } catch {
    return undefined;
  }
}

function save(key: string, value: unknown): void {
  const others = unsaved.peek().filter((name) => name !== key);
  try {
    localStorage.setItem(key, JSON.stringify(value));
    unsaved.value = others;
  } catch {
    unsaved.value = [...others, key];
  }
}

/** `read` checks what was saved, and answers undefined to fall back on `initial`. */
export function stored<Value>(name: string, initial: Value, read: (data: unknown) => Value | undefined): Signal<Value> {
  if (embedded) return signal(initial);
  const key = `bagproof.${name}`;
  const state = signal(load(key, read) ?? initial);
  let saved = state.peek();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const flush = () => {
    if (state.peek() === saved) return;
    saved = state.peek();
    save(key, saved);
  };
  state.subscribe(() => {
    clearTimeout(timer);
    timer = setTimeout(flush, SAVE_DELAY_MS);
  });
  addEventListener("pagehide", flush);
  return state;
}
