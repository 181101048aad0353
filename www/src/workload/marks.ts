// The mark of each query against the reference. Each has its own check: none is inferred from its class.

import { computed, effect, signal } from "@preact/signals";
import type { Report, Verdict } from "../engine/generated.ts";
import { messageOf } from "../engine/verifier.ts";
import { stable } from "../state/follow.ts";
import { analysis, verifier, type Workload, workload } from "./state.ts";

export const MARK_NAMES: Record<Verdict, string> = {
  equivalent: "Right",
  different: "Wrong",
  unknown: "Unknown",
  error: "Invalid",
};

type Mark = Pick<Report, "verdict" | "reason" | "place" | "counterexample">;

const REDRAW_MS = 200;

/** The marks so far, in the order of the queries. */
export const marks = signal<readonly Mark[]>([]);
/** Why the reference cannot be used. */
export const badReference = signal<Mark | undefined>(undefined);
export const marking = computed(() => workload.value.reference.trim() !== "" && !badReference.value);

function markOne(text: string, { schema, reference, dialect, semantics }: Workload, cancelled: AbortSignal) {
  return verifier
    .call("check", [schema, reference, text, { dialect, semantics, explain: false }], cancelled)
    .catch((error: unknown): Mark => ({ verdict: "unknown", reason: messageOf(error) }));
}

async function markAll(texts: readonly string[], settings: Workload, cancelled: AbortSignal): Promise<void> {
  const known = new Map<string, Mark>();
  const done: Mark[] = [];
  let drawn = performance.now();
  for (const text of texts) {
    const mark = known.get(text) ?? (await markOne(text, settings, cancelled));
    if (cancelled.aborted) return;
    if (mark.verdict === "error" && mark.place?.input === "q1") {
      badReference.value = mark;
      return;
    }
    known.set(text, mark);
    done.push(mark);
    if (done.length === texts.length || performance.now() - drawn > REDRAW_MS) {
      marks.value = [...done];
      drawn = performance.now();
    }
  }
}

const toMark = stable(() => {
  const { answer, fresh } = analysis.value;
  const wanted = fresh && answer && workload.value.reference.trim() !== "";
  return wanted ? { ...workload.value, texts: answer.texts } : undefined;
});

effect(() => {
  marks.value = [];
  badReference.value = undefined;
  const job = toMark.value;
  if (!job) return;
  const cancel = new AbortController();
  void markAll(job.texts, job, cancel.signal);
  return () => cancel.abort();
});
