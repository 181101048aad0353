import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

function findBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found)
    throw new Error("Chromium is not on the PATH. Run ./build.sh test to install it, or set CHROMIUM to its path.");
  return found;
}

/** Playwright's options for the machine's own browser. */
export const launchOptions = { executablePath: process.env.CHROMIUM || findBrowser() };
