// `version: auto`: raises a package's version by what has changed since its last release.
import { join } from "node:path";
import { formatDiagnostic, RunError } from "../../../base/diagnostics/index.ts";
import { childOf, isWithin } from "../../../base/files/index.ts";
import { count, quote } from "../../../base/text/index.ts";
import { diffTrees } from "../../../repository/git/index.ts";
import { type Package, Repository } from "../../../repository/packages/index.ts";
import { type ApiChange, isBreaking } from "../../api/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import { compareWithEarlier } from "../packages/api-changes.ts";
import { findManifest } from "../packages/output-package.ts";
import { changeCheckout, checkOutTree } from "../packages/pass-trees.ts";
import type { Context } from "../run/step-context.ts";
import { writeChangelogEntry } from "../versions/changelog-entry.ts";
import { writeVersion } from "../versions/manifest-version.ts";
import { raiseVersion } from "../versions/next-version.ts";
import { writeReleasedCommit } from "../versions/release-record.ts";
import type { GenerateCall } from "./call-script.ts";

/** Paths from the SDK's root. */
interface PackageFiles {
  readonly output: string;
  readonly manifest: string;
  readonly changelog: string;
}

/**
 * Generates at the released version first. Only if that changes the package is there a release, so a run after the
 * release changes nothing more. Commands that use `{version}` then run again.
 */
export async function generateWithVersion(
  context: Context,
  definition: SdkDefinition,
  generate: () => Promise<GenerateCall>,
): Promise<GenerateCall> {
  const { sdk, spec, state, snapshots } = context;
  const { output, commands } = definition;
  await checkOutTree(context, context.baseline);
  const released = findManifest(sdk.root, output);
  let call = await generate();
  if (!call.succeeded || !call.listed) return call;
  const record = (): void => writeReleasedCommit(sdk.root, output, spec.commit);
  const edit = async (change: () => void): Promise<string> =>
    (await changeCheckout(context, () => Promise.resolve().then(change))).tree;
  // A first release has the version that its generator or its author gave it.
  if (!released) return { ...call, tree: await edit(record) };

  const files = { output, manifest: released.manifest, changelog: findChangelog(sdk.root, released) };
  const current = released.version ?? "";
  if (!raiseVersion(current, [])) {
    const advice = isWithin(output, released.manifest)
      ? "Write one such as 1.0.0."
      : `This is the nearest manifest above ${quote(output)}. Give that folder its own, with a version such as 1.0.0.`;
    throw new RunError(`"version: auto" cannot raise the version ${quote(current)}. ${advice}`, {
      path: released.manifest,
    });
  }
  const setVersion = (version: string): void =>
    writeVersion(sdk.root, findManifest(sdk.root, output) ?? released, version);
  const unreleased = await edit(() => setVersion(current));
  const differences = await diffTrees(snapshots.git, sdk.baseCommit, unreleased);
  if (!differences.some(({ path }) => isWithin(output, path))) return describe(call, files, current, unreleased);

  const changes = await findChangesSinceRelease(context, definition);
  const version = raiseVersion(current, changes) ?? current;
  state.version = version;
  if (commands.generate.flat().some((word) => word.includes("{version}"))) call = await generate();
  if (!call.succeeded || !call.listed) return call;
  const tree = await edit(() => {
    setVersion(version);
    writeChangelogEntry(join(sdk.root, files.changelog), version, spec.time, changes);
    record();
  });
  return describe(call, files, version, tree);
}

function findChangelog(root: string, { folder }: Package): string {
  return new Repository(root).findFile(folder, ["CHANGELOG.md"]) ?? childOf(folder, "CHANGELOG.md");
}

/** A manifest and a changelog above `output` join the package's paths. */
function describe(
  call: GenerateCall,
  { manifest, changelog, output }: PackageFiles,
  version: string,
  tree: string,
): GenerateCall {
  const outside = isWithin(output, manifest) ? [] : [manifest, changelog];
  return {
    ...call,
    tree,
    listed: call.listed?.map((item) => ({ ...item, version, path: [output || ".", ...outside] })),
  };
}

async function findChangesSinceRelease(context: Context, definition: SdkDefinition): Promise<readonly ApiChange[]> {
  const { spec, sdk, recorder } = context;
  const { changes, problem } = await compareWithEarlier(
    context,
    definition,
    spec.releasedCommit ?? spec.baseCommit,
    sdk.baseCommit,
  );
  if (!changes) {
    const reason = problem
      ? formatDiagnostic(problem)
      : 'There is no earlier OpenAPI description; for another language, set "openapi".';
    recorder.warnAndNote({ message: `Only the patch number is raised, because the API was not compared. ${reason}` });
    return [];
  }
  const unknown = changes.filter(({ level }) => level === "unknown");
  if (unknown.length > 0 && !changes.some(isBreaking))
    recorder.warnAndNote({
      message: `Check the version: it takes no account of ${count(unknown.length, "change")} that no rule judges.`,
    });
  return changes;
}
