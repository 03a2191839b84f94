import { posix } from "node:path";
import { childOf, nameOf } from "../../../../base/files/index.ts";
import { entriesAt, fingerprint } from "../../data.ts";
import type { SharedFile } from "../../links.ts";
import { LARGEST_LOCKFILE_MEBIBYTES, yaml } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Resolution } from "../../resolution.ts";
import type { Dependency } from "./dependencies.ts";
import { npmLock } from "./npm-lock.ts";
import { pnpmLock } from "./pnpm-lock.ts";
import type { Workspace } from "./workspaces.ts";
import { yarnLock } from "./yarn-lock.ts";

/** A workspace's lockfiles and catalogs, whichever of them it has or had. */
export function listSharedFiles(
  { folder, file }: Workspace,
  dependencies: ReadonlyMap<Package, readonly Dependency[]>,
): SharedFile[] {
  const users = [...dependencies.keys()];
  const listDependencies = (user: Package): readonly Dependency[] => dependencies.get(user) ?? [];
  const from = (base: string) => (user: Package) => posix.relative(`/${base}`, `/${user.folder}`);
  const shared = (name: string, read: (text: string, path: string) => Resolution): SharedFile => {
    const path = childOf(folder, name);
    return { path, users, resolve: (repository) => read(repository.read(path, LARGEST_LOCKFILE_MEBIBYTES), path) };
  };
  return [
    nameOf(file) === "rush.json"
      ? shared("common/config/rush/pnpm-lock.yaml", (text, path) =>
          pnpmLock(text, path, from(childOf(folder, "common/temp"))),
        )
      : shared("pnpm-lock.yaml", (text, path) => pnpmLock(text, path, from(folder))),
    ...["package-lock.json", "npm-shrinkwrap.json"].map((name) =>
      shared(name, (text, path) => npmLock(text, path, from(folder))),
    ),
    shared("yarn.lock", (text, path) => yarnLock(text, path, listDependencies)),
    ...["pnpm-workspace.yaml", ".yarnrc.yml"].map((name) =>
      shared(name, (text, path) => catalogs(yaml(text, path)[0], listDependencies)),
    ),
  ];
}

function catalogs(data: unknown, listDependencies: (user: Package) => readonly Dependency[]): Resolution {
  const named = [
    ["default", entriesAt(data, "catalog")] as const,
    ...entriesAt(data, "catalogs").map(([name, each]) => [name, entriesAt(each)] as const),
  ];
  return {
    // A package that joins or leaves is found by comparing the graphs.
    settings: fingerprint(data ?? {}, "packages", "catalog", "catalogs"),
    entries: new Map(
      named.flatMap(([catalog, entries]) =>
        entries.map(([name, range]) => [`${catalog} ${name}`, { name, version: String(range) }]),
      ),
    ),
    findRoots: (user) =>
      listDependencies(user)
        .filter(({ range }) => range.startsWith("catalog:"))
        .map(({ alias, range, isTestOnly }) => ({
          id: `${range.slice("catalog:".length).trim() || "default"} ${alias}`,
          isTestOnly,
        })),
  };
}
