// A worker's side of the protocol that thread.ts speaks.

import type { Progress } from "./generated.ts";

export type OnProgress = (progress: Progress) => void;

export type Command<Job, Setup> = { setup: Setup; lock: string } | { job: Job };

export type Reply =
  | { kind: "locked" }
  | { kind: "progress"; value: Progress }
  | { kind: "done"; value: unknown }
  /** The job was turned down for the reason given, and the worker is still sound. */
  | { kind: "refused"; message: string }
  | { kind: "crashed"; message: string };

/** Answers jobs in turn. A job refuses by throwing a string; anything else that is thrown is a crash. */
export function serve<Job, Setup>(
  start: (setup: Setup) => Promise<unknown>,
  run: (job: Job, progress: OnProgress) => unknown,
): void {
  const reply = (message: Reply) => self.postMessage(message);
  let started: Promise<unknown> | undefined;

  // The browser frees a dead worker's locks, and that is the only sign of some deaths.
  const holdLock = (name: string) =>
    new Promise<void>((proceed) => {
      if (!navigator.locks) return proceed();
      const forever = () => {
        reply({ kind: "locked" });
        proceed();
        return new Promise(() => {});
      };
      navigator.locks.request(name, forever).catch(() => proceed());
    });

  self.onmessage = async ({ data }: MessageEvent<Command<Job, Setup>>) => {
    if ("setup" in data) {
      started = Promise.all([holdLock(data.lock), start(data.setup)]);
      return;
    }
    try {
      await started;
      reply({ kind: "done", value: await run(data.job, (value) => reply({ kind: "progress", value })) });
    } catch (error) {
      reply(typeof error === "string" ? { kind: "refused", message: error } : { kind: "crashed", message: `${error}` });
    }
  };
}
