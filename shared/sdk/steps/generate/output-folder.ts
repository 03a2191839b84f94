// The output folder of an SDK that engsys-sdk.yml defines, which is its one package.
import { existsSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { errorCode, RunError } from "../../../base/diagnostics/index.ts";
import { ancestorsOf, isFolder, isWithin, pathFrom } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";

import type { SdkDefinition } from "../../config/index.ts";
import { isKeptByDefault } from "../../plan/index.ts";
import { isWithinAny, pathInCheckout } from "../packages/checkout-paths.ts";
import { describePackage } from "../packages/output-package.ts";
import type { Context } from "../run/step-context.ts";
import type { ListedPackage } from "../scripts/generate-output.ts";

/**
 * Runs `generate` on an output folder that holds only the files to keep, and puts those back afterwards. Files that git
 * ignores, such as installed tools, also stay: they could not be restored.
 */
export async function withEmptyOutput<T>(
  context: Context,
  definition: SdkDefinition,
  generate: () => Promise<T>,
): Promise<T> {
  const { sdk, snapshots } = context;
  const { output } = definition;
  const files = await snapshots.filesIn(pathInCheckout(sdk.root, output) || ".");
  // Before the first generation there is nothing to keep yet.
  if (files.length > 0) checkKeptPathsExist(context, definition, files);
  const kept = files.filter((path) => isKept(definition, path));
  const keptUnlessWritten = files.filter((path) => isKeptByDefault(definition, path));
  removeFiles(
    sdk.root,
    output,
    files.filter((path) => isGenerated(definition, path)),
  );
  try {
    return await generate();
  } finally {
    const lost = [...kept, ...keptUnlessWritten.filter((path) => !existsSync(join(sdk.root, path)))];
    if (lost.length > 0) await snapshots.putBack(lost);
  }
}

function isKept({ keep, nestedOutputs = [] }: SdkDefinition, path: string): boolean {
  return isWithinAny(keep, path) || isWithinAny(nestedOutputs, path);
}

function isGenerated(definition: SdkDefinition, path: string): boolean {
  return !isKept(definition, path) && !isKeptByDefault(definition, path);
}

function checkKeptPathsExist(
  { sdk, recorder }: Context,
  { output, keep }: SdkDefinition,
  files: readonly string[],
): void {
  for (const missing of keep.filter((path) => !existsSync(join(sdk.root, path)))) {
    const message = `"keep" names ${quote(missing)}, which does not exist. Its paths start at "output".`;
    // If the user wrote the path from the root by mistake, going on would delete the files that were meant.
    const asWritten = pathFrom(output, missing);
    if (files.some((path) => isWithin(asWritten, path))) throw new RunError(message);
    recorder.warnAndNote({ message });
  }
}

/** Removes the files, and the folders below `output` that this leaves empty. */
function removeFiles(root: string, output: string, files: readonly string[]): void {
  for (const path of files) rmSync(join(root, path), { force: true });
  const folders = new Set(files.flatMap(ancestorsOf).filter((folder) => folder !== output && isWithin(output, folder)));
  const deepestFirst = [...folders].sort((a, b) => b.length - a.length);
  for (const folder of deepestFirst) removeIfEmpty(join(root, folder));
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    const code = errorCode(error);
    if (code !== "ENOTEMPTY" && code !== "EEXIST") throw error;
  }
}

/** The output folder as a package, with the name and version of its manifest, if it has one. */
export async function describeOutputPackage(
  { sdk, state, snapshots }: Context,
  definition: SdkDefinition,
): Promise<ListedPackage> {
  const output = definition.output || ".";
  const files = await snapshots.filesIn(output);
  // Without this check, a generator that wrote elsewhere would have the whole package deleted on its branch.
  if (!files.some((path) => isGenerated(definition, path)) || !isFolder(join(sdk.root, output))) {
    throw new RunError(
      `generate wrote nothing to ${output} that git does not ignore. Have the command write to {output}.`,
    );
  }
  return { path: [output], ...describePackage(sdk.root, definition.output, state.sdkName) };
}
