// Builds the command and the library into dist/node, with their types in dist/types.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { bundleForNode, bundleWorkers } from "./build/bundle.ts";
import { compileSchemas } from "./build/validators.ts";
import { DIST, ROOT } from "./project.ts";

for (const folder of ["validators", "workers", "node", "types"])
  rmSync(join(DIST, folder), { recursive: true, force: true });
compileSchemas();
await bundleWorkers();
await bundleForNode();
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--project", join(ROOT, "tsconfig.types.json")], { stdio: "inherit" });
