import { useComputed } from "@preact/signals";
import { Pane } from "../editor/Pane.tsx";
import { problemIn } from "../editor/problem.ts";
import { Select } from "../ui/Select.tsx";
import { Warning } from "../ui/Warning.tsx";
import { DIALECT_NAMES, SEMANTICS_NAMES, sentence } from "../ui/words.ts";
import { Findings } from "./Findings.tsx";
import { badReference } from "./marks.ts";
import { analysis, change, progress, workload } from "./state.ts";

export function Workload() {
  const { schema, reference, queries, dialect, semantics } = workload.value;
  const { answer, failure, fresh } = analysis.value;
  const problem = useComputed(() => problemIn("q1", badReference.value));
  return (
    <div class="workbench workload">
      <section class="intro" aria-label="Workload">
        <h2>Sort many queries into a few classes</h2>
        <p>
          Drop a file of queries on the editor, or a file for each student. Every query in a class is proved equivalent.
          With a reference query, each one is also marked.
        </p>
        {!fresh && (
          <label class="progress">
            {progress.value ? sentence(progress.value.stage) : "Reading the queries."}
            <progress value={progress.value?.done} max={progress.value?.total} />
          </label>
        )}
        {fresh && failure && <Warning text={failure} />}
        {badReference.value && <Warning text={`The reference has an error: ${badReference.value.reason}`} />}
      </section>
      <div class="editors">
        <Pane
          name="schema"
          label="Schema"
          hint="CREATE TABLE …, or drop a dump here"
          text={schema}
          onChange={(text) => change({ schema: text })}
        />
        <Pane
          name="q1"
          label="Reference"
          hint="Optional: the right answer"
          text={reference}
          problem={problem.value}
          onChange={(text) => change({ reference: text })}
        />
        <Pane
          name="q2"
          label="Queries"
          hint="Queries that each end in a semicolon, or drop files here"
          many
          text={queries}
          onChange={(text) => change({ queries: text })}
        />
        <div class="toolbar">
          <Select label="Dialect" value={dialect} names={DIALECT_NAMES} onChange={(to) => change({ dialect: to })} />
          <Select
            label="Compare"
            value={semantics}
            names={SEMANTICS_NAMES}
            onChange={(to) => change({ semantics: to })}
          />
        </div>
      </div>
      {answer && <Findings analysis={answer} fresh={fresh} />}
    </div>
  );
}
