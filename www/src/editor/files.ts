// Reading the user's files. The verifier decodes them, so that the page and the command read the same bytes alike.

import { verifier } from "../engine/verifier.ts";
import { withUnixLines } from "../state/work.ts";

const MAX_FILE_BYTES = 50_000_000;
const FILE_HEADING = "-- file: ";

async function readFile(file: File): Promise<string> {
  if (file.size > MAX_FILE_BYTES) {
    throw new Error(`${file.name} is larger than ${MAX_FILE_BYTES / 1e6} MB. Dump the schema without its data.`);
  }
  return withUnixLines(await verifier.call("decode", [new Uint8Array(await file.arrayBuffer())]));
}

/** Several files become one text, in which each is headed by its name and ends its last statement. */
export async function readFiles(files: readonly File[]): Promise<string> {
  const sorted = files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const texts = await Promise.all(sorted.map(readFile));
  if (texts.length === 1) return texts.join("");
  const named = (text: string, index: number) => {
    const ended = /^(?:(?!--).)*;$/.test(text.trimEnd().split("\n").at(-1) ?? "");
    return `${FILE_HEADING}${sorted[index]?.name.replace(/\s/g, " ")}\n${text.trimEnd()}${ended ? "" : "\n;"}\n`;
  };
  return texts.map(named).join("\n");
}

/** For each line of a text that `readFiles` made of several files, the name of its file. */
export function fileOfEachLine(text: string): (string | undefined)[] {
  let file: string | undefined;
  return text.split("\n").map((line) => {
    if (line.startsWith(FILE_HEADING)) file = line.slice(FILE_HEADING.length);
    return file;
  });
}
