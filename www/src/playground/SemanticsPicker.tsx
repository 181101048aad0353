import { verdicts } from "../state/checks.ts";
import { adjust, work } from "../state/session.ts";
import { SEMANTICS } from "../state/work.ts";
import { Badge } from "../ui/Badge.tsx";
import { SEMANTICS_HINTS, SEMANTICS_NAMES } from "../ui/words.ts";

/** The verdict under each semantics, side by side. Choosing one brings up its evidence. */
export function SemanticsPicker() {
  return (
    <fieldset class="semantics">
      <legend class="unseen">Compare the results</legend>
      {SEMANTICS.map((semantics) => (
        <label key={semantics} data-semantics={semantics}>
          <input
            type="radio"
            name="semantics"
            checked={work.value.semantics === semantics}
            onChange={() => adjust({ semantics, step: 0, tab: null })}
          />
          <span class="semantics-name">
            <strong>{SEMANTICS_NAMES[semantics]}</strong>
            <small>{SEMANTICS_HINTS[semantics]}</small>
          </span>
          <Badge verdict={verdicts[semantics].value} />
        </label>
      ))}
    </fieldset>
  );
}
