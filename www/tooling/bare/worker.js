import start, { check } from "../../wasm/bagproof.js";

const started = start({ module_or_path: new URL("../../wasm/bagproof_bg.wasm", import.meta.url) });

/**
 * @param {import("../bare-module.js").Question} question
 * @returns {Promise<import("../bare-module.js").Measured>}
 */
async function measure({ schema, q1, q2, options }) {
  const { memory } = await started;
  const before = performance.now();
  const report = check(schema, q1, q2, options);
  const micros = Math.round((performance.now() - before) * 1000);
  return { json: JSON.stringify(report), micros, memory: memory.buffer.byteLength };
}

Object.assign(self, { measure });
