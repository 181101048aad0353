// The npm package, installed from its tarball into a project outside the checkout.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test as base, expect } from "@playwright/test";
import { host } from "../../tooling/static-host.js";
import { PET } from "./fixtures.ts";

interface Project {
  folder: string;
  write(file: string, text: string): void;
  run(command: string, ...args: string[]): string;
}

const test = base.extend<{ project: Project }>({
  project: async ({ browserName: _ }, use) => {
    const folder = mkdtempSync(join(tmpdir(), "bagproof-package-"));
    const project: Project = {
      folder,
      write: (file, text) => writeFileSync(join(folder, file), text),
      run: (command, ...args) =>
        execFileSync(command, args, { cwd: folder, encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0" } }),
    };
    project.write("package.json", '{ "type": "module" }');
    project.run("npm", "install", "--offline", ...readdirSync("npm").map((tarball) => resolve("npm", tarball)));
    await use(project);
    rmSync(folder, { recursive: true });
  },
});

const PAIR = JSON.stringify([PET, "SELECT DISTINCT kind FROM pet", "SELECT kind FROM pet"]).slice(1, -1);

test("it checks a pair in Node, with types, and exports nothing else", async ({ project }) => {
  project.write(
    "main.ts",
    `import * as bagproof from "bagproof";
     const bags: bagproof.Report = await bagproof.check(${PAIR});
     const sets = await bagproof.check(${PAIR}, { semantics: "set", dialect: undefined });
     // @ts-expect-error
     const wrong = await bagproof.check(${PAIR}, { semantics: "list" }).catch((error) => error.name);
     // @ts-expect-error
     const missing = await bagproof.check("").catch((error) => error.name);
     const invalid = await bagproof.check("", "SELECT (", "SELECT 1");
     const rows: number | undefined = bags.counterexample?.tables[0]?.rows.length;
     console.log(bags.verdict, rows, sets.verdict, wrong, missing, invalid.verdict, Object.keys(bagproof).join());`,
  );
  project.run(resolve("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "--target", "es2022", "main.ts");
  expect(project.run("node", "main.js").trim()).toBe("different 2 equivalent TypeError TypeError error check,load");
});

test("it checks a pair in a bundled page", async ({ project, page }) => {
  project.write("index.html", '<!doctype html><body><script type="module" src="./main.js"></script>');
  project.write(
    "main.js",
    `import { check } from "bagproof"; document.body.textContent = (await check(${PAIR})).verdict;`,
  );
  project.run(resolve("node_modules/.bin/vite"), "build", "--base", "./");
  const site = await host(join(project.folder, "dist"));
  await page.goto(site.url);
  await expect(page.locator("body")).toHaveText("different");
  site.close();
});
