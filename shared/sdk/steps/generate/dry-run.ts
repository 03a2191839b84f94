// preprocessDryRunGetPackageName: a first call only names the packages, and each is then generated in a pass of its own.
import type { SpecConfig } from "../../plan/index.ts";
import { branchName } from "../../report/index.ts";
import { findOriginConfigs, readOrigins, resolvePackage } from "../packages/resolve-packages.ts";
import { IssueRecorder } from "../run/issue-recorder.ts";
import type { PackageState } from "../run/run-state.ts";
import { callGenerateScript } from "./call-script.ts";
import { addPackage, type GenerateContext, runPass, warnOfNoPackage } from "./run-pass.ts";

export async function generateAfterDryRun(context: GenerateContext, configs: readonly SpecConfig[]): Promise<void> {
  const { listed, succeeded } = await callGenerateScript(context, configs, { isDryRun: true });
  if (!listed) return;
  if (succeeded && listed.length === 0) warnOfNoPackage(context, configs);
  for (const item of listed) {
    const planned = await resolvePackage(context, item, configs);
    const ownConfigs = findOriginConfigs(configs, readOrigins(item));
    const recorder = new IssueRecorder(planned.steps.generate, context.host, planned.name);
    if (ownConfigs.length === 0) {
      recorder.error({
        message: "In a dry run, generateScript must give each package a readmeMd or typespecProject from its input.",
      });
    }
    if (recorder.hasFailed) addPackage(context, planned);
    else await generatePlanned(context, planned, ownConfigs);
  }
}

async function generatePlanned(
  context: GenerateContext,
  planned: PackageState,
  configs: readonly SpecConfig[],
): Promise<void> {
  const { state, sdk, recorder } = context;
  // A user's own checkout stays on its branch.
  if (sdk.isOurClone) await checkOutPackageBranch(context, planned.name);
  const earlierErrorCount = recorder.record.errors.length;
  const earlierLastPackage = state.packages.at(-1);
  await runPass(context, configs, planned.name);

  // If the pass failed without giving a package, the report shows the planned package with that error.
  const gavePackage = state.packages.at(-1) !== earlierLastPackage;
  const firstError = recorder.record.errors[earlierErrorCount];
  if (gavePackage || firstError === undefined) return;
  planned.steps.generate.errors.push(firstError);
  addPackage(context, planned);
}

async function checkOutPackageBranch({ sdk, spec, snapshots }: GenerateContext, packageName: string): Promise<void> {
  const branch = branchName(sdk.branchPrefix, spec.isMerged ? undefined : spec.pr, packageName);
  await snapshots.git.text(["checkout", "--quiet", "-B", branch, sdk.baseCommit]);
}
