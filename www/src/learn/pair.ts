import type { Semantics, Verdict } from "../engine/generated.ts";
import { BLANK, type Texts, type Work } from "../state/work.ts";

/** A pair that ships with the page. The tests hold every one to its `verdict`. */
export interface Pair extends Texts {
  id: string;
  title: string;
  /** One sentence, for its card. */
  summary: string;
  verdict: Verdict;
  semantics?: Semantics;
}

export interface Lesson extends Pair {
  text: string;
  task: string;
  /** An edit that does the task, and the verdict that it leads to. The student's own edit may be any other. */
  solution: Partial<Texts> & { verdict: Verdict };
}

export function workOf({ schema, q1, q2, semantics = "bag" }: Pair): Work {
  return { ...BLANK, schema, q1, q2, semantics };
}
