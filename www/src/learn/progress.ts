import { computed, effect } from "@preact/signals";
import { settled } from "../state/checks.ts";
import { work } from "../state/session.ts";
import { stored } from "../state/storage.ts";
import { LESSONS } from "./lessons.ts";

export const lesson = computed(() => LESSONS.find(({ id }) => id === work.value.lesson));

/** The lessons whose task has been done in this browser. */
export const finished = stored<string[]>("lessons", [], (data) =>
  Array.isArray(data) ? data.filter((id) => typeof id === "string") : undefined,
);

/** Whether the work on view does its lesson's task. Copying one query over the other does not. */
export const solved = computed(() => {
  const { q1, q2, semantics } = work.value;
  if (!lesson.value || semantics !== (lesson.value.semantics ?? "bag")) return false;
  return settled.value?.verdict === lesson.value.solution.verdict && q1.trim() !== q2.trim();
});

effect(() => {
  const id = lesson.value?.id;
  if (id && solved.value && !finished.peek().includes(id)) finished.value = [...finished.peek(), id];
});
