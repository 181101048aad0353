import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Binding, Dialect, Outcome } from "../engine/generated.ts";
import { Thread } from "../engine/thread.ts";
import { messageOf, verifier } from "../engine/verifier.ts";
import type { Texts } from "../state/work.ts";
import { Icon } from "../ui/Icon.tsx";
import { Warning } from "../ui/Warning.tsx";
import { ReplayResult } from "./ReplayResult.tsx";
import type { Replay, Script } from "./replay.ts";

type Asked = Texts & { dialect: Dialect };

interface Props {
  outcome: Outcome;
  parameters: Binding[];
  /** The texts that `outcome` is about, unless they have changed since. */
  asked: Asked | undefined;
  children: ComponentChildren;
}

/** PostgreSQL is fetched when this is first given a job. */
const postgres = new Thread<Script, null>(
  () => new Worker(new URL("./postgres.worker.ts", import.meta.url), { type: "module" }),
  async () => null,
);

export function Confirmation({ outcome, parameters, asked, children }: Props) {
  const state = useSignal<{ outcome: Outcome; replay?: Replay; failure?: string } | undefined>(undefined);
  const running = useRef<AbortController | undefined>(undefined);
  useEffect(() => () => running.current?.abort(), [outcome]);

  const confirm = async ({ schema, q1, q2, dialect }: Asked) => {
    running.current = new AbortController();
    const { signal } = running.current;
    state.value = { outcome };
    try {
      const statements = await verifier.call("split", [schema], signal);
      const tables = await verifier.call("outline", [schema, dialect], signal);
      const script: Script = { schema: statements, tables, inserts: outcome.sql, parameters, queries: [q1, q2] };
      state.value = { outcome, replay: (await postgres.run(script, signal)) as Replay };
    } catch (error) {
      if (!signal.aborted) state.value = { outcome, failure: messageOf(error) };
    }
  };

  const current = state.value?.outcome === outcome ? state.value : undefined;
  const busy = current !== undefined && !current.replay && !current.failure;
  return (
    <div class="confirmation">
      <div class="actions">
        <button
          type="button"
          class="button"
          aria-disabled={!asked || busy}
          onClick={() => asked && !busy && confirm(asked)}
        >
          <Icon name="database" />
          Confirm in PostgreSQL
        </button>
        {children}
      </div>
      <div role="status">
        {busy && <p>Running PostgreSQL in your browser. The first time, it downloads about 6 MB from this site…</p>}
        {current?.failure && <Warning text={current.failure} />}
        {current?.replay && <ReplayResult replay={current.replay} outcome={outcome} />}
      </div>
    </div>
  );
}
