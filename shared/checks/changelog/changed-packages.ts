// The two ways to list a pull request's packages: from git, and from the Azure SDK's package properties.
import { join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, type Document, isWithin, parentOf, resolveUserPath } from "../../base/files/index.ts";
import { isHousekeeping, type Selection } from "../../repository/affected/index.ts";
import { nameOfPackage, readPackageProperties, Repository } from "../../repository/packages/index.ts";
import { findChangelog } from "./changelog-files.ts";

const NOT_SOURCE =
  /(^|\/)(tests?|__tests__|testdata|samples?|examples?|bench(es|marks)?|docs?)\/|[._](test|spec)\.\w+$/i;

/** Paths start at the repository's root. */
export interface ChangedPackage {
  readonly name: string;
  readonly changelog: string;
  readonly version: string | undefined;
  readonly changedSource: readonly string[];
}

export interface PackageList {
  readonly packages: ChangedPackage[];
  /** Each is a package's name with the reason. */
  readonly skipped: string[];
}

export function listFromGit({ packages, ownFiles, root }: Selection): PackageList {
  const repository = new Repository(root);
  const list: PackageList = { packages: [], skipped: [] };
  for (const item of packages) {
    const changedFiles = ownFiles.get(item);
    if (!changedFiles || item.isChecked === false) continue;
    const name = nameOfPackage(item);
    const own = findChangelog(item, repository);
    if (!own && !item.isPublished) {
      list.skipped.push(`${name} (not published)`);
      continue;
    }
    // Many workspaces keep one changelog for all their members.
    const shared =
      item.workspace === undefined
        ? undefined
        : findChangelog({ ...item, folder: parentOf(item.workspace) }, repository);
    list.packages.push({
      name,
      version: item.version,
      changelog: own ?? shared ?? childOf(item.folder, "CHANGELOG.md"),
      changedSource: sourceFilesIn(item.folder, changedFiles),
    });
  }
  return list;
}

export function listFromProperties(folder: string, root: string, changedFiles: ReadonlySet<string>): PackageList {
  const fromRoot = (path: string): string => displayPath(root, resolveUserPath(root, path)).replace(/^\.$/, "");
  const list: PackageList = { packages: [], skipped: [] };
  for (const { document, values } of readPackageProperties(folder, root)) {
    const text = (key: string): string => document.at(key).text();
    const name = text("Name") || text("ArtifactName") || document.path;
    const skipReason = findSkipReason(document, values.ArtifactDetails);
    if (skipReason) {
      list.skipped.push(`${name} (${skipReason})`);
      continue;
    }
    const directory = values.DirectoryPath;
    const changelogPath = text("ChangeLogPath") || (directory && join(directory, "CHANGELOG.md"));
    if (!changelogPath)
      throw new InputError('The package has neither "ChangeLogPath" nor "DirectoryPath".', document.locateKeys());
    const changelog = fromRoot(changelogPath);
    const packageFolder = directory ? fromRoot(directory) : parentOf(changelog);
    list.packages.push({
      name,
      changelog,
      version: text("Version") || undefined,
      changedSource: sourceFilesIn(packageFolder, changedFiles),
    });
  }
  return list;
}

/** Like the Azure SDK's script, this skips a package that no pipeline lists, and one that asks to be skipped. */
function findSkipReason(properties: Document, artifactDetails: unknown): string | undefined {
  if (artifactDetails === null) return "in no ci.yml";
  const key = "skipVerifyChangeLog";
  const asksToSkip = /^true$/i.test(properties.at("ArtifactDetails").ignoreCaseOf([key]).at(key).text());
  return asksToSkip ? key : undefined;
}

function sourceFilesIn(folder: string, files: Iterable<string>): string[] {
  return [...files].filter(
    (path) => isWithin(folder, path) && !isHousekeeping(path) && !NOT_SOURCE.test(path.slice(folder.length)),
  );
}
