// The two ways to list a pull request's packages: from git, and from the Azure SDK's package properties.
import { join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, type Document, isWithin, parentOf, resolveUserPath } from "../../base/files/index.ts";
import { isHousekeeping, type Selection } from "../../repository/affected/index.ts";
import { nameOfPackage, readPackageProperties, Repository } from "../../repository/packages/index.ts";
import type { ChangedPackage } from "./model.ts";
import { isFragment } from "./notes.ts";
import type { ChangelogPolicy } from "./policy.ts";

const NOT_SOURCE =
  /(^|\/)(tests?|__tests__|testdata|samples?|examples?|bench(es|marks)?|docs?)\/|[._](test|spec)\.\w+$/i;

export interface PackageList {
  readonly packages: ChangedPackage[];
  /** Each is a package's name with the reason. */
  readonly skipped: string[];
  /** The names of the unchanged packages too, where they are known. */
  readonly allNames: Set<string>;
}

export function listFromGit({ packages, ownFiles, root }: Selection, policy: ChangelogPolicy): PackageList {
  const repository = new Repository(root);
  const list: PackageList = { packages: [], skipped: [], allNames: new Set(packages.map(nameOfPackage)) };
  for (const item of packages) {
    const changedFiles = ownFiles.get(item);
    if (!changedFiles || item.isChecked === false) continue;
    const { folder, version, fragmentFolder } = item;
    const name = nameOfPackage(item);
    const own = policy.findOwnChangelog(item, repository);
    const isKnownToLack = !own && policy.excusesAbsence(join(root, folder));
    const skipReason = policy.findSkipReason(item, own, root) ?? (isKnownToLack && "known to have no changelog");
    if (skipReason) {
      list.skipped.push(`${name} (${skipReason})`);
      continue;
    }
    const changelog = own ?? policy.findSharedChangelog(item, repository) ?? childOf(folder, "CHANGELOG.md");
    const changedSource = sourceFilesIn(folder, changedFiles).filter(
      (path) => path !== changelog && !isFragment(path, fragmentFolder),
    );
    list.packages.push({ name, folder, version, changelog, fragmentFolder, changedSource });
  }
  return list;
}

export function listFromProperties(folder: string, root: string, changedFiles: ReadonlySet<string>): PackageList {
  const fromRoot = (path: string): string => displayPath(root, resolveUserPath(root, path)).replace(/^\.$/, "");
  const list: PackageList = { packages: [], skipped: [], allNames: new Set() };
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
      folder: packageFolder,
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
