import { dirname, join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath } from "../../base/files/index.ts";
import { listOf } from "../../base/text/index.ts";
import {
  checkedPackages,
  nameOfPackage,
  openRepository,
  type Package,
  type Repository,
} from "../../repository/packages/index.ts";
import { PackageFiles, type Settings } from "../settings/index.ts";
import type { Release } from "./policy.ts";

const FIX = "Give it with version (--package-version).";

/** Returns the version of the package beside a changelog, or else the one version that the packages below it share. */
export function inferRelease(changelog: string, cwd: string, settings: Settings): Release {
  const repository = openRepository(dirname(changelog));
  const beside = packagesAtRoot(repository);
  const broken = beside.find(({ problem }) => problem)?.problem;
  const isBeside = distinctVersions(beside).length > 0 || broken !== undefined;
  const served = isBeside ? beside : packagesWithoutChangelog(repository, settings);
  const versions = distinctVersions(served);
  if (versions.length === 1) {
    const names = served.filter(({ version }) => version).map(nameOfPackage);
    return { file: changelog, version: versions[0]!, names, allNames: new Set(names) };
  }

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

function packagesWithoutChangelog(repository: Repository, settings: Settings): Package[] {
  const files = new PackageFiles(repository, settings);
  return checkedPackages(repository, [""], repository.foldersUnder([""])).packages.filter(
    (item) => item.isPublished && !files.inFolder(item.folder, "changelog", item.language),
  );
}

function distinctVersions(packages: readonly Package[]): string[] {
  return [...new Set(packages.flatMap(({ version }) => version || []))];
}
