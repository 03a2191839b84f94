import { dirname, join } from "node:path";
import { didYouMean, InputError } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, isFolder, resolveUserPath } from "../../base/files/index.ts";
import { artifactNameOf, checkedPackages, openRepository } from "../../repository/packages/index.ts";
import { listOf, quote } from "../../base/text/index.ts";

/** The version of the package whose folder holds the changelog. */
export function versionBeside(changelog: string, cwd: string): string {
  const repository = openRepository(dirname(changelog));
  // The manifests of .NET and Swift lie one folder down.
  const folders = ["", ...repository.list("").folders].map((folder) => repository.list(folder));
  const packages = checkedPackages(repository, [""], folders).packages.filter(({ folder }) => folder === "");
  const versions = [...new Set(packages.flatMap(({ version }) => version || []))];
  if (versions.length === 1) return versions[0]!;

  const broken = packages.find(({ problem }) => problem)?.problem;
  const fix = "Give it with version (--package-version).";
  if (versions.length === 0 && broken?.location) {
    throw new InputError(`${broken.message} So the version is not known. ${fix}`, {
      ...broken.location,
      path: displayPath(cwd, join(repository.root, broken.location.path)),
    });
  }
  const cause =
    versions.length === 0
      ? "no package beside the changelog has one"
      : `the packages beside the changelog have ${listOf(versions)}`;
  throw new InputError(`The version is not known: ${cause}. ${fix}`, { path: displayPath(cwd, changelog) });
}

/** The changelog and version of a package, found by name below sdk/<service>, <service> or the working folder. */
export function locatePackage(
  name: string,
  serviceDirectory: string | undefined,
  cwd: string,
): { path: string; version?: string } {
  const starts = [`sdk/${serviceDirectory ?? ""}`, serviceDirectory ?? ""]
    .map((path) => resolveUserPath(cwd, path))
    .filter(isFolder);
  if (starts.length === 0)
    throw new InputError(
      `The service directory ${quote(serviceDirectory ?? "")} is not a folder, below sdk/ or the working folder.`,
    );
  const names: string[] = [];
  for (const start of starts) {
    const repository = openRepository(start);
    const { packages } = checkedPackages(repository, [""], repository.foldersUnder([""]));
    const found =
      packages.find((item) => item.name === name) ??
      packages.find((item) => artifactNameOf(item.name ?? "") === artifactNameOf(name));
    if (found) {
      const path = repository.findFile(found.folder, ["CHANGELOG.md"]) ?? childOf(found.folder, "CHANGELOG.md");
      return { path: join(start, path), version: found.version || undefined };
    }
    for (const item of packages) if (item.name) names.push(item.name);
  }
  const searched = listOf(
    starts.map((start) => displayPath(cwd, start)),
    "or",
  );
  throw new InputError(`No package is named ${quote(name)} in ${searched}.${didYouMean(name, names)}`);
}
