interface Props {
  label: string;
  explanation: string;
  checked: boolean;
  onChange(checked: boolean): void;
}

export function Checkbox({ label, explanation, checked, onChange }: Props) {
  return (
    <label class="field" title={explanation}>
      <input type="checkbox" checked={checked} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {label}
    </label>
  );
}
