import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv, type Schema } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { DIST, readJson, ROOT } from "../project.ts";

/** Compiling a schema when a task starts would double its run time, so each becomes a `#validators/<name>` module. */
export function compileSchemas(): void {
  mkdirSync(join(DIST, "validators"), { recursive: true });
  for (const file of readdirSync(join(ROOT, "schemas"))) {
    const ajv = new Ajv({
      code: { source: true, esm: true },
      verbose: true,
      allowUnionTypes: true,
      ownProperties: true,
      strictNumbers: false,
    });
    const code = standalone.default(ajv, ajv.compile(readJson(ROOT, "schemas", file) as Schema));
    if (code.includes("require("))
      throw new Error(`schemas/${file} uses a keyword that needs ajv at run time, such as minLength.`);
    writeFileSync(join(DIST, "validators", file.replace(".schema.json", ".js")), code);
  }
}
