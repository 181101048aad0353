import { useSignal } from "@preact/signals";
import { Icon } from "./Icon.tsx";

const FEEDBACK_MS = 2000;

/** The older way still works where the clipboard API is withheld: over plain HTTP, and in most iframes. */
function copyByCommand(text: string): boolean {
  const supply = (event: ClipboardEvent) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", supply);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", supply);
  return copied;
}

export function CopyButton({ label, text }: { label: string; text: string }) {
  const feedback = useSignal<string | undefined>(undefined);
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      feedback.value = "Copied";
    } catch {
      feedback.value = copyByCommand(text) ? "Copied" : "The browser forbids copying";
    }
    setTimeout(() => {
      feedback.value = undefined;
    }, FEEDBACK_MS);
  };
  return (
    <button type="button" class="button" onClick={copy}>
      <Icon name="copy" />
      <span aria-live="polite">{feedback.value ?? label}</span>
    </button>
  );
}
