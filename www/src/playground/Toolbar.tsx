import { adjust, openUnlinked, shelf, unshelve, work } from "../state/session.ts";
import { BLANK } from "../state/work.ts";
import { Checkbox } from "../ui/Checkbox.tsx";
import { Icon } from "../ui/Icon.tsx";
import { Select } from "../ui/Select.tsx";
import { DIALECT_NAMES } from "../ui/words.ts";

export function Toolbar() {
  const [earlier] = shelf.value;
  return (
    <div class="toolbar">
      <Select
        label="Dialect"
        value={work.value.dialect}
        names={DIALECT_NAMES}
        onChange={(dialect) => adjust({ dialect })}
      />
      <Checkbox
        label="Optional rules"
        explanation="Switch off to see how far the proof gets without the optional rewrite rules."
        checked={work.value.normalize}
        onChange={(normalize) => adjust({ normalize, step: 0 })}
      />
      <div class="actions">
        {earlier && (
          <button type="button" class="button" onClick={() => unshelve(earlier)}>
            <Icon name="undo" />
            My earlier work
          </button>
        )}
        <button type="button" class="button" onClick={() => openUnlinked(BLANK)}>
          <Icon name="plus" />
          New
        </button>
      </div>
    </div>
  );
}
