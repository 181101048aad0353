// The URL fragment, as docs/page.md specifies it. A link holds a question and never an answer.

import { deflateSync, Inflate, strToU8 } from "fflate";
import { BLANK, readWork, type Work } from "./work.ts";

const VERSION = 1;
/** The most that a link may inflate to. */
export const MAX_LINK_BYTES = 2_000_000;
/** Deflate expands at most a thousandfold, so a slice this long passes the cap by little. */
const SLICE_BYTES = 512;

export const VIEWS = ["playground", "lessons", "gallery", "workload"] as const;
export type View = (typeof VIEWS)[number];

export type Destination =
  | { kind: "view"; view: View }
  | { kind: "lesson" | "example"; id: string }
  | { kind: "work"; work: Work }
  | { kind: "broken"; message: string };

const DAMAGED = "This link is incomplete or damaged. It may have been cut short when it was copied; ask for it again.";
const NEWER =
  "This link was made by a newer version of bagproof. Reload the page, or open it on the site that made it.";
const TOO_LARGE = `This link holds more than ${MAX_LINK_BYTES / 1e6} MB of text, which is more than a link may carry.`;

function fields(fragment: string): URLSearchParams {
  const text = fragment.replace(/^#/, "");
  // Whoever writes a space as %20 means a plus by "+". Only form encoding means a space by it.
  return new URLSearchParams(/%20| /.test(text) ? text.replaceAll("+", "%2B") : text);
}

export function isEmbedded(fragment: string): boolean {
  return fields(fragment).has("embed");
}

export function readLink(fragment: string): Destination {
  const given = fields(fragment);
  if (given.has("v")) return readPacked(given.get("v") ?? "", given.get("z") ?? "");
  if (["schema", "q1", "q2"].some((name) => given.has(name))) return readPlain(given);
  for (const kind of ["lesson", "example"] as const) {
    const id = given.get(kind);
    if (id !== null) return { kind, id };
  }
  return { kind: "view", view: VIEWS.find((view) => view === given.get("view")) ?? "playground" };
}

function readPlain(given: URLSearchParams): Destination {
  const text = (name: string) => given.get(name) ?? "";
  const [schema, q1, q2] = [text("schema"), text("q1"), text("q2")];
  if (schema.length + q1.length + q2.length > MAX_LINK_BYTES) return { kind: "broken", message: TOO_LARGE };
  const options = { dialect: text("dialect"), semantics: text("semantics"), tab: text("tab"), step: +text("step") };
  return opened({ schema, q1, q2, ...options });
}

function readPacked(version: string, packed: string): Destination {
  if (Number(version) > VERSION) return { kind: "broken", message: NEWER };
  if (Number(version) !== VERSION) return { kind: "broken", message: DAMAGED };
  try {
    const json = inflate(fromBase64Url(packed));
    return json === undefined ? { kind: "broken", message: TOO_LARGE } : opened(JSON.parse(json));
  } catch {
    return { kind: "broken", message: DAMAGED };
  }
}

function opened(data: unknown): Destination {
  const work = readWork(data);
  return work ? { kind: "work", work } : { kind: "broken", message: DAMAGED };
}

/** Gives up, with undefined, as soon as the text passes the cap. */
function inflate(bytes: Uint8Array): string | undefined {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  let size = 0;
  const stream = new Inflate((chunk, last) => {
    size += chunk.length;
    text += decoder.decode(chunk, { stream: !last });
  });
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    stream.push(bytes.subarray(start, start + SLICE_BYTES), start + SLICE_BYTES >= bytes.length);
    if (size > MAX_LINK_BYTES) return undefined;
  }
  return text;
}

/** The fragment that opens `work`, or undefined if the work is too large for a link. */
export function writeLink(work: Work): string | undefined {
  const { schema, q1, q2, ...options } = work;
  const chosen = Object.entries(options).filter(([name, value]) => value !== BLANK[name as keyof Work]);
  const bytes = strToU8(JSON.stringify({ schema, q1, q2, ...Object.fromEntries(chosen) }));
  if (bytes.length > MAX_LINK_BYTES) return undefined;
  return `#v=${VERSION}&z=${toBase64Url(deflateSync(bytes, { level: 9 }))}`;
}

function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64Url(text: string): Uint8Array {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (character) => character.charCodeAt(0));
}
