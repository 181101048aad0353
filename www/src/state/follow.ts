// Keeps an answer in step with a changing question: a new question cancels the work on the old one.

import { computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import { messageOf } from "../engine/verifier.ts";

export interface Followed<Answer> {
  /** The latest answer, which stays on view while the next is worked out. */
  answer: Answer | undefined;
  /** Why the latest question has no answer. */
  failure: string | undefined;
  /** Whether these belong to the question as it stands now. */
  fresh: boolean;
}

/** Lets a burst of keystrokes end before the work starts. */
const PAUSE_MS = 60;

/** A signal that changes only when a field of the object does. */
export function stable<Fields extends object>(compute: () => Fields | undefined): ReadonlySignal<Fields | undefined> {
  let last: Fields | undefined;
  return computed(() => {
    const next = compute();
    const same = next && Object.entries(next).every(([name, value]) => last?.[name as keyof Fields] === value);
    if (!same) last = next;
    return last;
  });
}

/** While `ask` gives undefined, nothing is asked and nothing is fresh. */
export function follow<Question extends object, Answer>(
  ask: () => Question | undefined,
  solve: (question: Question, cancelled: AbortSignal) => Promise<Answer>,
): ReadonlySignal<Followed<Answer>> {
  const question = stable(ask);
  const latest = signal<{ question?: Question; answer?: Answer; failure?: string }>({});
  effect(() => {
    const asked = question.value;
    if (!asked) return;
    const cancel = new AbortController();
    const timer = setTimeout(async () => {
      const outcome = await solve(asked, cancel.signal).then(
        (answer) => ({ answer }),
        (error: unknown) => ({ failure: messageOf(error) }),
      );
      if (!cancel.signal.aborted) latest.value = { question: asked, ...outcome };
    }, PAUSE_MS);
    return () => {
      clearTimeout(timer);
      cancel.abort();
    };
  });
  return computed(() => {
    const { answer, failure, question: answered } = latest.value;
    return { answer, failure, fresh: answered !== undefined && answered === question.value };
  });
}
