// Writes the one dist/*.vsix. Usage: npm run package -- [--publisher ID] [--extension-version X.Y.Z]
import { execFileSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { checkExtension } from "./package/check.ts";
import { stageExtension } from "./package/stage.ts";
import { DIST, STAGING } from "./project.ts";

const { values } = parseArgs({ options: { publisher: { type: "string" }, "extension-version": { type: "string" } } });
for (const file of readdirSync(DIST)) if (file.endsWith(".vsix")) rmSync(join(DIST, file));

try {
  const name = await stageExtension({ publisher: values.publisher, version: values["extension-version"] });
  const problems = checkExtension(STAGING);
  if (problems.length > 0) throw new Error(problems.join("\n"));

  const tfx = createRequire(import.meta.url).resolve("tfx-cli/_build/tfx-cli.js");
  const args = [
    "extension",
    "create",
    "--root",
    STAGING,
    "--manifest-globs",
    "vss-extension.json",
    "--no-prompt",
    "--json",
  ];
  execFileSync(process.execPath, [tfx, ...args, "--output-path", join(DIST, name)], { stdio: "pipe" });
  console.log(`dist/${name}`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
