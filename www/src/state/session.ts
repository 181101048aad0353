// The work on view, and moving between pieces of work. Opening something never destroys what the user wrote.

import { batch, signal } from "@preact/signals";
import { EXAMPLES, OPENING_EXAMPLE } from "../learn/examples.ts";
import { LESSONS } from "../learn/lessons.ts";
import { workOf } from "../learn/pair.ts";
import { readLink, type View } from "./link.ts";
import { embedded, stored } from "./storage.ts";
import { readWork, type Texts, type Work } from "./work.ts";

const SHELF_SIZE = 8;

export const view = signal<View>("playground");
export const notice = signal<string | undefined>(undefined);
export const work = stored("work", workOf(OPENING_EXAMPLE), readWork);

/** Whether `work` holds anything that the user wrote, and that nothing else could bring back. */
const edited = stored("edited", false, (data) => data !== false && data !== null);

/** Edited work that something else has replaced, latest first. */
export const shelf = stored<Work[]>("shelf", [], (data) =>
  Array.isArray(data) ? data.flatMap((item) => readWork(item) ?? []).slice(0, SHELF_SIZE) : undefined,
);

/** Changes how the work is shown or checked. */
export function adjust(change: Partial<Work>): void {
  work.value = { ...work.peek(), ...change };
  forgetLink();
}

/** Changes what the user has written. */
export function edit(change: Partial<Texts> | Pick<Work, "database">): void {
  batch(() => {
    edited.value = true;
    adjust("database" in change ? change : { ...change, effort: 1, step: 0 });
  });
}

export function open(next: Work): void {
  batch(() => {
    const current = work.peek();
    if (edited.peek() && !current.lesson) shelf.value = [current, ...shelf.peek()].slice(0, SHELF_SIZE);
    work.value = next;
    edited.value = false;
    view.value = "playground";
  });
}

/** Opens work that no link stands for. The Back button returns to the view that it came from. */
export function openUnlinked(next: Work): void {
  if (location.hash) history.pushState(null, "", location.pathname + location.search);
  open(next);
  scrollTo(0, 0);
}

export function unshelve(kept: Work): void {
  batch(() => {
    shelf.value = shelf.peek().filter((other) => other !== kept);
    openUnlinked(kept);
    edited.value = true;
  });
}

/** Once the work has moved on from its link, a reload must bring back the work and not the link. */
function forgetLink(): void {
  if (location.hash && !embedded) history.replaceState(null, "", location.pathname + location.search);
}

export function followLink(): void {
  const destination = readLink(location.hash);
  const refuse = (message: string) => {
    notice.value = embedded ? message : `${message} Your own work is untouched.`;
    view.value = "playground";
    forgetLink();
  };
  notice.value = undefined;
  switch (destination.kind) {
    case "view":
      view.value = destination.view;
      break;
    case "work":
      open(destination.work);
      break;
    case "broken":
      refuse(destination.message);
      break;
    default: {
      const { kind, id } = destination;
      const pair = (kind === "lesson" ? LESSONS : EXAMPLES).find((candidate) => candidate.id === id);
      if (pair) open({ ...workOf(pair), lesson: kind === "lesson" ? id : null });
      else refuse(`There is no ${kind} called “${id.slice(0, 60)}”.`);
    }
  }
  scrollTo(0, 0);
}
