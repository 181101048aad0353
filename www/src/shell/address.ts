import { writeLink } from "../state/link.ts";
import type { Work } from "../state/work.ts";

/** The whole URL that opens `work` on this site, or undefined if the work is too large for a link. */
export function addressOf(work: Work): string | undefined {
  const fragment = writeLink(work);
  return fragment && new URL(fragment, location.origin + location.pathname).href;
}
