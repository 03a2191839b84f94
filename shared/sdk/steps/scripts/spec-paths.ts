// Where the commands of engsys-sdk.yml find `{spec}` and `{baseSpec}`. Neither path says anything of the agent.
import { cpSync, existsSync, lstatSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { isFolder, relativeInside } from "../../../base/files/index.ts";
import { checkoutAround, checkOutFiles, Git } from "../../../repository/git/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import { SdkInputs } from "../../plan/index.ts";
import type { Spec } from "../run/run-state.ts";
import type { ScriptContext } from "../run/step-context.ts";

/** It lies inside the SDK's checkout, so that a compiler finds the libraries that init installed there. */
const COPIES = ".engsys";

/** The spec folder's path from the top of its checkout. */
export function findSpecPrefix({ folder }: Spec): string {
  return relativeInside(checkoutAround(folder) ?? folder, realpathSync(folder)) ?? "";
}

/** Whether the SDK's checkout is one of the spec's repository, with the change's spec at its usual path. */
export function holdsSpec({ sdk, state }: Pick<ScriptContext, "sdk" | "state">): boolean {
  const isSpecCheckout = state.spec !== undefined && sdk.root === checkoutAround(state.spec.folder);
  return sdk.definition !== undefined && sdk.definition.repository === undefined && (sdk.isOurClone || isSpecCheckout);
}

/** The commit that an API is compared with: that of the last release after a merge, and otherwise the change's base. */
export const findBaseCommit = (spec: Spec): string => (spec.isMerged && spec.releasedCommit) || spec.baseCommit;

/** Runs `action` with the paths of both specs. Those that `isUsed` picks are copied into the checkout meanwhile. */
export async function withSpecPaths<T>(
  context: ScriptContext,
  definition: SdkDefinition,
  isUsed: (placeholder: string) => boolean,
  action: (paths: { spec: string; baseSpec: string }) => Promise<T>,
): Promise<T> {
  const { spec, sdk, state, host, tempFolder } = context;
  const prefix = findSpecPrefix(spec);
  const specRoot = holdsSpec(context) ? prefix : `${COPIES}/spec`;
  const removeCopies = (): void => rmSync(join(sdk.root, COPIES), { recursive: true, force: true });
  const needsSpec = isUsed("{spec}") && !holdsSpec(context);
  const needsBase = isUsed("{baseSpec}");
  try {
    if (needsSpec || needsBase) removeCopies();
    if (needsSpec) await copySpec(context, definition, join(sdk.root, specRoot));
    if (needsBase) {
      const git = new Git(checkoutAround(spec.folder) ?? spec.folder, host.env, host.cancellation());
      await checkOutFiles(git, join(tempFolder, "base.index"), findBaseCommit(spec), join(sdk.root, COPIES, "base"));
    }
    const baseSpec = (state.change?.baseDefinition ?? definition).spec;
    return await action({
      spec: toArgument(specRoot, definition.spec),
      baseSpec: toArgument(COPIES, "base", prefix, baseSpec),
    });
  } finally {
    if (needsSpec || needsBase) removeCopies();
  }
}

function toArgument(...parts: readonly string[]): string {
  const joined = parts.filter(Boolean).join("/") || ".";
  return joined.startsWith("-") ? `./${joined}` : joined;
}

/** Copies the root's files, and each top folder that holds a part of the spec: a generator may read its neighbours. */
async function copySpec({ spec, host }: ScriptContext, definition: SdkDefinition, target: string): Promise<void> {
  const inputs = [...new SdkInputs(definition, spec.folder).reached, ...definition.watch];
  const topFolders = new Set(inputs.map((path) => path.split("/")[0]));
  const git = new Git(spec.folder, host.env, host.cancellation());
  const listed = await git.list(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  const neighbours = listed.filter(
    (path) => !path.includes("/") || topFolders.has("") || topFolders.has(path.split("/")[0]),
  );
  copyFiles(spec.folder, target, new Set([...neighbours, ...inputs]));
  shareNodeModules(spec.folder, target);
}

/** Leaves out folders, which git lists for a submodule, and whatever lies behind a link or does not exist. */
export function copyFiles(from: string, to: string, paths: Iterable<string>): void {
  for (const path of paths) {
    const source = join(from, path);
    if (!isFolder(dirname(source)) || realpathSync(dirname(source)) !== dirname(join(realpathSync(from), path)))
      continue;
    const stats = lstatSync(source, { throwIfNoEntry: false });
    if (stats && !stats.isDirectory()) cpSync(source, join(to, path), { verbatimSymlinks: true });
  }
}

/** TypeSpec looks for its libraries above the spec, where a step of the pipeline may have installed them. */
export function shareNodeModules(fromFolder: string, toFolder: string): void {
  const installed = join(fromFolder, "node_modules");
  const link = join(toFolder, "node_modules");
  if (existsSync(installed) && existsSync(toFolder) && !existsSync(link)) symlinkSync(installed, link, "junction");
}
