// Where a formula may best be broken into lines.

/** Quoted text, a bracket, or a place between two conditions or two columns. */
const MARK = /'[^']*'|[(){}]|(?<=,) | (?=and |or )/g;

/** Splits a line between its outermost conditions and columns. The pieces join up again with a space between each. */
export function phrasesOf(line: string): string[] {
  const phrases: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: mark, index } of line.matchAll(MARK)) {
    if ("({".includes(mark)) depth += 1;
    else if (")}".includes(mark)) depth -= 1;
    else if (mark === " " && depth === 0) {
      phrases.push(line.slice(start, index));
      start = index + 1;
    }
  }
  return [...phrases, line.slice(start)];
}
