import type { Database, Dialect, Options, Overlap, Report, TableOutline, Trial } from "./generated.ts";

type Settings = Partial<Options>;

/** What src/wasm/exports.rs offers, with the types that its values are serialised to. The worker appends a
 * function to the arguments, through which a long call reports its progress. */
export interface Calls {
  check(schema: string, q1: string, q2: string, options: Settings): Report;
  trial(schema: string, q1: string, q2: string, options: Settings, database: Database | undefined): Trial;
  overlap(schema: string, queries: string, options: Settings): Overlap;
  outline(schema: string, dialect: Dialect): TableOutline[];
  draft(q1: string, q2: string, dialect: Dialect): string;
  split(text: string): string[];
  decode(bytes: Uint8Array): string;
}

export interface Request {
  name: keyof Calls;
  args: unknown[];
}
