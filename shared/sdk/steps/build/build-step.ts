import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import { childOf, isFile, isFolder, nameOf } from "../../../base/files/index.ts";
import { listFolder, walk } from "../../../repository/packages/index.ts";
import { languageOf, type Script } from "../../config/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import { quote } from "../../../base/text/index.ts";
import { isSameFailure, markInherited, offTheRecord } from "../packages/compare-with-base.ts";
import type { Context } from "../run/step-context.ts";
import { forEachPackage, pathArguments, showTree } from "../packages/for-each-package.ts";
import { serveLinks } from "./artifact-links.ts";
import { pathInCheckout } from "../packages/resolve-packages.ts";
import { matching, runScript } from "../scripts/run-script.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";

/** Runs the build script for each package, and stages its artifacts. */
export async function build(context: Context): Promise<void> {
  const { config, state, work, transcript } = context;
  const script = state.settings.skipBuild ? undefined : config.build;
  if (config.hasForeignBuild)
    await transcript.write('buildScript has a "command" and no "path", so it belongs to another tool and is skipped.');
  rmSync(join(work.out, OUT_FILES.staged), { recursive: true, force: true });
  await forEachPackage(context, {
    step: "build",
    files: script ? "writes" : "reads",
    parallel: state.settings.parallel,
    run: async (own, item) =>
      !script || (await runScript(own, script, pathArguments(item))) ? stageArtifacts(own, item) : {},
  });
  if (script) await findInherited(context, script);
}

/** With compareWithBase, a package that failed is built once more, from the code that the base commit gives. */
async function findInherited(context: Context, script: Script): Promise<void> {
  const { state, worktree, transcript } = context;
  const before = state.worktree;
  for (const item of state.packages) {
    const [record, tree] = [item.steps.build, state.baseTrees?.[item.pass]];
    if (!record?.errors.length || !tree) continue;
    await showTree(context, tree);
    await transcript.write(`Building ${item.name} as the base commit gives it.`);
    const own = offTheRecord(context);
    state.worktree = undefined;
    await own.recorder.attempt(() => runScript(own, script, pathArguments(item)));
    state.worktree = await worktree.snapshot();
    if (isSameFailure(context, record, own.recorder.record)) markInherited(record, context, item.name);
  }
  if (before) await showTree(context, before);
}

/** The package's folder among the staged artifacts, without what Windows forbids in a name. */
export function stagedName({ name }: PackageState): string {
  return name.replace(/[:*?"<>|]/g, "_");
}

function stageArtifacts(context: Context, item: PackageState): PackageFacts {
  const { sdk, work, state } = context;
  const artifactPaths = [...new Set([...item.listedArtifacts, ...searchArtifacts(context, item)])];
  const folder = childOf(OUT_FILES.staged, stagedName(item));
  const staged = new Map<string, string>();
  // Go lists source folders as its artifacts.
  const toStage = new Set(
    [...(languageOf(state.sdkName) === "Go" ? [] : artifactPaths), item.listedApiView ?? []].flat(),
  );
  for (const path of toStage) {
    // The build may have made a link since the path was first checked.
    const source = join(sdk.root, pathInCheckout(sdk.root, path));
    if (!isFile(source)) throw new RunError(`The artifact ${quote(path)} is not a file after the build.`);
    const isTaken = [...staged.keys()].some((other) => nameOf(other).toLowerCase() === nameOf(path).toLowerCase());
    const target = childOf(folder, isTaken ? `${staged.size + 1}/${nameOf(path)}` : nameOf(path));
    mkdirSync(dirname(join(work.out, target)), { recursive: true });
    copyFileSync(source, join(work.out, target));
    staged.set(path, target);
  }
  serveLinks(context, item, [...staged.values()]);
  return {
    artifactPaths,
    stagedFolder: staged.size > 0 ? folder : undefined,
    apiViewArtifact: staged.get(item.listedApiView ?? ""),
  };
}

function searchArtifacts({ config, sdk, recorder }: Context, item: PackageState): string[] {
  if (!config.artifactSearch) return [];
  const { regex, folder } = config.artifactSearch;
  if (folder !== undefined && !isFolder(join(sdk.root, folder)))
    recorder.caution({ message: `The searchFolder ${quote(folder)} does not exist.` });
  return [...item.paths, ...(folder === undefined ? [] : [folder])].flatMap((start) => {
    if (isFile(join(sdk.root, pathInCheckout(sdk.root, start))))
      return matching([nameOf(start)], regex).map(() => start);
    const folders = walk(
      start,
      (path) => listFolder(sdk.root, path),
      (_, name) => name !== "node_modules",
    );
    return [...folders].flatMap(({ path, files }) => matching(files, regex).map((name) => childOf(path, name)));
  });
}
