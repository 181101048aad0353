// Makes npm/bagproof-VERSION.tgz from index.ts and the built module. Its name, version and licence are the crate's.

import { execSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const STAGE = "npm/bagproof";
const crate = readFileSync("../Cargo.toml", "utf8");

/** @param {string} key */
const fromCrate = (key) => JSON.parse(crate.match(new RegExp(`^${key} = (.*)$`, "m"))?.[1] ?? "");

const manifest = {
  ...Object.fromEntries(["name", "version", "description", "license", "keywords"].map((key) => [key, fromCrate(key)])),
  type: "module",
  sideEffects: false,
  engines: { node: ">=20.19" },
  types: "./package/index.d.ts",
  exports: {
    ".": { types: "./package/index.d.ts", default: "./package/index.js" },
    "./bagproof.wasm": "./wasm/bagproof_bg.wasm",
  },
};

rmSync("npm", { recursive: true, force: true });
execSync("tsc --project package", { stdio: "inherit" });
for (const file of ["wasm/bagproof.js", "wasm/bagproof_bg.wasm"]) cpSync(file, `${STAGE}/${file}`);
for (const file of readdirSync("..").filter((name) => name.startsWith("LICENSE")))
  cpSync(`../${file}`, `${STAGE}/${file}`);
cpSync("package/README.md", `${STAGE}/README.md`);
writeFileSync(`${STAGE}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`);
execSync("npm pack --silent --pack-destination ..", { cwd: STAGE, stdio: "inherit" });
rmSync(STAGE, { recursive: true });
