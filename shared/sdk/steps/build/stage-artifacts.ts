import { copyFileSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import { childOf, isFile, isFolder, nameOf } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import { listFolder, walk } from "../../../repository/packages/index.ts";
import { type FileSearch, inferLanguage } from "../../config/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import { pathInCheckout } from "../packages/checkout-paths.ts";
import { stagedName } from "../packages/package-state.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { filterLines } from "../scripts/filter-lines.ts";
import { copyToLinkedPaths } from "./artifact-links.ts";

/** Copies a package's artifacts, listed or found by search, into its folder in out/stagedArtifacts. */
export function stageArtifacts(context: Context, item: PackageState): PackageFacts {
  const { listedArtifacts, listedApiView } = item;
  const artifactPaths = [...new Set([...listedArtifacts, ...searchArtifacts(context, item)])];
  // The Go SDK's script lists source folders as its artifacts, and those are not staged.
  const toStage = new Set(inferLanguage(context.state.sdkName) === "Go" ? [] : artifactPaths);
  if (listedApiView !== undefined) toStage.add(listedApiView);

  const folder = childOf(OUT_FILES.staged, stagedName(item));
  const staged = copyArtifacts(context, toStage, folder);
  copyToLinkedPaths(context, item, [...staged.values()]);
  return {
    artifactPaths,
    stagedFolder: staged.size > 0 ? folder : undefined,
    apiViewArtifact: listedApiView && staged.get(listedApiView),
  };
}

/** Returns, for each path from the SDK's root, the path of its copy from out/. */
function copyArtifacts({ sdk, work }: Context, paths: Iterable<string>, folder: string): Map<string, string> {
  const staged = new Map<string, string>();
  const takenNames = new Set<string>();
  for (const path of paths) {
    // The build may have made a link since the path was first checked.
    const source = join(sdk.root, pathInCheckout(sdk.root, path));
    if (!isFile(source)) throw new RunError(`The artifact ${quote(path)} is not a file after the build.`);
    // A second file of the same name, in any letter case, goes into a numbered folder.
    const name = nameOf(path);
    const target = childOf(folder, takenNames.has(name.toLowerCase()) ? `${staged.size + 1}/${name}` : name);
    mkdirSync(dirname(join(work.out, target)), { recursive: true });
    copyFileSync(source, join(work.out, target));
    staged.set(path, target);
    takenNames.add(name.toLowerCase());
  }
  return staged;
}

function searchArtifacts({ config, sdk, recorder }: Context, item: PackageState): string[] {
  const search = config.artifactSearch;
  if (!search) return [];
  const starts = [...item.paths];
  if (search.folder !== undefined) {
    starts.push(search.folder);
    if (!isFolder(join(sdk.root, search.folder)))
      recorder.warnAndNote({ message: `The searchFolder ${quote(search.folder)} does not exist.` });
  }
  return starts.flatMap((start) => findMatchingFiles(sdk.root, start, search));
}

/** `start` is a file, or a folder that is searched to any depth. */
function findMatchingFiles(root: string, start: string, { regex }: FileSearch): string[] {
  if (isFile(join(root, pathInCheckout(root, start))))
    return filterLines([nameOf(start)], regex).length > 0 ? [start] : [];
  const folders = walk(
    start,
    (path) => listFolder(root, path),
    (_, name) => name !== "node_modules",
  );
  return [...folders].flatMap(({ path, files }) => filterLines(files, regex).map((name) => childOf(path, name)));
}
