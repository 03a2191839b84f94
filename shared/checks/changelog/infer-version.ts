import { dirname, join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath } from "../../base/files/index.ts";
import { listOf } from "../../base/text/index.ts";
import { checkedPackages, openRepository, type Package, type Repository } from "../../repository/packages/index.ts";
import { changelogNames } from "./changelog-files.ts";

const FIX = "Give it with version (--package-version).";

/** Returns the version of the package beside a changelog, or else the one version that the packages below it share. */
export function inferVersion(changelog: string, cwd: string): string {
  const repository = openRepository(dirname(changelog));
  const beside = packagesAtRoot(repository);
  const broken = beside.find(({ problem }) => problem)?.problem;
  let versions = distinctVersions(beside);
  if (versions.length === 0 && !broken) versions = distinctVersions(packagesWithoutChangelog(repository));
  if (versions.length === 1) return versions[0]!;

  if (versions.length === 0 && broken?.location) {
    throw new InputError(`${broken.message} So the version is not known. ${FIX}`, {
      ...broken.location,
      path: displayPath(cwd, join(repository.root, broken.location.path)),
    });
  }
  const cause =
    versions.length === 0
      ? "no package beside the changelog states one"
      : `the packages that the changelog serves have ${listOf(versions, "and", 5)}`;
  throw new InputError(`The version is not known: ${cause}. ${FIX}`, { path: displayPath(cwd, changelog) });
}

function packagesAtRoot(repository: Repository): Package[] {
  // The manifests of .NET and Swift lie one folder down.
  const listings = ["", ...repository.list("").folders].map((folder) => repository.list(folder));
  return checkedPackages(repository, [""], listings).packages.filter(({ folder }) => folder === "");
}

function packagesWithoutChangelog(repository: Repository): Package[] {
  return checkedPackages(repository, [""], repository.foldersUnder([""])).packages.filter(
    (item) => item.isPublished && !repository.findFile(item.folder, changelogNames(item.language)),
  );
}

function distinctVersions(packages: readonly Package[]): string[] {
  return [...new Set(packages.flatMap(({ version }) => version || []))];
}
