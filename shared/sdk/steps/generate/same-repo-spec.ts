// An SDK in the spec's repository starts from the default branch, whose copy of the spec is the old one.
import { cpSync, lstatSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isWithin } from "../../../base/files/index.ts";
import { Git } from "../../../repository/git/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import type { Context } from "../run/step-context.ts";
import { pathInCheckout } from "../packages/resolve-packages.ts";

/** Runs `generate` with the change's spec in that copy's place, for a generator that finds it by a config of its own. */
export async function withSpecInPlace<T>(
  { sdk, spec, worktree, host }: Context,
  definition: SdkDefinition,
  generate: () => Promise<T>,
): Promise<T> {
  if (definition.repository || !sdk.isOurClone) return generate();
  const git = new Git(spec.folder, host.env, host.cancellation());
  const paths = [definition.spec, ...definition.watch].map((path) => path || ".");
  const [prefix, listed] = await Promise.all([
    git.text(["rev-parse", "--show-prefix"]),
    git.list(["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", ...paths]),
  ]);
  const isInput = (path: string): boolean => !isWithin(definition.output, path);
  const isFileOrLink = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
  const fresh = listed.filter((path) => isInput(prefix + path) && isFileOrLink(join(spec.folder, path)));
  const old = (await worktree.filesIn(...paths.map((path) => prefix + path))).filter(
    (path) => isInput(path) && isFileOrLink(join(sdk.root, path)),
  );
  const copied: string[] = [];
  try {
    for (const path of old) rmSync(join(sdk.root, path), { force: true });
    for (const path of fresh) {
      const target = join(sdk.root, pathInCheckout(sdk.root, prefix + path));
      cpSync(join(spec.folder, path), target, { verbatimSymlinks: true });
      copied.push(target);
    }
    return await generate();
  } finally {
    for (const path of copied) rmSync(path, { force: true });
    if (old.length > 0) await worktree.putBack(old);
  }
}
