// All that the playground asks the verifier about the work on view.

import { computed, type ReadonlySignal, signal } from "@preact/signals";
import type { Place, Semantics, Verdict } from "../engine/generated.ts";
import { verifier } from "../engine/verifier.ts";
import { databaseOf } from "../rows/database.ts";
import { follow, stable } from "./follow.ts";
import { view, work } from "./session.ts";
import type { Tab } from "./work.ts";

const attempt = signal(0);

/** Asks again after a failure that was not the input's fault. */
export function retry(): void {
  attempt.value += 1;
}

/** The SQL that the pointer, the keyboard or the proof's step is on. */
export const spotlight = signal<readonly Place[]>([]);

export const hasQueries = computed(() => work.value.q1.trim() !== "" && work.value.q2.trim() !== "");

const drafted = follow(
  () => {
    const { schema, q1, q2, dialect } = work.value;
    return schema.trim() === "" && hasQueries.value ? { q1, q2, dialect, attempt: attempt.value } : undefined;
  },
  ({ q1, q2, dialect }, cancelled) => verifier.call("draft", [q1, q2, dialect], cancelled),
);

/** The schema that stands in for an empty one, guessed from the queries. */
export const draft = computed(
  () => (work.value.schema.trim() === "" && hasQueries.value && drafted.value.answer) || "",
);

export const question = stable(() => {
  const { schema, q1, q2, dialect, normalize, effort } = work.value;
  const drafting = schema.trim() === "" && !drafted.value.fresh;
  if (!hasQueries.value || drafting || view.value !== "playground") return undefined;
  return { schema: draft.value || schema, q1, q2, dialect, normalize, effort, attempt: attempt.value };
});

export const check = follow(
  () => question.value && { ...question.value, semantics: work.value.semantics },
  ({ schema, q1, q2, attempt: _, ...options }, cancelled) =>
    verifier.call("check", [schema, q1, q2, options], cancelled),
);

export const report = computed(() => (hasQueries.value ? check.value.answer : undefined));

/** The report, once it is known to be about valid SQL as it stands in the editors. */
export const settled = computed(() => {
  const { answer, fresh } = check.value;
  return fresh && answer?.verdict !== "error" ? answer : undefined;
});

export const tab = computed((): Tab => {
  const shown = report.value;
  return work.value.tab ?? (shown?.proof && shown.verdict !== "different" ? "proof" : "rows");
});

export const outline = follow(
  () => ({ schema: draft.value || work.value.schema, dialect: work.value.dialect }),
  ({ schema, dialect }, cancelled) => verifier.call("outline", [schema, dialect], cancelled),
);

export const trial = follow(
  () => {
    if (!question.value || !settled.value || tab.value !== "rows") return undefined;
    const { schema, q1, q2, dialect } = question.value;
    const { semantics, database } = work.value;
    return { schema, q1, q2, dialect, semantics, database, found: settled.value.counterexample };
  },
  ({ schema, q1, q2, database, found, ...options }, cancelled) =>
    verifier.call("trial", [schema, q1, q2, options, database ?? (found && databaseOf(found))], cancelled),
);

/** The verdict under `semantics`. It waits for what is on view, which shares its worker. */
function verdictUnder(semantics: Semantics): ReadonlySignal<Verdict | undefined> {
  const aside = follow(
    () => {
      const waits = !settled.value || work.value.semantics === semantics;
      return waits ? undefined : question.value;
    },
    async ({ schema, q1, q2, attempt: _, ...options }, cancelled) => {
      const quick = { ...options, semantics, explain: false };
      return (await verifier.call("check", [schema, q1, q2, quick], cancelled)).verdict;
    },
  );
  return computed(() => {
    if (work.value.semantics === semantics) return settled.value?.verdict;
    return aside.value.fresh ? (aside.value.answer ?? "unknown") : undefined;
  });
}

export const verdicts = { bag: verdictUnder("bag"), set: verdictUnder("set"), ordered: verdictUnder("ordered") };
