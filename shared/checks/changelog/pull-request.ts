import { join } from "node:path";
import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { InputError, Warnings } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, isFile, isWithin, parentOf, resolveUserPath } from "../../base/files/index.ts";
import { count, listOf, quote } from "../../base/text/index.ts";
import { isHousekeeping, type Selection, selectPackages } from "../../repository/affected/index.ts";
import { tryReading, nameOfPackage, readPackageProperties, Repository } from "../../repository/packages/index.ts";
import { createReport, type Finding, toFinding, type Report } from "../findings/index.ts";
import { changelogOf } from "./locate.ts";
import { checkEntry, missingChangelog, type RuleOptions } from "./verify.ts";

const NOT_SOURCE =
  /(^|\/)(tests?|__tests__|testdata|samples?|examples?|bench(es|marks)?|docs?)\/|[._](test|spec)\.\w+$/i;

export interface ChangelogsOptions extends RuleOptions {
  /** Check every package that changed since this. */
  readonly base?: string;
  /** Check the packages that the JSON files in this folder describe. */
  readonly packagePropertiesFolder?: string;
  /** A package whose source changed must have a changed changelog. */
  readonly requireChange?: boolean;
  /** Globs of folders whose packages are not checked. */
  readonly ignorePackages?: readonly string[];
}

/** Its paths start at the root. */
interface Subject {
  readonly name: string;
  readonly changelog: string;
  readonly version: string | undefined;
  readonly changedSource: readonly string[];
}

/** Checks the changelog of every package of a pull request. */
export function verifyChangelogs(options: ChangelogsOptions & Surroundings): Promise<Report> {
  return verifyOnHost(options, libraryHost(options));
}

export async function verifyOnHost(options: ChangelogsOptions, host: Host): Promise<Report> {
  const { base, packagePropertiesFolder: folder, requireChange, ignorePackages } = options;
  const warnings = new Warnings();
  const selection =
    !folder || requireChange
      ? await selectPackages({ base, ignorePackages, unownedFiles: "none" }, host, warnings)
      : undefined;
  if (selection && !selection.comparison) throw new InputError("There is nothing to compare with. Give base (--base).");
  const root = selection?.root ?? host.cwd;
  const changed = new Set(selection?.comparison?.changes.map(({ path }) => path));
  const { subjects, skipped } = folder
    ? fromProperties(resolveUserPath(host.cwd, folder), root, changed)
    : fromGit(selection!);

  const findings = subjects.flatMap(({ name, changelog: path, version, changedSource }): Finding[] => {
    const file = resolveUserPath(root, path);
    if (!isFile(file)) return [missingChangelog(path)];
    const location = { path, line: 1, column: 1 };
    const { value, problem } = tryReading(() =>
      version
        ? checkEntry(file, path, version, options).findings
        : [
            toFinding("version-unknown", "warning", {
              message: `No file states the version of ${quote(name)}, so its entry is not checked.`,
              location,
            }),
          ],
    );
    const message = `The source of ${quote(name)} changed (${listOf(changedSource, "and", 3)}), and its changelog did not. Add a note.`;
    const isForgotten = requireChange && changedSource.length > 0 && !changed.has(path);
    return [
      ...(value ?? [toFinding("file-unreadable", "error", problem)]),
      ...(isForgotten ? [toFinding("changelog-unchanged", "error", { message, location })] : []),
    ];
  });
  if (folder && subjects.length + skipped.length === 0)
    findings.push(
      toFinding("nothing-checked", "warning", {
        message: `Nothing was checked: ${folder} holds no package properties.`,
      }),
    );
  return createReport({
    title: "Changelogs",
    root,
    scope: `Checked ${count(subjects.length, "package")}${skipped.length > 0 ? `, and skipped ${listOf(skipped, "and", 10)}` : ""}.`,
    // Edges that are assumed play no part here, but a manifest that cannot be read does.
    findings: [
      ...findings,
      ...warnings
        .list()
        .filter(({ location }) => location)
        .map((warning) => toFinding("manifest-unreadable", "warning", warning)),
    ],
  });
}

const sourceIn = (folder: string, files: Iterable<string>): string[] =>
  [...files].filter(
    (path) => isWithin(folder, path) && !isHousekeeping(path) && !NOT_SOURCE.test(path.slice(folder.length)),
  );

function fromGit({ packages, ownFiles, root }: Selection): { subjects: Subject[]; skipped: string[] } {
  const repository = new Repository(root);
  const [subjects, skipped]: [Subject[], string[]] = [[], []];
  for (const item of packages.filter((each) => ownFiles.has(each) && each.isChecked !== false)) {
    const [name, own] = [nameOfPackage(item), changelogOf(item, repository)];
    if (!own && !item.isPublished) {
      skipped.push(`${name} (not published)`);
      continue;
    }
    // Many workspaces keep one changelog for all their members.
    const shared =
      item.workspace === undefined ? undefined : changelogOf({ ...item, folder: parentOf(item.workspace) }, repository);
    subjects.push({
      name,
      version: item.version,
      changelog: own ?? shared ?? childOf(item.folder, "CHANGELOG.md"),
      changedSource: sourceIn(item.folder, ownFiles.get(item)!),
    });
  }
  return { subjects, skipped };
}

function fromProperties(
  folder: string,
  root: string,
  changed: ReadonlySet<string>,
): { subjects: Subject[]; skipped: string[] } {
  const [subjects, skipped]: [Subject[], string[]] = [[], []];
  for (const { document, values } of readPackageProperties(folder, root)) {
    const text = (key: string): string => document.at(key).text();
    const fromRoot = (path: string): string => displayPath(root, resolveUserPath(root, path)).replace(/^\.$/, "");
    const name = text("Name") || text("ArtifactName") || document.path;
    // As in the Azure SDK's script, a package that no pipeline lists is skipped.
    if (values.ArtifactDetails === null) skipped.push(`${name} (in no ci.yml)`);
    else if (
      /^true$/i.test(
        document.at("ArtifactDetails").ignoreCaseOf(["skipVerifyChangeLog"]).at("skipVerifyChangeLog").text(),
      )
    )
      skipped.push(`${name} (skipVerifyChangeLog)`);
    else if (!text("ChangeLogPath") && !values.DirectoryPath)
      throw new InputError('The package has neither "ChangeLogPath" nor "DirectoryPath".', document.locateKeys());
    else {
      const changelog = fromRoot(text("ChangeLogPath") || join(values.DirectoryPath!, "CHANGELOG.md"));
      const home = values.DirectoryPath ? fromRoot(values.DirectoryPath) : parentOf(changelog);
      subjects.push({ name, changelog, version: text("Version") || undefined, changedSource: sourceIn(home, changed) });
    }
  }
  return { subjects, skipped };
}
