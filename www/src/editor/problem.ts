import type { Input, Report } from "../engine/generated.ts";
import type { Problem } from "./Editor.tsx";

/** What the report has to say about a stretch of one of its three texts. */
export function problemIn(
  input: Input,
  report: Pick<Report, "verdict" | "reason" | "place"> | undefined,
): Problem | undefined {
  if (!report?.reason || report.place?.input !== input) return undefined;
  return {
    span: report.place.span,
    message: report.reason,
    severity: report.verdict === "error" ? "error" : "warning",
  };
}
