// Rewrites the files that are derived from the commands' declarations. A test fails when one is stale.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { derivedFiles } from "./generate/derived-files.ts";
import { ROOT } from "./project.ts";

for (const [path, content] of derivedFiles()) writeFileSync(join(ROOT, path), content);
