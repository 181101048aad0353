import type { Report } from "../engine/generated.ts";
import { check, question } from "../state/checks.ts";
import { Icon } from "../ui/Icon.tsx";
import { download } from "./download.ts";
import { markdownOf } from "./markdown.ts";

export function Exports({ report }: { report: Report }) {
  const texts = check.value.fresh ? question.value : undefined;
  const json = () => download("bagproof.json", "application/json", `${JSON.stringify(report, null, 2)}\n`);
  const markdown = () => texts && download("bagproof.md", "text/markdown", markdownOf(texts, report));
  return (
    <div class="actions">
      {Object.entries({ Markdown: markdown, JSON: json }).map(([format, save]) => (
        <button
          key={format}
          type="button"
          class="button quiet"
          aria-label={`Save the report as ${format}`}
          disabled={!texts}
          onClick={save}
        >
          <Icon name="download" />
          {format}
        </button>
      ))}
    </div>
  );
}
