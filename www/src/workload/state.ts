// The workload on view, and its classes.

import { Text } from "@codemirror/state";
import { effect, signal } from "@preact/signals";
import { fileOfEachLine } from "../editor/files.ts";
import { rangeOf } from "../editor/positions.ts";
import type { Dialect, Overlap, Progress, Semantics, Span } from "../engine/generated.ts";
import { Verifier } from "../engine/verifier.ts";
import { follow } from "../state/follow.ts";
import { openUnlinked, view } from "../state/session.ts";
import { stored } from "../state/storage.ts";
import { BLANK, isRecord, readWork } from "../state/work.ts";
import { SAMPLE } from "./sample.ts";

export interface Workload {
  schema: string;
  reference: string;
  queries: string;
  dialect: Dialect;
  semantics: Semantics;
}

export interface Analysis {
  overlap: Overlap;
  /** The text of each query. */
  texts: string[];
  /** Where each query comes from: its line, and its file if several were opened. */
  labels: string[];
  textAt(span: Span): string;
}

export const verifier = new Verifier();

function readWorkload(data: unknown): Workload | undefined {
  const work = isRecord(data) ? readWork({ ...data, q1: data.reference, q2: data.queries }) : undefined;
  if (!work) return undefined;
  return {
    schema: work.schema,
    reference: work.q1,
    queries: work.q2,
    dialect: work.dialect,
    semantics: work.semantics,
  };
}

export const workload = stored<Workload>(
  "workload",
  { ...SAMPLE, dialect: "postgres", semantics: "bag" },
  readWorkload,
);
export const progress = signal<Progress | undefined>(undefined);

export function change(part: Partial<Workload>): void {
  workload.value = { ...workload.peek(), ...part };
}

export function compare(q1: string, q2: string): void {
  const { schema, dialect, semantics } = workload.peek();
  openUnlinked({ ...BLANK, schema, dialect, semantics, q1, q2 });
}

function analysisOf(queries: string, overlap: Overlap): Analysis {
  const text = Text.of(queries.split("\n"));
  const textAt = (span: Span) => {
    const { from, to } = rangeOf(text, span);
    return text.sliceString(from, to);
  };
  const files = fileOfEachLine(queries);
  const labels = overlap.locations.map(({ span: { start, end } }) => {
    const file = files[end.line - 1];
    return file ? `${file} (line ${start.line})` : `Line ${start.line}`;
  });
  return { overlap, texts: overlap.locations.map(({ span }) => textAt(span)), labels, textAt };
}

/** Work starts on the first visit to the view, and goes on while the user looks at a pair in the playground. */
const visited = signal(false);

effect(() => {
  if (view.value === "workload") visited.value = true;
});

export const analysis = follow(
  () => {
    const { reference: _, ...question } = workload.value;
    return visited.value ? question : undefined;
  },
  async ({ schema, queries, ...options }, cancelled) => {
    progress.value = undefined;
    const overlap = await verifier.call("overlap", [schema, queries, options], cancelled, (reached) => {
      progress.value = reached;
    });
    return analysisOf(queries, overlap);
  },
);

/** The queries that are ticked for comparison: at most two. */
export const picked = signal<readonly number[]>([]);

effect(() => {
  if (!analysis.value.fresh) picked.value = [];
});
