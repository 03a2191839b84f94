import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, type BuildOptions } from "esbuild";
import { DIST, PACKAGE, ROOT, STAGING, TASK_NAMES } from "../project.ts";
import { writeNotices } from "./notices.ts";

const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  target: "node20",
  // jsonc-parser's `main` loads its parts in a way that no bundler can follow.
  mainFields: ["module", "main"],
  // Less text to parse is a faster start. Names stay, for readable stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 400,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
} satisfies BuildOptions;

/** Each worker thread's code as a string, a `#workers/<name>` module. It then needs no file of its own wherever it is bundled. */
export async function bundleWorkers(): Promise<void> {
  mkdirSync(join(DIST, "workers"));
  for (const entry of readdirSync(join(ROOT, "shared"), { recursive: true, encoding: "utf8" }).filter((path) =>
    path.endsWith(".worker.ts"),
  )) {
    const { outputFiles } = await build({
      ...COMMON,
      entryPoints: [join(ROOT, "shared", entry)],
      format: "cjs",
      write: false,
    });
    writeFileSync(
      join(DIST, "workers", `${basename(entry, ".worker.ts")}.js`),
      `export default ${JSON.stringify(outputFiles[0]!.text)};\n`,
    );
  }
}

/** The commands and the library, sharing chunks that load when a command needs them. */
export async function bundleForNode(): Promise<void> {
  const commands = Object.keys(PACKAGE.bin).map((name) => ({ in: `shared/cli/bin/${name}.ts`, out: name }));
  const { metafile } = await build({
    ...COMMON,
    entryPoints: [...commands, { in: "shared/index.ts", out: "index" }],
    outdir: join(DIST, "node"),
    format: "esm",
    splitting: true,
    // Bundled CommonJS libraries call require() for Node's own modules.
    banner: {
      js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
    },
  });
  writeNotices(metafile, join(DIST, "node"));
}

/** One self-contained CommonJS file for each task, since the agent delivers only that task's folder. */
export async function bundleTasks(): Promise<void> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: TASK_NAMES.map((name) => ({ in: `tasks/${name}/main.ts`, out: `${name}/main` })),
    outdir: join(STAGING, "tasks"),
    format: "cjs",
  });
  writeNotices(metafile, STAGING);
}
