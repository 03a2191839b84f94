import { append } from "../../base/collections/index.ts";
import type { Git } from "../../repository/git/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { readProject } from "./spec-config.ts";

/** Maps each file to the tspconfig.yaml files that extend it. The search is skipped unless a YAML file has changed. */
export async function findExtending(git: Git, changedFiles: readonly string[]): Promise<Map<string, string[]>> {
  const extending = new Map<string, string[]>();
  const changedYaml = changedFiles.filter((path) => /\.ya?ml$/.test(path));
  if (changedYaml.length === 0) return extending;
  const found = await git.textIfAny(["grep", "-l", "-z", "-e", "extends", "--", "*tspconfig.yaml"], {
    env: { GIT_LITERAL_PATHSPECS: "0" },
  });
  const projects = (found ?? "").split("\0").filter((path) => /(^|\/)tspconfig\.yaml$/.test(path));
  for (const path of projects) {
    // A project that cannot be read may extend anything. It is selected, so that its error is reported.
    const parents = tryReading(() => readProject(git.folder, path).parents).value ?? changedYaml;
    for (const parent of parents) append(extending, parent, path);
  }
  return extending;
}
