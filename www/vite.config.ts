import { defineConfig } from "vitest/config";
import { contentSecurityPolicy } from "./tooling/content-security-policy.ts";
import { offline } from "./tooling/offline.ts";

export default defineConfig({
  base: "./",
  plugins: [contentSecurityPolicy(), offline()],
  // The policy forbids data: URLs, so nothing is inlined.
  build: { assetsInlineLimit: 0, modulePreload: { polyfill: false } },
  worker: { format: "es" },
  optimizeDeps: { exclude: ["@electric-sql/pglite"] },
  test: { include: ["tests/unit/*.test.ts"], testTimeout: 120_000 },
});
