// The files at a workspace's root. Of each, only a change to what a build reads selects its members.
import { childOf, nameOf } from "../../../../base/files/index.ts";
import { entriesAt, fingerprint, valueAt } from "../../data.ts";
import type { Links } from "../../links.ts";
import { json, yaml } from "../../manifest-formats.ts";
import { type Package, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Resolution } from "../../resolution.ts";
import type { DependenciesByUser } from "./lockfiles.ts";
import type { Workspace } from "./workspaces.ts";

const SETTINGS_FILES = [".npmrc", ".yarnrc", ".pnpmfile.cjs", "bunfig.toml"];
const DESCRIPTIVE = [
  "description",
  "keywords",
  "author",
  "contributors",
  "maintainers",
  "license",
  "homepage",
  "bugs",
  "repository",
  "funding",
];
/** A member that joins or leaves is found by comparing the graphs, and a catalog is compared entry by entry. */
const LISTS = ["workspaces", "packages", "catalog", "catalogs"];
const OVERRIDES = ["overrides", "resolutions"];

/** `changedLockfile` is the name of the lockfile, when the change has one. */
export function linkRootFiles(
  links: Links,
  { folder, file }: Workspace,
  dependencies: DependenciesByUser,
  changedLockfile: string | undefined,
  repository: Repository,
): void {
  const users = [...dependencies.keys()];
  const tooling = users.find(({ role }) => role === "auxiliary");
  for (const user of tooling ? [tooling] : users)
    for (const name of SETTINGS_FILES) links.input(user, childOf(folder, name));
  if (nameOf(file) === "lerna.json")
    links.shareSettings(file, users, (side) => fingerprint(side.parse(file, json), "packages", "version"));

  // A lockfile that changes too shows whom an override reaches. pnpm's also has the hash of each patch.
  const isPnpm = changedLockfile === "pnpm-lock.yaml";
  const shownByLockfile = [...(changedLockfile ? OVERRIDES : []), ...(isPnpm ? ["patchedDependencies"] : [])];
  for (const name of ["package.json", "pnpm-workspace.yaml", ".yarnrc.yml"]) {
    const path = childOf(folder, name);
    const read = (side: Repository): unknown =>
      name === "package.json" ? side.parse(path, json) : side.parse(path, yaml)[0];
    links.share({ path, users, resolve: (side) => resolveRootFile(read(side) ?? {}, shownByLockfile, dependencies) });
    if (!isPnpm) continue;
    for (const patch of listPatches(tryReading(() => read(repository)).value))
      links.shareSettings(repository.locate(folder, patch) ?? patch, users, () => "");
  }
}

function listPatches(data: unknown): string[] {
  return [data, valueAt(data, "pnpm")].flatMap((table) =>
    entriesAt(table, "patchedDependencies").map(([, path]) => String(path)),
  );
}

function resolveRootFile(
  data: unknown,
  shownByLockfile: readonly string[],
  dependencies: DependenciesByUser,
): Resolution {
  // Bun keeps its catalogs under `workspaces`.
  const catalogs = [data, valueAt(data, "workspaces")].flatMap((table) => [
    ["default", valueAt(table, "catalog")] as const,
    ...entriesAt(table, "catalogs"),
  ]);
  return {
    settings:
      fingerprint(data, ...DESCRIPTIVE, ...LISTS, ...shownByLockfile, "pnpm") +
      fingerprint(valueAt(data, "pnpm") ?? {}, ...shownByLockfile),
    entries: new Map(
      catalogs.flatMap(([catalog, ranges]) =>
        entriesAt(ranges).map(([name, range]) => [`${catalog} ${name}`, { name, version: String(range) }]),
      ),
    ),
    findRoots: (user: Package) =>
      (dependencies.get(user) ?? [])
        .filter(({ range }) => range.startsWith("catalog:"))
        .map(({ alias, range, isTestOnly }) => ({
          id: `${range.slice("catalog:".length).trim() || "default"} ${alias}`,
          isTestOnly,
        })),
  };
}
