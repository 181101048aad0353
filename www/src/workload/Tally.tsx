import type { Verdict } from "../engine/generated.ts";
import { Badge } from "../ui/Badge.tsx";
import { MARK_NAMES, marks } from "./marks.ts";

export function Tally({ total }: { total: number }) {
  const left = total - marks.value.length;
  return (
    <p class="tally">
      Against the reference:
      {(Object.keys(MARK_NAMES) as Verdict[]).map((verdict) => {
        const amount = marks.value.filter((mark) => mark.verdict === verdict).length;
        return (
          amount > 0 && (
            <Badge key={verdict} verdict={verdict} text={`${amount} ${MARK_NAMES[verdict].toLowerCase()}`} />
          )
        );
      })}
      {left > 0 && <Badge verdict={undefined} text={`${left} to go`} />}
    </p>
  );
}
