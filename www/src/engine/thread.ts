// A queue of jobs on a worker. Every job is settled, and a worker that crashes, dies or holds up newer work is replaced.

import type { Command, OnProgress, Reply } from "./serve.ts";

/** A cancelled job may run this much longer: most end sooner than a new worker could start. */
const GRACE_MS = 150;

interface Task<Job> {
  job: Job;
  signal: AbortSignal | undefined;
  onProgress: OnProgress | undefined;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
  retried: boolean;
}

export class Thread<Job, Setup> {
  readonly #spawn: () => Worker;
  readonly #setup: () => Promise<Setup>;
  readonly #waiting: Task<Job>[] = [];
  #running: Task<Job> | undefined;
  #worker: Worker | undefined;

  constructor(spawn: () => Worker, setup: () => Promise<Setup>) {
    this.#spawn = spawn;
    this.#setup = setup;
  }

  run(job: Job, signal?: AbortSignal, onProgress?: OnProgress): Promise<unknown> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const settled = new AbortController();
      const task: Task<Job> = {
        job,
        signal,
        onProgress,
        resolve: (value) => {
          settled.abort();
          resolve(value);
        },
        reject: (reason) => {
          settled.abort();
          reject(reason);
        },
        retried: false,
      };
      signal?.addEventListener("abort", () => this.#cancel(task), { signal: settled.signal });
      this.#waiting.push(task);
      void this.#advance();
    });
  }

  async #advance(): Promise<void> {
    if (this.#running) return;
    const task = this.#waiting.shift();
    if (!task) return;
    if (task.signal?.aborted) return this.#advance();
    this.#running = task;
    try {
      const setup = await this.#setup();
      if (this.#running !== task) return;
      this.#worker ??= this.#start(setup);
      this.#worker.postMessage({ job: task.job } satisfies Command<Job, Setup>);
    } catch (error) {
      if (this.#running === task) this.#finish()?.reject(error);
    }
  }

  #start(setup: Setup): Worker {
    const worker = this.#spawn();
    const lock = `bagproof worker ${Math.random()}`;
    const died = () => {
      if (this.#worker === worker) this.#recover();
    };
    worker.onerror = died;
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (this.#worker !== worker) return;
      if (data.kind === "locked") void navigator.locks.request(lock, died);
      else if (data.kind === "progress") this.#running?.onProgress?.(data.value);
      else if (data.kind === "done") this.#finish()?.resolve(data.value);
      else {
        if (data.kind === "crashed") this.#discard();
        const message = data.kind === "crashed" ? `The work stopped unexpectedly (${data.message}).` : data.message;
        this.#finish()?.reject(new Error(message));
      }
    };
    worker.postMessage({ setup, lock } satisfies Command<Job, Setup>);
    return worker;
  }

  /** Gives the job of a dead worker one more try, since the death may not have been its fault. */
  #recover(): void {
    this.#discard();
    const task = this.#running;
    if (task && !task.retried) {
      task.retried = true;
      this.#waiting.unshift(task);
      this.#finish();
    } else {
      this.#finish()?.reject(new Error("The browser stopped the work, or could not start it."));
    }
  }

  #cancel(task: Task<Job>): void {
    task.reject(task.signal?.reason);
    setTimeout(() => {
      if (this.#running !== task) return;
      this.#discard();
      this.#finish();
    }, GRACE_MS);
  }

  #discard(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #finish(): Task<Job> | undefined {
    const task = this.#running;
    this.#running = undefined;
    void this.#advance();
    return task;
  }
}
