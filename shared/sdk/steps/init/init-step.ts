import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import validateOutput from "#validators/init-output";
import { formatDiagnostic, InputError } from "../../../base/diagnostics/index.ts";
import { parseDocument, relativeInside } from "../../../base/files/index.ts";
import { Hosting } from "../../../forge/servers/index.ts";
import { configOf, readSdkConfig, SDK_FILE } from "../../config/index.ts";
import { batchOf, planSpecChange, type SpecChange, whyUnpublishable } from "../../plan/index.ts";
import { count, quote } from "../../../base/text/index.ts";
import { checkOutSdk } from "./sdk-checkout.ts";
import type { Context, Run } from "../run/step-context.ts";
import type { StepOptions } from "../run/options.ts";
import { exchangeWithScript } from "../scripts/run-script.ts";
import { type State, writeState } from "../run/run-state.ts";
import { Worktree } from "../run/checkout-snapshots.ts";

/** The base of a first commit. */
const EMPTY_TREE = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";

export function parseBatch(text = "1/1"): State["batch"] {
  const [number = 0, of = 0] = /^\d{1,4}\/\d{1,4}$/.test(text) ? text.split("/").map(Number) : [];
  if (number < 1 || number > of)
    throw new InputError(`The batch must be like 2/3, the second of three, but is ${quote(text)}.`);
  return { number, of };
}

export function contextOf(run: Run): Context {
  const { spec, sdk, tempName } = run.state;
  const tempFolder = join(run.work.path, tempName);
  const config = sdk!.definition
    ? configOf(sdk!.definition)
    : readSdkConfig(parseDocument(sdk!.configText, sdk!.configPath));
  return {
    ...run,
    spec: spec!,
    sdk: sdk!,
    config,
    tempFolder,
    worktree: new Worktree(sdk!.root, tempFolder, run.host),
  };
}

/** Finds the configs, checks out the SDK and runs its init script. `previous` is the state of the last run in this folder. */
export async function init(run: Run, options: StepOptions, previous?: State): Promise<Context | undefined> {
  const { host, state, work, recorder } = run;
  const hosting = new Hosting(options, host);
  const plan = await planSpecChange(options, host, hosting);
  const [name = "", owner = name] = plan.spec.repo.split("/").reverse();
  state.spec = {
    ...plan.spec,
    subject: host.secrets.redact(plan.spec.subject),
    httpsUrl: hosting.webUrl({ owner, name }),
    isPublic: !plan.repoConfig.isPrivate,
  };
  state.repeatCommand = host.secrets.redact(repeatCommand(plan.spec, state, options));
  for (const error of plan.errors) recorder.error(error);
  for (const warning of plan.warnings) recorder.caution(warning);

  const { configs, skipped, duplicated } = plan.select(state.sdkName);
  state.configs = batchOf(configs, state.batch);
  state.isSdkConfigDuplicated = duplicated.length > 0;
  for (const warning of duplicated) recorder.caution(warning);
  const reasons = skipped.map((reason) => formatDiagnostic(reason));
  await run.transcript.write(
    [
      `${count(plan.changedFiles.length, "file")} changed, selecting ${count(state.configs.length, "config")} for ${state.sdkName}.`,
      ...state.configs.map(({ path }) => `  ${path}`),
      ...reasons,
    ].join("\n"),
  );
  if (state.configs.length === 0) {
    // A misspelt name must not pass for an SDK that has no work.
    if (plan.repoConfig.definitions.size === plan.repoConfig.sdkNames.length && plan.repoConfig.definitions.size > 0)
      plan.repoConfig.mappingOf(state.sdkName);
    recorder.note(
      reasons.length > 0
        ? reasons
        : [
            "No changed file belongs to a config that selects this SDK.",
            ...plan
              .whyNothing()
              .slice(0, 20)
              .map((reason) => formatDiagnostic(reason)),
          ],
    );
    return undefined;
  }

  const unpublishable = whyUnpublishable(
    plan,
    state.sdkName,
    state.configs,
    relativeInside(plan.spec.folder, work.path),
  );
  state.spec.unpublishable = unpublishable;
  // The commit lacks what was tried.
  if (unpublishable) state.repeatCommand = undefined;
  if (unpublishable && options.willPublish)
    throw new InputError(`Nothing can be published, because ${unpublishable}. Commit or stash them.`);
  if (unpublishable) await run.transcript.write(`This run cannot be published, because ${unpublishable}.`);

  if (plan.changedFiles.includes(SDK_FILE) && plan.isSdkFilePassedOver && !plan.spec.isMerged)
    recorder.caution({
      message: `This change edits ${SDK_FILE}, but the default branch's is used until it is merged.`,
    });

  const mapping = plan.repoConfig.mappingOf(state.sdkName);
  state.tempName = `${mapping.main.name}_tmp`;
  mkdirSync(join(work.path, state.tempName), { recursive: true });
  const index = join(work.path, state.tempName, "snapshot.index");
  rmSync(index, { force: true });
  // A try in a terminal may rest on a generator's set-up that is not merged yet.
  const localStart =
    mapping.definition && !mapping.definition.repository
      ? plan.isTrial
        ? plan.spec.commit
        : plan.defaultBranchTip
      : undefined;
  state.sdk = await checkOutSdk(run, options, { ...mapping, localStart }, hosting, previous);
  state.worktree = undefined;
  writeState(work, state);

  const context = contextOf(run);
  const exchange = context.config.init && (await exchangeWithScript(context, context.config.init, "init", {}));
  state.worktree = await context.worktree.snapshot();
  if (exchange?.succeeded === false) return undefined;
  const output = await recorder.attempt(() => {
    const document = exchange?.document({ isOptional: true });
    return (document ? exchange!.check(document, validateOutput) : {}) as { envs?: Record<string, string> | null };
  });
  if (!output) return undefined;
  state.envs = output.envs ?? {};
  state.baseline = state.worktree;
  return context;
}

function repeatCommand(spec: SpecChange, { sdkName, batch, settings }: State, options: StepOptions): string {
  const flags = {
    "--sdk": sdkName,
    "--base": spec.baseCommit !== EMPTY_TREE && spec.baseCommit,
    "--spec-repo": spec.repo.includes("/") && spec.repo,
    "--pr": spec.pr,
    "--trigger": spec.isMerged && "continuousIntegration",
    "--git-url": options.gitUrl,
    "--sdk-config": options.sdkConfigPath,
    "--batch": batch.of > 1 && `${batch.number}/${batch.of}`,
    "--run-mode": settings.runMode,
    "--api-version": settings.apiVersion,
    "--sdk-release-type": settings.sdkReleaseType,
    "--skip-openapi": options.skipOpenApi,
    "--skip-build": settings.skipBuild,
    "--compare-with-base": settings.compareWithBase,
  };
  const word = (text: string): string => (/^[\w@/:.-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  const words = Object.entries(flags).flatMap(([flag, value]) =>
    !value ? [] : value === true ? flag : `${flag} ${word(String(value))}`,
  );
  return `git fetch origin ${spec.commit} && git checkout ${spec.commit} && engsys sdk run ${words.join(" ")}`;
}
