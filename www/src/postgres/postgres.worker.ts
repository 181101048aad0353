import { PGlite } from "@electric-sql/pglite";
import { serve } from "../engine/serve.ts";
import { replay, type Script } from "./replay.ts";

const postgres = new PGlite();

serve<Script, null>(
  () => postgres.waitReady,
  (script) => replay(postgres, script),
);
