import { effect } from "@preact/signals";
import { stored } from "./storage.ts";

/** Null follows the system. */
const chosen = stored<"light" | "dark" | null>("theme", null, (data) =>
  data === "light" || data === "dark" ? data : undefined,
);

effect(() => {
  document.documentElement.style.colorScheme = chosen.value ?? "";
});

export function toggleTheme(): void {
  const dark = chosen.value ? chosen.value === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  chosen.value = dark ? "light" : "dark";
}
