import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build, type BuildOptions, type Metafile, type Plugin } from "esbuild";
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

/** jsonc-parser fills tables for its formatter as it loads, and we format nothing. */
const withoutJsonFormatter: Plugin = {
  name: "without-json-formatter",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/string-intern$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, `${path}.js`),
      sideEffects: false,
    })),
};

/** Each worker thread's code as a string, a `#workers/<name>` module. It then needs no file of its own wherever it is bundled. */
export async function bundleWorkers(): Promise<void> {
  mkdirSync(join(DIST, "workers"));
  const sources = readdirSync(join(ROOT, "shared"), { recursive: true, encoding: "utf8" });
  for (const source of sources.filter((path) => path.endsWith(".worker.ts"))) {
    const { outputFiles } = await build({
      ...COMMON,
      entryPoints: [join(ROOT, "shared", source)],
      format: "cjs",
      write: false,
    });
    writeFileSync(
      join(DIST, "workers", `${basename(source, ".worker.ts")}.js`),
      `export default ${JSON.stringify(outputFiles[0]!.text)};\n`,
    );
  }
}

/** The library as ES modules, and the commands as CommonJS, which Node starts faster. */
export async function bundleForNode(): Promise<void> {
  const outdir = join(DIST, "node");
  const library = await build({
    ...COMMON,
    entryPoints: ["shared/index.ts"],
    outdir,
    format: "esm",
    splitting: true,
    // Bundled CommonJS libraries call require() for Node's own modules.
    banner: {
      js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
    },
  });
  const bins = Object.keys(PACKAGE.bin).map((name) =>
    bundleProgram({ entryPoints: [`shared/hosts/cli/bin/${name}.ts`] }, join(outdir, `${name}.cjs`)),
  );
  const groups = readdirSync(join(ROOT, "shared/hosts/cli/groups")).map((file) => {
    const contents = `import commands from "./groups/${file}"; import { main } from "./main.ts"; export const run = (args) => main(commands, args);`;
    return bundleProgram(
      { stdin: { contents, resolveDir: join(ROOT, "shared/hosts/cli") } },
      join(outdir, "commands", file.replace(".ts", ".cjs")),
    );
  });
  writeNotices([library.metafile, ...(await Promise.all([...bins, ...groups])).flat()], outdir);
}

/** Each task is self-contained, since the agent delivers only that task's folder. */
export async function bundleTasks(): Promise<void> {
  const tasks = TASK_NAMES.map((name) =>
    bundleProgram({ entryPoints: [`tasks/${name}/main.ts`] }, join(STAGING, "tasks", name, "main.js")),
  );
  writeNotices((await Promise.all(tasks)).flat(), STAGING);
}

/**
 * One CommonJS file, with what it loads late in files beside it: OpenTelemetry, the covering search, and each library that a .cts file
 * requires. Node would otherwise spend longer scanning their text than a typical run takes.
 */
async function bundleProgram(input: Pick<BuildOptions, "entryPoints" | "stdin">, outfile: string): Promise<Metafile[]> {
  const lateSources = new Map<string, string>();
  const { metafile } = await build({
    ...COMMON,
    ...input,
    outfile,
    format: "cjs",
    plugins: [loadLate(lateSources), withoutJsonFormatter],
  });
  const code = readFileSync(outfile, "utf8");
  const lateMetafiles = [...lateSources]
    .filter(([file]) => code.includes(`/${file}`))
    .map(async ([file, source]) => {
      const late = await bundleLateSource(source);
      writeFileSync(join(dirname(outfile), file), late.contents);
      return late.metafile;
    });
  return [metafile, ...(await Promise.all(lateMetafiles))];
}

/** Leaves what is loaded late out of a bundle, and records in `lateSources` the source of each file that it now needs. */
function loadLate(lateSources: Map<string, string>): Plugin {
  return {
    name: "load-late",
    setup(bundler) {
      const setApart = (name: string, source: string): { path: string; external: true } => {
        lateSources.set(`${name}.bundle.cjs`, source);
        return { path: `./${name}.bundle.cjs`, external: true };
      };
      bundler.onLoad({ filter: /load-search\.ts$/ }, () => ({
        contents: 'export default () => require("./search/index.ts");',
      }));
      bundler.onResolve({ filter: /(open-telemetry|search\/index)\.ts$/ }, ({ path, resolveDir }) =>
        setApart(path.endsWith("index.ts") ? "search" : "tracing", join(resolveDir, path)),
      );
      bundler.onResolve({ filter: /runs-client\.ts$/ }, ({ path, resolveDir }) =>
        setApart("runs", join(resolveDir, path)),
      );
      bundler.onResolve({ filter: /^[\w@]/ }, ({ path, importer }) =>
        importer.endsWith(".cts") && !path.startsWith("node:") ? setApart(basename(path, ".js"), path) : undefined,
      );
    },
  };
}

interface LateBundle {
  readonly contents: Uint8Array;
  readonly metafile: Metafile;
}

const lateBundles = new Map<string, Promise<LateBundle>>();

/** Bundles a source once, however many programs load it. */
function bundleLateSource(source: string): Promise<LateBundle> {
  const started = lateBundles.get(source);
  if (started) return started;
  // import() finds a CommonJS file's names only when the bundler has listed them.
  const name = JSON.stringify(source);
  const contents = source.endsWith(".ts") ? `export * from ${name};` : `module.exports = require(${name});`;
  const bundle = build({ ...COMMON, stdin: { contents, resolveDir: ROOT }, format: "cjs", write: false }).then(
    ({ outputFiles, metafile }) => ({ contents: outputFiles[0]!.contents, metafile }),
  );
  lateBundles.set(source, bundle);
  return bundle;
}
