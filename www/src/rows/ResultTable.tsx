import type { Rows } from "../engine/generated.ts";
import { Scroller } from "../ui/Scroller.tsx";
import { count } from "../ui/words.ts";

export const MAX_ROWS = 200;

interface Props {
  label: string;
  result: Rows;
  /** A number for each row, the same for equal rows. With it, each row shows its multiplicity. */
  classes?: readonly number[];
  /** The rows that have a partner. */
  paired?: ReadonlySet<number> | undefined;
}

export function ResultTable({ label, result: { columns, rows }, classes, paired }: Props) {
  const copies = (row: number, end?: number) => classes?.slice(0, end).filter((kind) => kind === classes[row]).length;
  return (
    <Scroller label={label}>
      <table>
        <thead>
          <tr>
            {columns.map(({ name, type }, position) => (
              <th key={position} scope="col" title={type}>
                {name}
              </th>
            ))}
            {classes && (
              <th scope="col" class="copies">
                copies
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, MAX_ROWS).map((row, index) => (
            <tr key={index} data-lone={paired?.has(index) === false}>
              {row.map((cell, position) => (
                <td key={position} data-null={cell === null}>
                  {cell ?? "NULL"}
                </td>
              ))}
              {classes && (
                <td class="copies">
                  {paired?.has(index) === false && <span class="lone">no partner</span>} {copies(index, index + 1)} of{" "}
                  {copies(index)}
                </td>
              )}
            </tr>
          ))}
          {(rows.length === 0 || rows.length > MAX_ROWS) && (
            <tr>
              <td colSpan={columns.length + (classes ? 1 : 0)} data-null="true">
                {rows.length === 0 ? "no rows" : `and ${count(rows.length - MAX_ROWS, "more row")}`}
              </td>
            </tr>
          )}
        </tbody>
      </table>
    </Scroller>
  );
}
