import { defineConfig } from "vitest/config";
import { contentSecurityPolicy } from "./tooling/content-security-policy.ts";
import { offline } from "./tooling/offline.ts";

export default defineConfig({
  base: "./",
  plugins: [contentSecurityPolicy(), offline()],
  build: {
    // The policy forbids data: URLs, so nothing is inlined.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    // For older browsers light-dark() would be rewritten to follow the system alone, and not the theme switch.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
  },
  worker: { format: "es" },
  optimizeDeps: { exclude: ["@electric-sql/pglite"] },
  test: { include: ["tests/unit/*.test.ts"], testTimeout: 120_000 },
});
