// Which spec commit an SDK was last released from, so that several merges add up in one release.
import { EngsysError } from "../../../base/diagnostics/index.ts";
import type { Hosting } from "../../../forge/servers/index.ts";
import { diffTrees, findCommit, type Git } from "../../../repository/git/index.ts";
import { isKeptByDefault, readOrigin, type SdkInputs } from "../../plan/index.ts";
import { listBranchNames, RELEASED_COMMIT_HEADER } from "../../report/index.ts";
import { describePackage } from "../packages/output-package.ts";
import type { ScriptContext } from "../run/step-context.ts";
import { readReleasedCommit } from "../versions/release-record.ts";

const MOST_SUBJECTS = 50;
const PENDING_REFS = "refs/engsys/pending";

/** Records in the run's spec where the next release starts, and after a merge the commits that it holds. */
export async function findLastRelease(context: ScriptContext, inputs: SdkInputs, hosting: Hosting): Promise<void> {
  const { spec, sdk, host, recorder } = context;
  const { version, output } = inputs.definition;
  const recorded = version === "auto" ? readReleasedCommit(sdk.root, output) : undefined;
  if (!spec.isMerged && !recorded) return;
  const git = hosting.git(spec.folder);
  try {
    const start = recorded ?? (await readPendingStart(context, inputs, hosting));
    spec.releasedCommit = start && (await findCommit(git, start));
  } catch (error) {
    if (!(error instanceof EngsysError) || host.cancellation().aborted) throw error;
    recorder.warnAndNote({
      message: `This release is described by the last change alone, because the one before it cannot be found: ${error.message}`,
    });
  }
  if (!spec.isMerged) return;
  spec.subjects = (await listSubjects(git, spec.releasedCommit ?? spec.baseCommit, spec.commit, inputs)).map(
    host.secrets.redact,
  );
}

/** Where the release branch starts, if there is one whose changes are not on the main branch yet. */
async function readPendingStart(
  context: ScriptContext,
  inputs: SdkInputs,
  hosting: Hosting,
): Promise<string | undefined> {
  const { sdk, spec, state, snapshots } = context;
  const { repository, output } = inputs.definition;
  if (!sdk.isOurClone) return undefined;
  const git = hosting.git(sdk.root);
  const remote = repository ? "origin" : await readOrigin(hosting.git(spec.folder));
  if (!remote) return undefined;
  const { branchKey, packageName } = describePackage(sdk.root, output, state.sdkName);
  const names = listBranchNames(sdk.branchPrefix, undefined, branchKey ?? packageName, state.sdkName);
  const listing = await git.text(["ls-remote", remote, ...names.map((name) => `refs/heads/${name}`)]);
  for (const [, id = "", ref = ""] of listing.matchAll(/^(\w+)\t(.+)/gm)) {
    await git.text(["fetch", "--quiet", "--no-tags", remote, `+${ref}:${PENDING_REFS}`]);
    const [headers = ""] = (await git.text(["cat-file", "commit", id])).split("\n\n");
    const start = new RegExp(`^${RELEASED_COMMIT_HEADER} (\\w+)$`, "m").exec(headers)?.[1];
    if (!start || !headers.includes(`\nengsys-run ${state.sdkName} `)) continue;
    // The branch has been merged if the main branch has changed any generated file that the branch changes.
    const [own, onMain] = await Promise.all([
      diffTrees(snapshots.git, `${id}^`, id),
      diffTrees(snapshots.git, `${id}^`, sdk.baseCommit),
    ]);
    const changedOnMain = new Set(onMain.map(({ path }) => path));
    const isMerged = own.some(({ path }) => changedOnMain.has(path) && !isKeptByDefault(inputs.definition, path));
    if (!isMerged) return start;
  }
  return undefined;
}

/** The subjects of the commits that changed what the SDK is made from, oldest first. */
async function listSubjects(git: Git, from: string, to: string, inputs: SdkInputs): Promise<string[]> {
  const format = [
    "--first-parent",
    "--diff-merges=first-parent",
    "--relative",
    "--name-only",
    "--no-renames",
    "-z",
    "--format=%x01%s",
  ];
  const log = (await git.textIfAny(["log", ...format, `${from}..${to}`])) ?? "";
  const commits = log.split("\x01").map((entry) => entry.split(/\0\n?/).filter(Boolean));
  const relevant = commits.filter(([, ...paths]) => paths.some((path) => inputs.isInput(path) || inputs.isTool(path)));
  return relevant
    .map((lines) => lines[0]!)
    .slice(0, MOST_SUBJECTS)
    .reverse();
}
