// The graph as the checks see it, which may be only the part below some folders.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import { childOf, isWithin } from "../../base/files/index.ts";
import { LANGUAGES, manifestsIn, readGraph } from "./discover.ts";
import type { Package } from "./package.ts";
import { Repository } from "./repository.ts";
import type { Listing } from "./walk.ts";

/** A folder as a repository. As for the build tools, what its packages inherit may lie above it, up to the checkout's top. */
export function openRepository(root: string, isPruned?: (folder: string) => boolean): Repository {
  let levelsAbove = 0;
  for (let path = root; !existsSync(join(path, ".git")) && dirname(path) !== path; path = dirname(path)) levelsAbove++;
  return new Repository(root, { isPruned, levelsAbove });
}

/** The packages in a walk from `starts` that the readme and changelog checks apply to. `keep` may drop manifests. */
export function checkedPackages(
  repository: Repository,
  starts: readonly string[],
  folders: Iterable<Listing>,
  languages = LANGUAGES,
  keep = (manifests: string[]): string[] => manifests,
): { packages: Package[]; problems: Diagnostic[] } {
  const walked = keep(manifestsIn(repository, folders, languages));
  // The workspaces and parents of what the walk found are above its starts.
  const above = new Set(starts.flatMap((start) => repository.foldersAbove(childOf(start, "any")).slice(1)));
  const outer = manifestsIn(
    repository,
    Array.from(above, (folder) => repository.list(folder)),
    languages,
  );
  const { nodes, problems } = readGraph(repository, [...new Set([...walked, ...outer])], { languages });
  const isInside = (path: string): boolean => !path.startsWith("../") && starts.some((start) => isWithin(start, path));
  return {
    packages: nodes.filter(({ manifest, role, isChecked = role === "package" }) => isChecked && isInside(manifest)),
    problems: problems.filter(({ location }) => location && isInside(location.path)),
  };
}
