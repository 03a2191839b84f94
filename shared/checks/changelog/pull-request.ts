import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { InputError, Warnings } from "../../base/diagnostics/index.ts";
import { isFile, resolveUserPath } from "../../base/files/index.ts";
import { count, listOf, quote } from "../../base/text/index.ts";
import { type Selection, selectPackages } from "../../repository/affected/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { createReport, type Finding, type Report, toFinding } from "../findings/index.ts";
import { type ChangedPackage, listFromGit, listFromProperties, type PackageList } from "./changed-packages.ts";
import { checkVersion, missingChangelog, type RuleOptions } from "./verify.ts";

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

interface PullRequest extends PackageList {
  readonly root: string;
  /** Empty when git was not asked. */
  readonly changedFiles: ReadonlySet<string>;
}

/** Checks the changelog of every package of a pull request. */
export function verifyChangelogs(options: ChangelogsOptions & Surroundings): Promise<Report> {
  return verifyOnHost(options, libraryHost(options));
}

export async function verifyOnHost(options: ChangelogsOptions, host: Host): Promise<Report> {
  const warnings = new Warnings();
  const pullRequest = await readPullRequest(options, host, warnings);
  const { root, packages, skipped } = pullRequest;

  const findings = packages.flatMap((item) => checkPackage(item, pullRequest, options));
  if (options.packagePropertiesFolder && packages.length + skipped.length === 0) {
    const message = `Nothing was checked: ${options.packagePropertiesFolder} holds no package properties.`;
    findings.push(toFinding("nothing-checked", "warning", { message }));
  }
  // A warning with a location is about a manifest. The others are about assumed dependencies, which play no part here.
  for (const warning of warnings.list())
    if (warning.location) findings.push(toFinding("manifest-unreadable", "warning", warning));

  const skippedNote = skipped.length > 0 ? `, and skipped ${listOf(skipped, "and", 10)}` : "";
  const scope = `Checked ${count(packages.length, "package")}${skippedNote}.`;
  return createReport({ title: "Changelogs", root, scope, findings });
}

async function readPullRequest(options: ChangelogsOptions, host: Host, warnings: Warnings): Promise<PullRequest> {
  if (!options.packagePropertiesFolder) {
    const { selection, changedFiles } = await compareWithBase(options, host, warnings);
    return { root: selection.root, changedFiles, ...listFromGit(selection) };
  }
  // The properties name the packages, so git is needed only to tell which files changed.
  const compared = options.requireChange ? await compareWithBase(options, host, warnings) : undefined;
  const root = compared?.selection.root ?? host.cwd;
  const changedFiles = compared?.changedFiles ?? new Set();
  const folder = resolveUserPath(host.cwd, options.packagePropertiesFolder);
  return { root, changedFiles, ...listFromProperties(folder, root, changedFiles) };
}

async function compareWithBase(
  { base, ignorePackages }: ChangelogsOptions,
  host: Host,
  warnings: Warnings,
): Promise<{ selection: Selection; changedFiles: Set<string> }> {
  const selection = await selectPackages(
    { base, ignorePackages, unownedFiles: "none", ignoreReferences: ["**"] },
    host,
    warnings,
  );
  if (!selection.comparison) throw new InputError("There is nothing to compare with. Give base (--base).");
  return { selection, changedFiles: new Set(selection.comparison.changes.map(({ path }) => path)) };
}

function checkPackage(
  item: ChangedPackage,
  { root, changedFiles }: PullRequest,
  options: ChangelogsOptions,
): Finding[] {
  const { name, changelog: path, changedSource } = item;
  const file = resolveUserPath(root, path);
  if (!isFile(file)) return [missingChangelog(path)];
  const findings = checkContent(item, file, options);
  if (options.requireChange && changedSource.length > 0 && !changedFiles.has(path)) {
    const message = `The source of ${quote(name)} changed (${listOf(changedSource, "and", 3)}), and its changelog did not. Add a note.`;
    findings.push(toFinding("changelog-unchanged", "error", { message, location: { path, line: 1, column: 1 } }));
  }
  return findings;
}

function checkContent({ name, changelog: path, version }: ChangedPackage, file: string, rules: RuleOptions): Finding[] {
  if (!version) {
    const message = `No file states the version of ${quote(name)}, so its entry is not checked.`;
    return [toFinding("version-unknown", "warning", { message, location: { path, line: 1, column: 1 } })];
  }
  const { value, problem } = tryReading(() => checkVersion(file, path, version, rules).findings);
  return value ?? [toFinding("file-unreadable", "error", problem)];
}
