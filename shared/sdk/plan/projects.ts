import { append } from "../../base/collections/index.ts";
import type { Git } from "../../repository/git/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { projectKeys } from "./spec-config.ts";

/** From each file to the tspconfig.yaml files that extend it. Only a changed YAML file makes the search worthwhile. */
export async function findExtending(git: Git, changedFiles: readonly string[]): Promise<Map<string, string[]>> {
  const extending = new Map<string, string[]>();
  if (!changedFiles.some((path) => /\.ya?ml$/.test(path))) return extending;
  const found = await git.textIfAny(["grep", "-l", "-z", "-e", "extends", "--", "*tspconfig.yaml"], {
    env: { GIT_LITERAL_PATHSPECS: "0" },
  });
  for (const path of (found ?? "").split("\0").filter((each) => /(^|\/)tspconfig\.yaml$/.test(each))) {
    // One that cannot be read may extend anything, and is selected so that it is reported.
    const parents =
      tryReading(() => projectKeys(git.folder, path).parents).value ??
      changedFiles.filter((file) => /\.ya?ml$/.test(file));
    for (const parent of parents) append(extending, parent, path);
  }
  return extending;
}
