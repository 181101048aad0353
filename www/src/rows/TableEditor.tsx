import type { Heading, TableRows } from "../engine/generated.ts";
import { IconButton } from "../ui/IconButton.tsx";
import { Scroller } from "../ui/Scroller.tsx";

type Row = TableRows["rows"][number];

const STARTERS: [RegExp, string][] = [
  [/^(smallint|integer|bigint|numeric|real|double)/, "1"],
  [/char|text/, "a"],
  [/^(date|timestamp)/, "2024-01-01"],
  [/^boolean/, "true"],
];

function starter({ type }: Heading): string | null {
  return STARTERS.find(([pattern]) => pattern.test(type))?.[1] ?? null;
}

/** The last row again, with its leading whole number raised, since that is most often the key. */
function nextRow({ columns, rows }: TableRows): Row {
  const last = rows.at(-1);
  if (!last) return columns.map(starter);
  const leading = rows.map(([cell]) => cell ?? "");
  const counts = leading.every((cell) => /^-?\d{1,9}$/.test(cell));
  return counts ? last.with(0, `${Math.max(...leading.map(Number)) + 1}`) : last;
}

export function TableEditor({ table, onChange }: { table: TableRows; onChange(rows: Row[]): void }) {
  const { name, columns, rows } = table;
  return (
    <div class="table-editor">
      <header>
        <h4>{name}</h4>
        {rows.length === 0 && <span>is empty</span>}
        <IconButton icon="plus" label={`Add a row to ${name}`} onClick={() => onChange([...rows, nextRow(table)])} />
      </header>
      <Scroller label={`Table ${name}`}>
        <table>
          <thead>
            <tr>
              {columns.map((column) => (
                <th key={column.name} scope="col" title={column.type}>
                  {column.name}
                </th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                {row.map((cell, position) => (
                  <td key={position}>
                    <input
                      aria-label={`${name}.${columns[position]?.name}, row ${index + 1}`}
                      data-null={cell === null}
                      value={cell ?? "NULL"}
                      size={Math.min(Math.max(cell?.length ?? 0, 4), 28)}
                      spellcheck={false}
                      autocapitalize="off"
                      onInput={({ currentTarget: { value } }) =>
                        onChange(rows.with(index, row.with(position, /^null$/i.test(value) ? null : value)))
                      }
                    />
                  </td>
                ))}
                <td>
                  <IconButton
                    icon="close"
                    label={`Delete row ${index + 1} of ${name}`}
                    onClick={() => onChange(rows.toSpliced(index, 1))}
                  />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
    </div>
  );
}
