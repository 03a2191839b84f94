import { childOf, nameOf, pathFrom } from "../../../../base/files/index.ts";
import type { SharedFile } from "../../links.ts";
import { LARGEST_LOCKFILE_MEBIBYTES } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Resolution } from "../../resolution.ts";
import type { Dependency } from "./dependencies.ts";
import { bunLock, npmLock } from "./npm-lock.ts";
import { pnpmLock } from "./pnpm-lock.ts";
import { listSubspaces } from "./rush.ts";
import type { Workspace } from "./workspaces.ts";
import { yarnLock } from "./yarn-lock.ts";

export type DependenciesByUser = ReadonlyMap<Package, readonly Dependency[]>;

/** A workspace's lockfiles, whichever of them it has or had. */
export function listLockfiles(
  workspace: Workspace,
  dependencies: DependenciesByUser,
  repository: Repository,
): SharedFile[] {
  const { folder, file } = workspace;
  const all = [...dependencies.keys()];
  const placeFrom = (base: string) => (user: Package) => pathFrom(base, user.folder);
  const lockfile = (name: string, read: (text: string, path: string) => Resolution, users = all): SharedFile => {
    const path = childOf(folder, name);
    return { path, users, resolve: (side) => read(side.read(path, LARGEST_LOCKFILE_MEBIBYTES), path) };
  };
  if (nameOf(file) === "rush.json")
    return listSubspaces(workspace, all, repository).map(({ settingsFolder, installFolder, members }) =>
      lockfile(
        `${settingsFolder}/pnpm-lock.yaml`,
        (text, path) => pnpmLock(text, path, placeFrom(childOf(folder, installFolder))),
        members,
      ),
    );
  return [
    lockfile("pnpm-lock.yaml", (text, path) => pnpmLock(text, path, placeFrom(folder))),
    lockfile("bun.lock", (text, path) => bunLock(text, path, placeFrom(folder))),
    lockfile("yarn.lock", (text, path) => yarnLock(text, path, (user) => dependencies.get(user) ?? [])),
    lockfile("package-lock.json", (text, path) => npmLock(text, path, placeFrom(folder))),
    lockfile("npm-shrinkwrap.json", (text, path) => npmLock(text, path, placeFrom(folder))),
  ];
}
