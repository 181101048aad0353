import { edit } from "../state/session.ts";
import { type Contents, databaseOf } from "./database.ts";
import { TableEditor } from "./TableEditor.tsx";

export function DatabaseEditor({ tables, parameters }: Contents) {
  const change = (part: Partial<Contents>) => edit({ database: databaseOf({ tables, parameters, ...part }) });
  return (
    <div class="database">
      {tables.map((table, index) => (
        <TableEditor
          key={`${index} ${table.name}`}
          table={table}
          onChange={(rows) => change({ tables: tables.with(index, { ...table, rows }) })}
        />
      ))}
      {parameters.map(({ name, value }, index) => (
        <label key={name} class="field">
          <span>
            Parameter <code>{name}</code> =
          </span>
          <input
            value={value}
            onInput={({ currentTarget }) =>
              change({ parameters: parameters.with(index, { name, value: currentTarget.value }) })
            }
          />
        </label>
      ))}
      {tables.length === 0 && <p>The queries read no table.</p>}
    </div>
  );
}
