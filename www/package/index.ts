import type { Options, Report } from "../src/engine/generated.js";
import start, { __wbg_reset_state as restart, check as run } from "../wasm/bagproof.js";

export type {
  Answer,
  Binding,
  Counterexample,
  Dialect,
  Fact,
  Formula,
  Half,
  Heading,
  Input,
  NodeKind,
  Obligation,
  Options,
  Place,
  Position,
  Proof,
  Qpsr,
  Report,
  Rewrite,
  RowCounts,
  Rows,
  Search,
  Semantics,
  Span,
  Step,
  TableRows,
  Tree,
  Verdict,
} from "../src/engine/generated.js";

/** The WebAssembly module, or where to fetch it from. */
export type ModuleSource = string | URL | Response | BufferSource | WebAssembly.Module;

let loaded: Promise<unknown> | undefined;

function packagedModule(): ModuleSource {
  const url = new URL("../wasm/bagproof_bg.wasm", import.meta.url);
  // Node cannot fetch a file. An import of node:fs would trip up bundlers.
  return url.protocol === "file:" ? process.getBuiltinModule("node:fs").readFileSync(url) : url;
}

/**
 * Loads the WebAssembly module, once. `check` does this by itself: call it first only to load early, or to name the
 * module's place where a bundler has not kept it.
 */
export async function load(source?: ModuleSource): Promise<void> {
  loaded ??= start({ module_or_path: source ?? packagedModule() }).catch((error: unknown) => {
    loaded = undefined;
    throw error;
  });
  await loaded;
}

/**
 * Decides whether two queries return the same result on every database that satisfies the schema.
 *
 * Bad SQL gets the verdict `error`; the promise is rejected for arguments of the wrong type. The work is done on the
 * calling thread, so a page should call this from a worker.
 */
export async function check(schema: string, q1: string, q2: string, options: Partial<Options> = {}): Promise<Report> {
  if ([schema, q1, q2].some((text) => typeof text !== "string")) {
    throw new TypeError("the schema and both queries must be strings");
  }
  await load();
  try {
    // The round trip drops the options that are undefined.
    return run(schema, q1, q2, JSON.parse(JSON.stringify(options)));
  } catch (error) {
    if (typeof error === "string") throw new TypeError(`invalid options: ${error}`);
    // A trap leaves the module's memory in no known state.
    restart();
    throw error;
  }
}
