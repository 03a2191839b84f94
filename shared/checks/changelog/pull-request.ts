import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { InputError, Warnings } from "../../base/diagnostics/index.ts";
import { isFile, resolveUserPath } from "../../base/files/index.ts";
import { count, listOf, quote } from "../../base/text/index.ts";
import { selectPackages } from "../../repository/affected/index.ts";
import { gitOfBuild } from "../../repository/git/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { createReport, type Finding, type Report, toFinding } from "../findings/index.ts";
import { listFromGit, listFromProperties, type PackageList } from "./changed-packages.ts";
import type { ChangedPackage } from "./model.ts";
import { WrittenNotes } from "./notes.ts";
import { ChangelogPolicy } from "./policy.ts";
import { missingChangelog, type RuleOptions } from "./version-problems.ts";

export interface ChangelogsOptions extends RuleOptions {
  /** Check every package that changed since this. */
  readonly base?: string;
  /** Check the packages that the JSON files in this folder describe. */
  readonly packagePropertiesFolder?: string;
  /** A package whose source changed must have a new note. */
  readonly requireChange?: boolean;
  /** Globs of folders whose packages are not checked. */
  readonly ignorePackages?: readonly string[];
}

interface PullRequest extends PackageList {
  readonly root: string;
  /** Absent when git was not asked. */
  readonly notes?: WrittenNotes;
}

/** Checks the changelog of every package of a pull request. */
export function verifyChangelogs(options: ChangelogsOptions & Surroundings): Promise<Report> {
  return verifyOnHost(options, libraryHost(options));
}

export async function verifyOnHost(options: ChangelogsOptions, host: Host): Promise<Report> {
  const warnings = new Warnings();
  const policy = new ChangelogPolicy(options, host.cwd);
  const pullRequest = await readPullRequest(options, policy, host, warnings);
  const { root, packages, skipped } = pullRequest;

  const findings = packages.flatMap((item) => checkPackage(item, pullRequest, policy, options));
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

async function readPullRequest(
  options: ChangelogsOptions,
  policy: ChangelogPolicy,
  host: Host,
  warnings: Warnings,
): Promise<PullRequest> {
  const folder = options.packagePropertiesFolder && resolveUserPath(host.cwd, options.packagePropertiesFolder);
  // The properties name the packages, so git is needed only to tell which files changed.
  if (folder && !options.requireChange) return { root: host.cwd, ...listFromProperties(folder, host.cwd, new Set()) };

  const { base, ignorePackages } = options;
  const selection = await selectPackages(
    { base, ignorePackages, unownedFiles: "none", ignoreReferences: ["**"] },
    host,
    warnings,
  );
  const { root, comparison } = selection;
  if (!comparison) throw new InputError("There is nothing to compare with. Give base (--base).");
  const changedFiles = new Set(comparison.changes.map(({ path }) => path));
  const list = folder ? listFromProperties(folder, root, changedFiles) : listFromGit(selection, policy);
  const packageFolders = selection.packages.map((item) => item.folder);
  const notes = await WrittenNotes.read(gitOfBuild(root, host), comparison.changes, list.packages, packageFolders);
  return { root, notes, ...list };
}

function checkPackage(
  item: ChangedPackage,
  pullRequest: PullRequest,
  policy: ChangelogPolicy,
  options: ChangelogsOptions,
): Finding[] {
  const { changelog: path, changedSource } = item;
  const { root, notes, allNames } = pullRequest;
  const file = resolveUserPath(root, path);
  const hasFragment = notes?.hasFragment(item);
  // The tool that gathers fragments writes a new package's changelog at its first release.
  if (!isFile(file)) return hasFragment && !options.forRelease ? [] : [missingChangelog(path)];

  const { value: findings, problem } = tryReading(() => {
    const needsNote = options.requireChange && changedSource.length > 0 && !hasFragment;
    const lacksNote = needsNote && notes && !notes.hasNewLine(item, allNames);
    return [...checkContent(item, file, allNames, policy), ...(lacksNote ? [missingNote(item, notes)] : [])];
  });
  return (
    findings ?? [
      policy.excuse(toFinding("file-unreadable", "error", { location: { path }, ...problem }), file, undefined, true),
    ]
  );
}

function missingNote({ name, changelog: path, changedSource }: ChangedPackage, notes: WrittenNotes): Finding {
  const state = notes.isChanged(path) ? "has no new line for a coming release" : "did not";
  const message = `The source of ${quote(name)} changed (${listOf(changedSource, "and", 3)}), and its changelog ${state}. Add a note.`;
  return toFinding("changelog-unchanged", "error", { message, location: { path, line: 1, column: 1 } });
}

function checkContent(
  { name, changelog: path, version }: ChangedPackage,
  file: string,
  allNames: ReadonlySet<string>,
  policy: ChangelogPolicy,
): Finding[] {
  if (!version) {
    const message = `No file states the version of ${quote(name)}, so its entry is not checked.`;
    const finding = toFinding("version-unknown", "warning", { message, location: { path, line: 1, column: 1 } });
    return [policy.excuse(finding, file, name, true)];
  }
  const release = { file, version, names: [name], allNames };
  return policy.checkRelease(policy.read(file, path), path, release, { isWide: true }).findings;
}
