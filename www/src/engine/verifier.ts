// The Rust core, called on a worker. A new worker starts fast, because the module is compiled only once.

import { XzReadableStream } from "xz-decompress";
import moduleUrl from "../../wasm/bagproof_bg.wasm.xz?url";
import type { Calls, Request } from "./calls.ts";
import type { OnProgress } from "./serve.ts";
import { Thread } from "./thread.ts";

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(moduleUrl);
  if (!response.ok || !response.body) throw new Error(`status ${response.status}`);
  // It is unpacked and compiled as it arrives.
  const unpacked = new XzReadableStream(response.body);
  return WebAssembly.compileStreaming(new Response(unpacked, { headers: { "Content-Type": "application/wasm" } }));
}

function loadModule(): Promise<WebAssembly.Module> {
  compiled ??= compile().catch((error: unknown) => {
    compiled = undefined;
    throw new Error(`The verifier could not be loaded (${messageOf(error)}). Check your connection.`);
  });
  return compiled;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : `${error}`;
}

export class Verifier {
  readonly #thread = new Thread<Request, WebAssembly.Module>(
    () => new Worker(new URL("./verifier.worker.ts", import.meta.url), { type: "module" }),
    loadModule,
  );

  call<Name extends keyof Calls>(
    name: Name,
    args: Parameters<Calls[Name]>,
    signal?: AbortSignal,
    onProgress?: OnProgress,
  ) {
    return this.#thread.run({ name, args }, signal, onProgress) as Promise<ReturnType<Calls[Name]>>;
  }
}

/** Serves the playground. A workload has a verifier of its own, so that neither waits for the other. */
export const verifier = new Verifier();
