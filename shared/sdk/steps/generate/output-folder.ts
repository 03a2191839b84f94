// The package of an SDK that engsys-sdk.yml defines.
import { existsSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { errorCode, RunError } from "../../../base/diagnostics/index.ts";
import { ancestorsOf, isFolder, isWithin } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import { checkedPackages, openRepository } from "../../../repository/packages/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import type { Context } from "../run/step-context.ts";
import type { Listed } from "../scripts/generate-output.ts";
import { pathInCheckout } from "../packages/resolve-packages.ts";

/** Runs `generate` on an empty output folder. Files that git ignores, such as installed tools, stay: they could not be restored. */
export async function withEmptyOutput<T>(
  { sdk, worktree, recorder }: Context,
  { output, keep }: SdkDefinition,
  generate: () => Promise<T>,
): Promise<T> {
  const files = await worktree.filesIn(pathInCheckout(sdk.root, output));
  const kept = new Set(files.filter((path) => keep.some((own) => isWithin(own, path))));
  for (const own of keep.filter((path) => files.length > 0 && !existsSync(join(sdk.root, path)))) {
    const message = `"keep" names ${quote(own)}, which does not exist. Its paths start at "output".`;
    // Written from the root, it names a file that would now be deleted.
    const asWritten = own.slice(output.length + 1);
    if (files.some((path) => isWithin(asWritten, path))) throw new RunError(message);
    recorder.caution({ message });
  }
  const removed = files.filter((path) => !kept.has(path));
  for (const path of removed) rmSync(join(sdk.root, path), { force: true });
  const folders = new Set(
    removed.flatMap(ancestorsOf).filter((folder) => folder !== output && isWithin(output, folder)),
  );
  for (const folder of [...folders].sort((a, b) => b.length - a.length)) removeIfEmpty(join(sdk.root, folder));
  try {
    return await generate();
  } finally {
    if (kept.size > 0) await worktree.putBack([...kept]);
  }
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    if (!["ENOTEMPTY", "EEXIST"].includes(errorCode(error) ?? "")) throw error;
  }
}

export async function packageIn({ sdk, state, worktree }: Context, { output, keep }: SdkDefinition): Promise<Listed> {
  // Else a generator that wrote elsewhere would have the whole package deleted on its branch.
  if (
    (await worktree.filesIn(output)).every((path) => keep.some((own) => isWithin(own, path))) ||
    !isFolder(join(sdk.root, output))
  )
    throw new RunError(
      `generate wrote nothing to ${output} that git does not ignore. Have the command write to {output}.`,
    );
  const repository = openRepository(join(sdk.root, output));
  const near = ["", ...repository.list("").folders].map((folder) => repository.list(folder));
  const manifest = checkedPackages(repository, [""], near).packages.find(({ folder }) => folder === "");
  return { path: [output], packageName: manifest?.name ?? state.sdkName, version: manifest?.version };
}
