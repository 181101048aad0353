// The verifier's thread: it is sent the compiled module once, and then one request at a time.

import * as wasm from "../../wasm/bagproof.js";
import type { Request } from "./calls.ts";
import { serve } from "./serve.ts";

const calls = { ...wasm };

serve<Request, WebAssembly.Module>(
  (module) => wasm.default({ module_or_path: module }),
  ({ name, args }, progress) => Reflect.apply(calls[name], undefined, [...args, progress]),
);
