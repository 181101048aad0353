import { useSignal } from "@preact/signals";
import { Badge } from "../ui/Badge.tsx";
import { Paged } from "../ui/Paged.tsx";
import { count } from "../ui/words.ts";
import { Member } from "./Member.tsx";
import { MARK_NAMES, marks } from "./marks.ts";
import type { Analysis } from "./state.ts";

interface Props {
  title: string;
  members: readonly number[];
  /** Whether the members are all equivalent, so that the first can stand for them. */
  uniform?: boolean;
  analysis: Analysis;
}

export function Group({ title, members, uniform = false, analysis }: Props) {
  const open = useSignal(false);
  const verdicts = [...new Set(members.flatMap((query) => marks.value[query]?.verdict ?? []))];
  return (
    <details
      class="group"
      onToggle={({ currentTarget }) => {
        open.value = currentTarget.open;
      }}
    >
      <summary>
        <span class="group-title">
          <strong>{title}</strong>{" "}
          {uniform ? `${members.length} equivalent queries` : count(members.length, "query", "queries")}
          {verdicts.map((verdict) => (
            <Badge key={verdict} verdict={verdict} text={MARK_NAMES[verdict]} />
          ))}
        </span>
        {uniform && !open.value && <code class="preview">{analysis.texts[members[0] ?? 0]}</code>}
      </summary>
      {open.value && (
        <Paged items={members} noun="queries">
          {(query) => <Member key={query} query={query} analysis={analysis} />}
        </Paged>
      )}
    </details>
  );
}
