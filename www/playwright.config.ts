import { defineConfig } from "@playwright/test";
import { launchOptions } from "./tooling/chromium.js";

export default defineConfig({
  testDir: "tests/browser",
  reporter: "list",
  forbidOnly: Boolean(process.env.CI),
  fullyParallel: true,
  workers: 2,
  // The limits only catch a hang. No test is about speed.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  use: { launchOptions, viewport: { width: 1400, height: 900 }, actionTimeout: 60_000 },
});
