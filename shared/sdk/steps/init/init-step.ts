import { existsSync, lstatSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import validateOutput from "#validators/init-output";
import { formatDiagnostic, InputError } from "../../../base/diagnostics/index.ts";
import { parseDocument, relativeInside } from "../../../base/files/index.ts";
import { count } from "../../../base/text/index.ts";
import { Hosting } from "../../../forge/servers/index.ts";
import { Git } from "../../../repository/git/index.ts";
import { configOf, readSdkConfig, SDK_FILE } from "../../config/index.ts";
import {
  batchOf,
  type Mapping,
  planSpecChange,
  runsFromChange,
  type SpecPlan,
  whyUnpublishable,
} from "../../plan/index.ts";
import { findManifest } from "../packages/output-package.ts";
import { CheckoutSnapshots, snapshotIndexPath } from "../run/checkout-snapshots.ts";
import type { StepOptions } from "../run/options.ts";
import { type SdkCheckout, type Spec, type State, writeState } from "../run/run-state.ts";
import type { Run, ScriptContext, Workspace } from "../run/step-context.ts";
import { type Exchange, exchangeWithScript } from "../scripts/exchange.ts";
import { holdsSpec, shareNodeModules } from "../scripts/spec-paths.ts";
import { findLastRelease } from "./last-release.ts";
import { formatRepeatCommand } from "./repeat-command.ts";
import { checkOutSdk } from "./sdk-checkout.ts";
import { supplyChange } from "./supply-change.ts";

const MAX_REASONS_FOR_NO_CONFIG = 20;

/**
 * Finds the configs, checks out the SDK and runs its init script. `previous` is the state of the last run in this folder.
 * Returns undefined when no config selects the SDK.
 */
export async function init(run: Run, options: StepOptions, previous?: State): Promise<Workspace | undefined> {
  const { host, state, work, recorder } = run;
  const hosting = new Hosting(options, host);
  const plan = await planSpecChange(options, host, hosting);
  const spec = describeSpec(run, plan, hosting);
  state.spec = spec;
  state.repeatCommand = host.secrets.redact(formatRepeatCommand(plan.spec, state, options));
  for (const error of plan.errors) recorder.error(error);
  for (const warning of plan.warnings) recorder.warnAndNote(warning);

  await selectConfigs(run, plan);
  if (state.configs.length === 0) return undefined;
  await checkPublishable(run, plan, spec, options);
  if (spec.heldBack) {
    const note = `${state.sdkName} gets no "envs" and no branch until the merge, because ${spec.heldBack}.`;
    recorder.note([note]);
    await run.scriptLog.write(note);
  }
  const isPassedOver = plan.isSdkFilePassedOver && !spec.isMerged && !runsFromChange(plan, state.sdkName);
  if (plan.changedFiles.includes(SDK_FILE) && isPassedOver) {
    const message = `This change edits ${SDK_FILE}, but the default branch's is used until it is merged.`;
    recorder.warnAndNote({ message });
  }

  const mapping = plan.repoConfig.mappingOf(state.sdkName);
  state.tempName = `${mapping.main.name}_tmp`;
  const tempFolder = join(work.path, state.tempName);
  mkdirSync(tempFolder, { recursive: true });
  rmSync(snapshotIndexPath(tempFolder), { force: true });
  const sameRepoCommit = pickSameRepoCommit(plan, mapping);
  const sdk = await checkOutSdk({ run, spec, mapping, hosting, tempFolder, previous }, options, sameRepoCommit);
  state.sdk = sdk;
  state.worktree = undefined;
  writeState(work, state);

  const workspace = openWorkspace(run, spec, sdk);
  const context = { ...run, ...workspace };
  const inputs = plan.inputs.get(state.sdkName);
  if (inputs) {
    const change = await supplyChange(context, plan, inputs);
    state.version = findManifest(sdk.root, inputs.definition.output)?.version;
    state.change = { ...change, releasedVersion: state.version };
    await findLastRelease(context, inputs, hosting);
  }
  await withInstalledLibraries(context, () => runInitScript(context));
  return workspace;
}

/**
 * After `install`, lets the SDK's checkout also find the libraries that a step of the pipeline installed beside the spec.
 * Those that the change has committed are not shared, or it could choose what runs.
 */
async function withInstalledLibraries(context: ScriptContext, install: () => Promise<void>): Promise<void> {
  const { spec, work, host } = context;
  const link = join(work.path, "node_modules");
  if (lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(link);
  await install();
  if (!holdsSpec(context) || !existsSync(join(spec.folder, "node_modules"))) return;
  const committed = await new Git(spec.folder, host.env).list(["ls-files", "-z", "--", "node_modules"]);
  if (committed.length === 0) shareNodeModules(spec.folder, work.path);
}

export function openWorkspace({ work, state, host }: Run, spec: Spec, sdk: SdkCheckout): Workspace {
  const tempFolder = join(work.path, state.tempName);
  const config = sdk.definition
    ? configOf(sdk.definition)
    : readSdkConfig(parseDocument(sdk.configText, sdk.configPath));
  return { spec, sdk, config, tempFolder, snapshots: new CheckoutSnapshots(sdk.root, tempFolder, host) };
}

function describeSpec({ host, state: { sdkName } }: Run, plan: SpecPlan, hosting: Hosting): Spec {
  const { spec, repoConfig } = plan;
  // The repository is `owner/name`, or only a name when it is on no server.
  const [name = "", owner = name] = spec.repo.split("/").reverse();
  return {
    ...spec,
    subject: host.secrets.redact(spec.subject),
    httpsUrl: hosting.webUrl({ owner, name }),
    isPublic: !repoConfig.isPrivate,
    isMerged: spec.isMerged || (plan.isManualRelease && plan.inputs.has(sdkName)),
    heldBack: plan.heldBack.get(sdkName),
  };
}

/** Records this batch's configs in the state. When there are none, the comment says why. */
async function selectConfigs({ state, recorder, scriptLog }: Run, plan: SpecPlan): Promise<void> {
  const { configs, skipped, duplicated } = plan.select(state.sdkName);
  state.configs = batchOf(configs, state.batch);
  state.isSdkConfigDuplicated = duplicated.length > 0;
  for (const warning of duplicated) recorder.warnAndNote(warning);

  const skipReasons = skipped.map((reason) => formatDiagnostic(reason));
  const headline = `${count(plan.changedFiles.length, "file")} changed, selecting ${count(state.configs.length, "config")} for ${state.sdkName}.`;
  await scriptLog.write([headline, ...state.configs.map(({ path }) => `  ${path}`), ...skipReasons].join("\n"));
  if (state.configs.length > 0) return;

  refuseUnknownSdk(plan, state.sdkName);
  recorder.note(skipReasons.length > 0 ? skipReasons : explainNoConfig(plan));
}

/** Where engsys-sdk.yml defines every SDK, a misspelt name must not pass for an SDK that has nothing to do. */
function refuseUnknownSdk({ repoConfig }: SpecPlan, sdkName: string): void {
  const { definitions, sdkNames } = repoConfig;
  // mappingOf throws for a name that it does not know.
  if (definitions.size > 0 && definitions.size === sdkNames.length) repoConfig.mappingOf(sdkName);
}

function explainNoConfig(plan: SpecPlan): string[] {
  const reasons = plan.whyNothing().slice(0, MAX_REASONS_FOR_NO_CONFIG);
  return [
    "No changed file belongs to a config that selects this SDK.",
    ...reasons.map((reason) => formatDiagnostic(reason)),
  ];
}

/** A run that depends on uncommitted files cannot be published. Throws if it was meant to be. */
async function checkPublishable(
  { state, work, scriptLog }: Run,
  plan: SpecPlan,
  spec: Spec,
  options: StepOptions,
): Promise<void> {
  const reason = whyUnpublishable(plan, state.sdkName, state.configs, relativeInside(spec.folder, work.path));
  spec.unpublishable = reason;
  if (!reason) return;
  // The command checks out the commit, which lacks the files that this run used.
  state.repeatCommand = undefined;
  if (options.willPublish) throw new InputError(`Nothing can be published, because ${reason}. Commit or stash them.`);
  await scriptLog.write(`This run cannot be published, because ${reason}.`);
}

/** For an SDK that lives in the spec's repository: the commit that its checkout starts from. */
function pickSameRepoCommit(plan: SpecPlan, { definition }: Mapping): string | undefined {
  if (!definition || definition.repository) return undefined;
  // A trial in a terminal may depend on a generator's set-up that is not merged yet.
  return plan.isTrial ? plan.spec.commit : plan.defaultBranchTip;
}

/** Runs the init script, if there is one. Unless it fails, the files that it leaves become the baseline. */
async function runInitScript(context: ScriptContext): Promise<void> {
  const { config, state, snapshots, recorder } = context;
  const exchange = config.init && (await exchangeWithScript(context, config.init, "init", {}));
  state.worktree = await snapshots.snapshot();
  if (exchange) {
    if (!exchange.succeeded) return;
    const envs = await recorder.recordFailure(() => readEnvs(exchange));
    if (!envs) return;
    state.envs = envs;
  }
  state.baseline = state.worktree;
}

function readEnvs(exchange: Exchange): Record<string, string> {
  const output = exchange.readOutputIfAny();
  if (!output) return {};
  const { envs } = exchange.check(output, validateOutput) as { envs?: Record<string, string> | null };
  return envs ?? {};
}
