import type { Host } from "../../base/command/index.ts";
import { formatRepo, parseRepo } from "../../forge/servers/index.ts";

export interface SpecOptions {
  /** The spec checkout, at the commit to generate from. Default: the working folder. */
  readonly specFolder?: string;
  /** What to compare with. Default: the pull request's target, or else the default branch. */
  readonly base?: string;
  /** `owner/name`. Default: the build's repository, or the checkout's origin. */
  readonly specRepo?: string;
  readonly pr?: number;
  readonly trigger?: "pullRequest" | "continuousIntegration" | "pull_request" | "manual";
  /** Never fall back from a TypeSpec project to the readme that it is paired with. */
  readonly skipOpenApi?: boolean;
  /** The run goes on to publish, so it must not use a local engsys-sdk.yml or uncommitted changes. */
  readonly willPublish?: boolean;
}

/** What a run is about, as far as the caller or the build says. */
export interface RunIdentity {
  readonly repo?: string;
  readonly pr?: number;
  /** The spec pull request has been merged. */
  readonly isMerged: boolean;
  /** Someone started the run by hand, for no pull request. */
  readonly isManual: boolean;
}

/** The suffix `-pr` names an SDK's private repository, which the configs do not tell from the public one. */
export function normalizeSdkName(name: string): string {
  return name.toLowerCase().replace(/-pr$/, "");
}

export function identifyRun({ specRepo, pr, trigger }: SpecOptions, { pipeline }: Host): RunIdentity {
  const number = pr ?? pipeline?.pullRequest?.number;
  return {
    repo: specRepo === undefined ? pipeline?.repository?.name : formatRepo(parseRepo(specRepo, undefined)),
    pr: number,
    isManual: number === undefined && (trigger ? trigger === "manual" : pipeline?.reason === "Manual"),
    isMerged: isAfterMerge(trigger, pipeline),
  };
}

function isAfterMerge(trigger: SpecOptions["trigger"], pipeline: Host["pipeline"]): boolean {
  if (trigger) return trigger === "continuousIntegration";
  if (!pipeline || pipeline.pullRequest) return false;
  return pipeline.isContinuousIntegration;
}
