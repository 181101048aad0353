import { CopyButton } from "../ui/CopyButton.tsx";

export function ShareField({ label, action, text }: { label: string; action: string; text: string }) {
  return (
    <div class="share-field">
      <label>
        {label}
        <input readOnly value={text} onFocus={({ currentTarget }) => currentTarget.select()} />
      </label>
      <CopyButton label={action} text={text} />
    </div>
  );
}
