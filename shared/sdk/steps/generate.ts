import validateOutput from "#validators/generate-output";
import { diffTrees } from "../../repository/git/index.ts";
import type { SpecConfig } from "../plan/index.ts";
import { branchName } from "../report/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { Context } from "./context.ts";
import { configsNamed, type Listed, textsOf, toPackage, withSearchedPackages } from "./packages.ts";
import { keepArtifacts } from "./pass-artifacts.ts";
import { Recorder } from "./recorder.ts";
import { exchangeWithScript } from "./script.ts";
import { generateInput } from "./script-inputs.ts";
import type { PackageState } from "./state.ts";

/** Runs the generate script, once for all configs or once for each, and takes the packages from each pass. */
export async function generate(context: Context): Promise<void> {
  const { state, config, recorder } = context;
  const groups = config.isOnePerConfig ? state.configs.map((item) => [item]) : [state.configs];
  for (const configs of groups) {
    await recorder.attempt(() =>
      config.hasDryRun ? generateAfterDryRun(context, configs) : runPass(context, configs),
    );
  }
}

/** Calls the script on the files that init left. Gives what it listed, or undefined when it left no usable output. */
async function callScript(
  context: Context,
  configs: readonly SpecConfig[],
  isDryRun: boolean,
): Promise<{ listed?: Listed[]; tree: string; succeeded: boolean }> {
  const { state, config, worktree, recorder } = context;
  if (state.worktree !== state.baseline) await worktree.switchTo(state.baseline!);
  state.worktree = undefined;
  const exchange = await recorder.attempt(() =>
    exchangeWithScript(context, config.generate, "generate", generateInput(context, configs, isDryRun)),
  );
  const tree = (state.worktree = await worktree.snapshot());
  const succeeded = exchange?.succeeded ?? false;
  if (!config.parseGenerateOutput && !isDryRun) return { listed: succeeded ? [] : undefined, tree, succeeded };
  // A script that failed has already said why, so its missing output is no news.
  const output = await recorder.attempt(
    () => exchange?.output(validateOutput, { isOptional: !succeeded }) as { packages: Listed[] } | undefined,
  );
  return { listed: output?.packages, tree, succeeded };
}

async function runPass(context: Context, configs: readonly SpecConfig[], expectedName?: string): Promise<void> {
  const { state, config, worktree, recorder } = context;
  const { listed, tree, succeeded } = await callScript(context, configs, false);
  if (!listed) return;
  state.passes.push({ generate: tree });

  // Half-written files of a failed script must not be taken for a package.
  const changes = config.packageSearch && succeeded ? await diffTrees(worktree.git, state.baseline!, tree) : [];
  const all = withSearchedPackages(context, listed, changes);
  // A config that makes several packages is run once for each of them.
  const own = all.filter(({ packageName }) => packageName === expectedName);
  for (const item of expectedName && own.length > 0 ? own : all)
    addPackage(context, await toPackage(context, item, configs));

  if (config.isOnePerConfig || config.hasDryRun) keepArtifacts(context, state.passes.length - 1);

  if (succeeded && all.length === 0) recorder.caution({ message: `No package came of ${describe(configs)}.` });
  else if (succeeded && tree === state.baseline)
    recorder.caution({ message: `Generating from ${describe(configs)} changed no file.` });
}

async function generateAfterDryRun(context: Context, configs: readonly SpecConfig[]): Promise<void> {
  const { state, sdk, spec, worktree, recorder, host } = context;
  const { listed, succeeded } = await callScript(context, configs, true);
  if (succeeded && listed?.length === 0) recorder.caution({ message: `No package came of ${describe(configs)}.` });
  for (const item of listed ?? []) {
    const planned = await toPackage(context, item, configs);
    const own = configsNamed(configs, {
      readmeMd: textsOf(item.readmeMd),
      typespecProject: textsOf(item.typespecProject),
    });
    const packageRecorder = new Recorder(planned.steps.generate!, host, planned.name);
    if (own.length === 0)
      packageRecorder.error({
        message: "In a dry run, generateScript must give each package a readmeMd or typespecProject from its input.",
      });
    if (!packageRecorder.hasFailed) {
      // Someone's own checkout stays on its branch.
      if (sdk.isOurClone)
        await worktree.git.text([
          "checkout",
          "--quiet",
          "-B",
          branchName(sdk.branchPrefix, spec.isMerged ? undefined : spec.pr, planned.name),
          sdk.baseCommit,
        ]);
      const [errors, last] = [recorder.record.errors.length, state.packages.at(-1)];
      await runPass(context, own, planned.name);
      if (state.packages.at(-1) !== last || recorder.record.errors.length === errors) continue;
      planned.steps.generate!.errors.push(recorder.record.errors[errors]!);
    }
    addPackage(context, planned);
  }
}

/** A name stands for one branch and one staging folder, so of two packages with it the later counts, unless one failed. */
function addPackage({ state, recorder }: Context, added: PackageState): void {
  const isGood = (item: PackageState): boolean => item.steps.generate!.errors.length === 0;
  const twin = state.packages.findIndex((item) => item.name === added.name && isGood(item) && isGood(added));
  if (twin !== -1) {
    recorder.caution({
      message: `The package ${quote(added.name)} was generated twice, and the later counts. Have only one config select it.`,
    });
    state.packages.splice(twin, 1);
  }
  state.packages.push(added);
}

function describe(configs: readonly SpecConfig[]): string {
  return listOf(
    configs.map(({ path }) => path),
    "and",
    5,
  );
}
