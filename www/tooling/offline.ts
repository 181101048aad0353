import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Plugin } from "vite";

/** What the page and its verifier need. The rest is PostgreSQL, which is large and is kept only once it is asked for. */
const ESSENTIAL = /^assets\/(index-.*\.css|page-.*\.js|verifier\.worker-|bagproof_bg|.*\.woff2)/;

/** Emits the service worker, headed by the list of this build's files. */
export function offline(): Plugin {
  return {
    name: "offline",
    apply: "build",
    enforce: "post",
    config: () => ({ build: { rolldownOptions: { output: { entryFileNames: "assets/page-[hash].js" } } } }),
    generateBundle(_options, bundle) {
      const names = Object.keys(bundle).sort();
      const files = ["./", "icon.svg", ...names.filter((name) => ESSENTIAL.test(name))];
      const version = createHash("sha256").update(names.join()).digest("hex").slice(0, 12);
      const body = readFileSync(new URL("service-worker.js", import.meta.url), "utf8");
      const source = `const BUILD = ${JSON.stringify({ version, files })};\n${body}`;
      this.emitFile({ type: "asset", fileName: "service-worker.js", source });
    },
  };
}
