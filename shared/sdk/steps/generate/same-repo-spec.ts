// An SDK in the spec's repository starts from the default branch, whose copy of the spec is the old one.
import { cpSync, lstatSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isWithin } from "../../../base/files/index.ts";
import { Git } from "../../../repository/git/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import { pathInCheckout } from "../packages/checkout-paths.ts";
import type { Context } from "../run/step-context.ts";

interface SpecFiles {
  /** The spec folder's path from its repository's root, with a slash at the end unless it is empty. */
  readonly prefix: string;
  /** The change's files, from the spec folder. */
  readonly newFiles: readonly string[];
  /** The default branch's files, from the SDK's root. */
  readonly oldFiles: readonly string[];
}

/** Runs `generate` with the change's spec in place of the old one, for a generator that finds it by a config of its own. */
export async function withSpecInPlace<T>(
  context: Context,
  definition: SdkDefinition,
  generate: () => Promise<T>,
): Promise<T> {
  const { sdk, spec, snapshots } = context;
  if (definition.repository || !sdk.isOurClone) return generate();
  const { prefix, newFiles, oldFiles } = await listSpecFiles(context, definition);
  const copied: string[] = [];
  try {
    for (const path of oldFiles) rmSync(join(sdk.root, path), { force: true });
    for (const path of newFiles) {
      const target = join(sdk.root, pathInCheckout(sdk.root, prefix + path));
      cpSync(join(spec.folder, path), target, { verbatimSymlinks: true });
      copied.push(target);
    }
    return await generate();
  } finally {
    for (const path of copied) rmSync(path, { force: true });
    if (oldFiles.length > 0) await snapshots.putBack(oldFiles);
  }
}

/** The files under `spec` and `watch` in both checkouts, without those in the output folder. */
async function listSpecFiles({ sdk, spec, snapshots, host }: Context, definition: SdkDefinition): Promise<SpecFiles> {
  const git = new Git(spec.folder, host.env, host.cancellation());
  const paths = [definition.spec, ...definition.watch].map((path) => path || ".");
  const [prefix, inSpec] = await Promise.all([
    git.text(["rev-parse", "--show-prefix"]),
    git.list(["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", ...paths]),
  ]);
  const inSdk = await snapshots.filesIn(...paths.map((path) => prefix + path));
  const isInput = (path: string): boolean => !isWithin(definition.output, path);
  return {
    prefix,
    newFiles: inSpec.filter((path) => isInput(prefix + path) && isFileOrLink(join(spec.folder, path))),
    oldFiles: inSdk.filter((path) => isInput(path) && isFileOrLink(join(sdk.root, path))),
  };
}

/** git also lists submodules, and files that are deleted but still in its index. */
function isFileOrLink(path: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats !== undefined && !stats.isDirectory();
}
