import { posix } from "node:path";
import { childOf, nameOf } from "../../../../base/files/index.ts";
import { entriesAt, fingerprint } from "../../data.ts";
import type { SharedFile } from "../../links.ts";
import { LARGEST_LOCKFILE_MEBIBYTES, yaml } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Resolution } from "../../resolution.ts";
import type { Need } from "./needs.ts";
import { npmLock } from "./npm-lock.ts";
import { pnpmLock } from "./pnpm-lock.ts";
import type { Workspace } from "./workspaces.ts";
import { yarnLock } from "./yarn-lock.ts";

/** A workspace's lockfiles and catalogs, whichever of them it has or had. */
export function sharedFilesOf({ folder, file }: Workspace, needs: ReadonlyMap<Package, readonly Need[]>): SharedFile[] {
  const users = [...needs.keys()];
  const needsOf = (user: Package): readonly Need[] => needs.get(user)!;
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
    shared("yarn.lock", (text, path) => yarnLock(text, path, needsOf)),
    ...["pnpm-workspace.yaml", ".yarnrc.yml"].map((name) =>
      shared(name, (text, path) => catalogs(yaml(text, path)[0], needsOf)),
    ),
  ];
}

function catalogs(data: unknown, needsOf: (user: Package) => readonly Need[]): Resolution {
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
    rootsOf: (user) =>
      needsOf(user)
        .filter(({ range }) => range.startsWith("catalog:"))
        .map(({ alias, range, isTestOnly }) => ({
          id: `${range.slice("catalog:".length).trim() || "default"} ${alias}`,
          isTestOnly,
        })),
  };
}
