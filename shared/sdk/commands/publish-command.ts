import { join } from "node:path";
import { resolveUserPath } from "../../base/files/index.ts";
import { defineCommand, type Host, libraryHost, type Outcome, type Surroundings } from "../../base/command/index.ts";
import type { Published, PublishOptions } from "../publish/index.ts";
import { type ExecutionReport, OUT_FILES, toReport, writeReports } from "../report/index.ts";
import { readState, type StepsResult, withLock, WorkFolder } from "../steps/index.ts";
import { defuse, variableText } from "../../base/text/index.ts";
import { type Span, traced } from "../../base/tracing/index.ts";
import { withDefaults } from "./defaults.ts";
import { COMMAND_INPUTS } from "./inputs.ts";
import { SDK_OUTPUTS, sdkOutcome } from "./outcome.ts";

export interface SdkPublishOptions extends PublishOptions {
  readonly workFolder?: string;
  /** Default: out/ in the work folder. */
  readonly outFolder?: string;
}

export type PublishResult = StepsResult & { readonly plannedActions?: readonly string[] };

export const PUBLISH_OUTPUTS = { ...SDK_OUTPUTS, pullRequestUrls: "The SDK pull requests' URLs, separated by commas." };

/** In a terminal, takes the options that were not given from the state that init left in the work folder. */
function withRememberedOptions(options: SdkPublishOptions, work: WorkFolder, host: Host): SdkPublishOptions {
  if (host.pipeline || options.outFolder) return options;
  const { spec, sdk } = readState(work) ?? {};
  return {
    ...options,
    specFolder: options.specFolder ?? spec?.folder,
    specRepo: options.specRepo ?? (spec?.repo.includes("/") ? spec.repo : undefined),
    pr: options.pr ?? (spec?.isMerged ? undefined : spec?.pr),
    trigger: options.trigger ?? (spec?.isMerged ? "continuousIntegration" : undefined),
    sdkConfigPath: options.sdkConfigPath ?? sdk?.configPath,
  };
}

/** With no `parent`, this starts a span of its own, in the trace of the run that made the folder. */
export async function publishStep(options: SdkPublishOptions, host: Host, parent?: Span): Promise<PublishResult> {
  host.log.progress?.("Publishing");
  const work = new WorkFolder(host.cwd, options.workFolder);
  // The HTTP stack is slow to load, and most local runs never publish.
  const { loadOutFolder, publish } = await import("../publish/index.ts");
  const out = loadOutFolder(
    options.outFolder ? resolveUserPath(host.cwd, options.outFolder) : work.out,
    options.sdkName,
  );
  const publishInSpan = (outer: Span): Promise<Published> =>
    outer.child("sdk publish", { "sdk.name": out.outcome.sdkName }, async (span) => {
      const fullOptions = await withDefaults(withRememberedOptions(options, work, host), host);
      return publish(out, fullOptions, host, span);
    });
  const published = parent
    ? await publishInSpan(parent)
    : await traced(host, "SdkPublish", () => out.outcome.traceparent, publishInSpan);
  const { outcome, plannedActions, isBadInput, mainName = outcome.sdkName } = published;
  // A dry run must not replace the report of a real one.
  const reports = options.dryRun
    ? { report: toReport(outcome, out.path), reportPath: join(out.path, OUT_FILES.report) }
    : writeReports(outcome, out.path, join(work.path, `${mainName}_tmp`));
  return { outcome, plannedActions, isBadInput, ...reports };
}

/** Locks the work folder, unless a separate out/ folder is given. */
function publishAlone(options: SdkPublishOptions, host: Host): Promise<PublishResult> {
  return options.outFolder ? publishStep(options, host) : withLock(options, host, () => publishStep(options, host));
}

export function publishOutcome(
  result: PublishResult,
  format: string | undefined,
  host: Host,
): Outcome<keyof typeof PUBLISH_OUTPUTS> {
  const base = sdkOutcome(result, format);
  const actions = (result.plannedActions ?? []).map((action) => `${defuse(action)}\n`).join("");
  // A dry run's actions go to standard output, or to the log when that output is JSON or there is none.
  const isPrinted = !host.pipeline && format !== "json";
  if (actions && !isPrinted) host.log.info(actions.trimEnd());
  return {
    ...base,
    outputs: {
      ...base.outputs,
      pullRequestUrls: variableText(
        result.outcome.packages.flatMap(({ pullRequestUrl }) => pullRequestUrl ?? []).join(","),
      ),
    },
    print: (paint) => (isPrinted ? actions : "") + base.print(paint),
  };
}

/** Publishes a finished run's out/ folder. A failure is in the report. */
export async function publishSdk(options: SdkPublishOptions & Surroundings): Promise<ExecutionReport> {
  const host = libraryHost(options);
  const { report, plannedActions = [] } = await publishAlone(options, host);
  for (const action of plannedActions) host.log.info(action);
  return report;
}

export const sdkPublishCommand = /* @__PURE__ */ defineCommand({
  task: { name: "SdkPublish", id: "cac43151-e031-490f-8e1e-ea1e783ffe55", friendlyName: "SDK: publish" },
  description: "Push each package's branch, open its pull request, and label and comment on the spec pull request.",
  page: "sdk-publishing.md",
  calls: [{ words: "sdk publish", example: "--out sdk-work/out --spec-repo contoso/specs --pr 12 --dry-run" }],
  inputs: COMMAND_INPUTS.publish,
  outputs: PUBLISH_OUTPUTS,
  run: async (inputs, host) => publishOutcome(await publishAlone(inputs, host), inputs.format, host),
});
