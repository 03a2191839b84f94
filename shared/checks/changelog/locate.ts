import { join, resolve } from "node:path";
import { didYouMean, InputError } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, isFolder, nameOf, relativeInside, resolveUserPath } from "../../base/files/index.ts";
import { findProgram } from "../../base/process/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { checkoutAround, Git, ignoredAmong } from "../../repository/git/index.ts";
import {
  artifactNameOf,
  checkedPackages,
  nameOfPackage,
  openRepository,
  type Package,
  type Repository,
} from "../../repository/packages/index.ts";
import type { ChangelogPolicy, Release } from "./policy.ts";

export type LocatedChangelog = Omit<Release, "version"> & { readonly version?: string };

/** Finds the changelog and version of a package that is named by its path, its name or its folder's name. */
export function locatePackage(
  name: string,
  cwd: string,
  policy: ChangelogPolicy,
  serviceDirectory = "",
): LocatedChangelog {
  const existing = (paths: readonly string[]): string[] =>
    paths.map((path) => resolveUserPath(cwd, path)).filter(isFolder);
  const packageFolders = name.includes("/") ? existing([name, `sdk/${name}`]) : [];
  const searchFolders = existing([`sdk/${serviceDirectory}`, serviceDirectory]);
  if (packageFolders.length + searchFolders.length === 0)
    throw new InputError(
      `The service directory ${quote(serviceDirectory)} is not a folder, below sdk/ or the working folder.`,
    );

  const namesSeen: string[] = [];
  for (const start of [...packageFolders, ...searchFolders]) {
    const inside = relativeInside(policy.root, start);
    const repository = openRepository(inside === undefined ? start : policy.root);
    const starts = [inside ?? ""];
    const { packages } = checkedPackages(repository, starts, repository.foldersUnder(starts));
    const matches = packageFolders.includes(start)
      ? packages.filter(({ folder }) => folder === starts[0])
      : matchByName(packages, name, (folder) => nameOf(displayPath(cwd, join(repository.root, folder))));
    const found = chooseOne(matches, name, policy, repository);
    if (found) {
      const changelog =
        policy.findOwnChangelog(found, repository) ??
        policy.findSharedChangelog(found, repository) ??
        childOf(found.folder, "CHANGELOG.md");
      return {
        file: resolve(repository.root, changelog),
        version: found.version || undefined,
        names: [nameOfPackage(found)],
        allNames: new Set(packages.map(nameOfPackage)),
      };
    }
    for (const item of packages) if (item.name) namesSeen.push(item.name);
  }
  const searched = searchFolders.map((folder) => displayPath(cwd, folder));
  throw new InputError(
    `No package is named ${quote(name)} in ${listOf(searched, "or") || "."}.${didYouMean(name, namesSeen)}`,
  );
}

/** A sample or a copy may share the name, but is seldom published or has a changelog. Two real packages are refused. */
function chooseOne(
  matches: readonly Package[],
  name: string,
  policy: ChangelogPolicy,
  repository: Repository,
): Package | undefined {
  const prefer = (items: readonly Package[], test: (item: Package) => unknown): readonly Package[] =>
    items.some(test) ? items.filter(test) : items;
  const withChangelog = prefer(matches, (item) => policy.findOwnChangelog(item, repository));
  const likeliest = withoutIgnored(
    prefer(withChangelog, ({ isPublished }) => isPublished),
    repository,
  );
  const folders = [...new Set(likeliest.map(({ folder }) => folder || "."))];
  if (folders.length > 1)
    throw new InputError(
      `Several packages are named ${quote(name)}: ${listOf(folders, "and", 5)}. Give the path of one, as in ./${folders[0]!}.`,
    );
  return likeliest[0];
}

/** A copy in a folder that git ignores, such as an SDK run's clone, is no rival. Git is asked only when there are several. */
function withoutIgnored(items: readonly Package[], { root }: Repository): readonly Package[] {
  if (items.length < 2 || !checkoutAround(root) || !findProgram("git", process.env)) return items;
  const ignored = ignoredAmong(
    new Git(root, process.env),
    items.map(({ manifest }) => manifest),
  );
  return items.every(({ manifest }) => ignored.has(manifest))
    ? items
    : items.filter(({ manifest }) => !ignored.has(manifest));
}

/** Prefers the exact name, then the artifact name, then the folder's name. */
function matchByName(packages: readonly Package[], name: string, folderName: (folder: string) => string): Package[] {
  const candidates = [
    packages.filter((item) => item.name === name),
    packages.filter((item) => artifactNameOf(item.name ?? "") === artifactNameOf(name)),
    packages.filter(({ folder }) => folderName(folder) === name),
  ];
  return candidates.find((matches) => matches.length > 0) ?? [];
}
