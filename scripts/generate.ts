// Rewrites the files that are derived from the commands' declarations. A test fails when one is stale.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { derivedFiles } from "./generate/derived-files.ts";
import { publicNames, RECORD, recordedNames } from "./generate/public-names.ts";
import { ROOT } from "./project.ts";

for (const [path, content] of derivedFiles()) writeFileSync(join(ROOT, path), content);

// This record only grows, so that a name which disappears fails a test.
writeFileSync(RECORD, `${[...new Set([...recordedNames(), ...publicNames()])].sort().join("\n")}\n`);
