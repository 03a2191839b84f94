import { RunError } from "../../base/diagnostics/index.ts";
import { isWithin, tidyRelativePath } from "../../base/files/index.ts";
import { type Change, DELETED, diffTrees, withChanges } from "../../repository/git/index.ts";
import { formatRepo } from "../../forge/servers/index.ts";
import { type PackageOutcome, RELEASED_COMMIT_HEADER } from "../report/index.ts";
import { oneLine, quote } from "../../base/text/index.ts";
import type { SdkRepository } from "./sdk-repository.ts";
import type { ClaimedSpec, VerifiedSpec } from "./spec-pull-request.ts";
import { AUTHOR, formatStamp, type Stamp } from "./stamp.ts";

const LONGEST_SUBJECT = 1000;
/** A file, an executable and a symbolic link, but no submodule. */
const FILE_MODES = ["100644", "100755", "120000"];
/** A push alone can make a forge act on these, so no package may claim them. */
const PROTECTED =
  /^(\.github|\.azure-pipelines|\.azuredevops|\.gitmodules|azure-pipelines\.ya?ml|engsys-sdk\.yml)(\/|$)/i;

export interface CommitRules {
  readonly spec: VerifiedSpec;
  readonly claimed: ClaimedSpec;
  readonly stamp: Stamp;
  readonly configPath: string;
  /** An empty list allows every path. */
  readonly allowedPaths: readonly string[];
  /** The other SDKs of the spec repository, whose branches must be left alone. */
  readonly otherSdks: readonly string[];
}

/** Checks a package's listed changes, and makes its commit from them. Returns undefined if they change nothing. */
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
  return git.text(["hash-object", "-t", "commit", "-w", "--stdin"], { input: formatCommit(tree, baseCommit, rules) });
}

/** The commit object is written out here to carry the stamp as a header, and so that one out/ folder always gives one id. */
function formatCommit(tree: string, parent: string, { spec, claimed, stamp }: CommitRules): string {
  const person = `${AUTHOR} ${Math.floor(stamp.startedAt / 1000)} +0000`;
  const headers = [`tree ${tree}`, `parent ${parent}`, `author ${person}`, `committer ${person}`, formatStamp(stamp)];
  if (claimed?.releasedCommit) headers.push(`${RELEASED_COMMIT_HEADER} ${claimed.releasedCommit}`);
  const source = spec.number === undefined ? `commit ${claimed?.commit ?? ""}` : `PR ${spec.number}`;
  const body = oneLine(claimed?.subject ?? "").slice(0, LONGEST_SUBJECT);
  return `${headers.join("\n")}\n\nCodeGen from ${source} in ${formatRepo(spec.repo)}\n\n${body}\n`;
}

/** A new LFS pointer's content stayed on the machine that generated it. A pointer that the base has too is fine. */
async function refuseLfsPointers(
  { git, lfsPointers }: SdkRepository,
  baseCommit: string,
  changes: readonly Change[],
): Promise<void> {
  const pointers = changes.filter(({ blob }) => lfsPointers.has(blob));
  if (pointers.length === 0) return;
  const baseListing = await git.text(["ls-tree", "-r", baseCommit]);
  const missing = pointers.find(({ blob }) => !baseListing.includes(blob));
  if (missing)
    throw new RunError(
      `${quote(missing.path)} is stored in Git LFS, and publishing cannot upload its content. Take it out of LFS in .gitattributes, or have git ignore it.`,
    );
}

function checkPath(path: string, { paths }: PackageOutcome, { configPath, allowedPaths }: CommitRules): void {
  const isIn = (folders: readonly string[]): boolean =>
    folders.map((folder) => tidyRelativePath(folder)).some((folder) => folder !== undefined && isWithin(folder, path));
  const refuse = (reason: string): never => {
    throw new RunError(`The commit would touch ${quote(path)}, which ${reason}.`);
  };
  if (path === "" || tidyRelativePath(path) !== path || !isIn(paths)) refuse("is not among the package's paths");
  if (PROTECTED.test(path) || path.toLowerCase() === tidyRelativePath(configPath)?.toLowerCase())
    refuse("controls the repository's automation");
  if (allowedPaths.length > 0 && !isIn(allowedPaths)) refuse("is not among the allowed paths");
}
