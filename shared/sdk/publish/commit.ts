import { RunError } from "../../base/diagnostics/index.ts";
import { isWithin, tidyRelativePath } from "../../base/files/index.ts";
import { type Change, DELETED, diffTrees, withChanges } from "../../repository/git/index.ts";
import { formatRepo } from "../../forge/servers/index.ts";
import type { PackageOutcome, RunOutcome } from "../report/index.ts";
import { oneLine, quote } from "../../base/text/index.ts";
import type { SdkRepository } from "./sdk-repository.ts";
import type { Subject } from "./spec-pull-request.ts";
import { AUTHOR, formatStamp, type Stamp } from "./stamp.ts";

const FILE_MODES = ["100644", "100755", "120000"];
/** A push alone can make a forge act on these, so no package may claim them. */
const PROTECTED =
  /^(\.github|\.azure-pipelines|\.azuredevops|\.gitmodules|azure-pipelines\.ya?ml|engsys-sdk\.yml)(\/|$)/i;

export interface CommitRules {
  readonly subject: Subject;
  readonly spec: RunOutcome["spec"];
  readonly stamp: Stamp;
  readonly configPath: string;
  readonly allowedPaths: readonly string[];
}

/** Makes the package's commit from its listed changes, believing nothing. Undefined when it would change nothing. */
export async function commitPackage(
  repository: SdkRepository,
  item: PackageOutcome,
  rules: CommitRules,
): Promise<string | undefined> {
  const { git, mapping } = repository;
  const { baseCommit, changes } = item;
  if (!baseCommit || !changes) throw new RunError("The out/ folder does not say what this package changes.");
  if (!(await git.isAncestor(baseCommit, repository.sourceTip))) {
    throw new RunError(
      `The package was generated on commit ${baseCommit}, which is not on the branch of ${formatRepo(mapping.secondary)} that generation starts from.`,
    );
  }
  for (const { path, mode, blob } of changes) {
    checkPath(path, item, rules);
    if (mode !== DELETED && !(FILE_MODES.includes(mode) && repository.blobs.has(blob)))
      throw new RunError(`The change to ${quote(path)} is not a file that the out/ folder holds.`);
  }
  await refuseLfsPointers(repository, baseCommit, changes);
  const tree = await withChanges(git, repository.indexFile, baseCommit, changes);
  // A file that takes a folder's place deletes more than its own path.
  const actual = await diffTrees(git, baseCommit, tree);
  for (const { path } of actual) checkPath(path, item, rules);
  if (actual.length === 0) return undefined;

  // Written out in full, to carry the stamp as a header, and so that publishing one folder twice makes one commit.
  const { subject, spec, stamp } = rules;
  const person = `${AUTHOR} ${Math.floor(stamp.startedAt / 1000)} +0000`;
  const origin = subject.number === undefined ? `commit ${spec?.commit ?? ""}` : `PR ${subject.number}`;
  const headers = [
    `tree ${tree}`,
    `parent ${baseCommit}`,
    `author ${person}`,
    `committer ${person}`,
    formatStamp(stamp),
  ];
  const message = `CodeGen from ${origin} in ${formatRepo(subject.repo)}\n\n${oneLine(spec?.subject ?? "").slice(0, 1000)}\n`;
  return git.text(["hash-object", "-t", "commit", "-w", "--stdin"], { input: `${headers.join("\n")}\n\n${message}` });
}

/** The content of such a file stayed on the machine that generated it. One that the base has too is on the server. */
async function refuseLfsPointers(
  { git, lfsPointers }: SdkRepository,
  baseCommit: string,
  changes: readonly Change[],
): Promise<void> {
  const pointers = changes.filter(({ blob }) => lfsPointers.has(blob));
  const known = pointers.length > 0 ? await git.text(["ls-tree", "-r", baseCommit]) : "";
  const missing = pointers.find(({ blob }) => !known.includes(blob));
  if (missing)
    throw new RunError(
      `${quote(missing.path)} is stored in Git LFS, and publishing cannot upload its content. Take it out of LFS in .gitattributes, or have git ignore it.`,
    );
}

function checkPath(path: string, { paths }: PackageOutcome, { configPath, allowedPaths }: CommitRules): void {
  const isIn = (folders: readonly string[]): boolean =>
    folders.some((folder) => isWithin(tidyRelativePath(folder) ?? "..", path));
  const refuse = (reason: string): never => {
    throw new RunError(`The commit would touch ${quote(path)}, which ${reason}.`);
  };
  if (path === "" || tidyRelativePath(path) !== path || !isIn(paths)) refuse("is not among the package's paths");
  if (PROTECTED.test(path) || path.toLowerCase() === tidyRelativePath(configPath)?.toLowerCase())
    refuse("controls the repository's automation");
  if (allowedPaths.length > 0 && !isIn(allowedPaths)) refuse("is not among the allowed paths");
}
