// Builds the command and the library into dist/node, with their types in dist/types.
import { spawn } from "node:child_process";
import { once } from "node:events";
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
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const types = spawn(process.execPath, [tsc, "--project", join(ROOT, "tsconfig.types.json")], { stdio: "inherit" });
await Promise.all([bundleForNode(), once(types, "exit")]);
process.exitCode = types.exitCode ?? 1;
