import { Icon, type IconName } from "./Icon.tsx";

interface Props {
  icon: IconName;
  label: string;
  onClick(): void;
  /** The button stays focusable, so that the keyboard does not lose its place. */
  disabled?: boolean;
}

export function IconButton({ icon, label, onClick, disabled = false }: Props) {
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={label}
      aria-disabled={disabled}
      onClick={() => disabled || onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}
