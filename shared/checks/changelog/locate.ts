import { dirname, join } from "node:path";
import { didYouMean, InputError } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, isFolder, nameOf, parentOf, resolveUserPath } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import {
  artifactNameOf,
  checkedPackages,
  type Language,
  openRepository,
  type Package,
  type Repository,
} from "../../repository/packages/index.ts";

/** The names that a changelog may have, the preferred one first. */
export function changelogNames(language: Language): readonly string[] {
  return language === "python" ? ["CHANGELOG.md", "HISTORY.md", "HISTORY.rst"] : ["CHANGELOG.md"];
}

/** The changelog in a package's folder. For .NET, one in the folder above counts too. */
export function changelogOf({ folder, language }: Package, repository: Repository): string | undefined {
  const folders = language === "net" ? [folder, parentOf(folder)] : [folder];
  return folders.map((each) => repository.findFile(each, changelogNames(language))).find(Boolean);
}

/** The version of the package whose folder holds the changelog; failing one, that which the packages below it share. */
export function versionBeside(changelog: string, cwd: string): string {
  const repository = openRepository(dirname(changelog));
  const versionsOf = (packages: readonly Package[]): string[] => [
    ...new Set(packages.flatMap(({ version }) => version || [])),
  ];
  // The manifests of .NET and Swift lie one folder down.
  const near = ["", ...repository.list("").folders].map((folder) => repository.list(folder));
  const beside = checkedPackages(repository, [""], near).packages.filter(({ folder }) => folder === "");
  const broken = beside.find(({ problem }) => problem)?.problem;
  const below = (): Package[] =>
    checkedPackages(repository, [""], repository.foldersUnder([""])).packages.filter(
      (item) => item.isPublished && !repository.findFile(item.folder, changelogNames(item.language)),
    );
  const versions = versionsOf(beside).length > 0 || broken ? versionsOf(beside) : versionsOf(below());
  if (versions.length === 1) return versions[0]!;

  const fix = "Give it with version (--package-version).";
  if (versions.length === 0 && broken?.location) {
    throw new InputError(`${broken.message} So the version is not known. ${fix}`, {
      ...broken.location,
      path: displayPath(cwd, join(repository.root, broken.location.path)),
    });
  }
  const cause =
    versions.length === 0
      ? "no package beside the changelog states one"
      : `the packages that the changelog serves have ${listOf(versions, "and", 5)}`;
  throw new InputError(`The version is not known: ${cause}. ${fix}`, { path: displayPath(cwd, changelog) });
}

/** The changelog and version of a package that is named by its path, its name or its folder's name. */
export function locatePackage(
  name: string,
  serviceDirectory: string | undefined,
  cwd: string,
): { path: string; version?: string } {
  const existing = (paths: readonly string[]): string[] =>
    paths.map((path) => resolveUserPath(cwd, path)).filter(isFolder);
  const starts = existing([`sdk/${serviceDirectory ?? ""}`, serviceDirectory ?? ""]);
  const byPath = name.includes("/") ? existing([name, `sdk/${name}`]) : [];
  if (starts.length + byPath.length === 0)
    throw new InputError(
      `The service directory ${quote(serviceDirectory ?? "")} is not a folder, below sdk/ or the working folder.`,
    );

  const names: string[] = [];
  for (const start of [...byPath, ...starts]) {
    const repository = openRepository(start);
    const { packages } = checkedPackages(repository, [""], repository.foldersUnder([""]));
    const tests: ((item: Package) => boolean)[] = byPath.includes(start)
      ? [({ folder }) => folder === ""]
      : [
          (item) => item.name === name,
          (item) => artifactNameOf(item.name ?? "") === artifactNameOf(name),
          ({ folder }) => nameOf(displayPath(cwd, join(start, folder))) === name,
        ];
    const matches = tests.map((test) => packages.filter(test)).find(({ length }) => length > 0) ?? [];
    // A sample or a copy may share the name, but seldom has a changelog.
    const found = matches.find((item) => changelogOf(item, repository)) ?? matches[0];
    if (found)
      return {
        path: join(start, changelogOf(found, repository) ?? childOf(found.folder, "CHANGELOG.md")),
        version: found.version || undefined,
      };
    for (const item of packages) if (item.name) names.push(item.name);
  }
  const searched = listOf(
    starts.map((start) => displayPath(cwd, start)),
    "or",
  );
  throw new InputError(`No package is named ${quote(name)} in ${searched || "."}.${didYouMean(name, names)}`);
}
