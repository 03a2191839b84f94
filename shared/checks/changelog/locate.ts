import { join } from "node:path";
import { didYouMean, InputError } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, isFolder, nameOf, resolveUserPath } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { artifactNameOf, checkedPackages, openRepository, type Package } from "../../repository/packages/index.ts";
import { findChangelog } from "./changelog-files.ts";

export interface LocatedChangelog {
  /** A full path, at which there may be no file. */
  readonly path: string;
  readonly version?: string;
}

/** Finds the changelog and version of a package that is named by its path, its name or its folder's name. */
export function locatePackage(name: string, cwd: string, serviceDirectory = ""): LocatedChangelog {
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
    const repository = openRepository(start);
    const { packages } = checkedPackages(repository, [""], repository.foldersUnder([""]));
    const matches = packageFolders.includes(start)
      ? packages.filter(({ folder }) => folder === "")
      : matchByName(packages, name, (folder) => nameOf(displayPath(cwd, join(start, folder))));
    // A sample or a copy may share the name, but seldom has a changelog.
    const found = matches.find((item) => findChangelog(item, repository)) ?? matches[0];
    if (found) {
      const changelog = findChangelog(found, repository) ?? childOf(found.folder, "CHANGELOG.md");
      return { path: join(start, changelog), version: found.version || undefined };
    }
    for (const item of packages) if (item.name) namesSeen.push(item.name);
  }
  const searched = searchFolders.map((folder) => displayPath(cwd, folder));
  throw new InputError(
    `No package is named ${quote(name)} in ${listOf(searched, "or") || "."}.${didYouMean(name, namesSeen)}`,
  );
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
