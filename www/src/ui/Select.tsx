interface Props<Value extends string> {
  label: string;
  value: Value;
  /** What each value is called. */
  names: Record<Value, string>;
  onChange(value: Value): void;
}

export function Select<Value extends string>({ label, value, names, onChange }: Props<Value>) {
  return (
    <label class="field">
      {label}
      <select value={value} onChange={({ currentTarget }) => onChange(currentTarget.value as Value)}>
        {Object.entries<string>(names).map(([option, name]) => (
          <option key={option} value={option}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}
