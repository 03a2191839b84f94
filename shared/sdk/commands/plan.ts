import type { Diagnostic } from "../../base/diagnostics/index.ts";
import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { Hosting, type HostingOptions } from "../../forge/servers/index.ts";
import { batchOf, normalizeSdkName, planSpecChange, type SpecOptions, type SpecPlan } from "../plan/index.ts";
import { traced } from "../../base/tracing/index.ts";
import { withDefaults } from "./defaults.ts";
import { requireTokenForLater } from "./publishable.ts";

export interface PlanOptions extends SpecOptions, HostingOptions {
  /** Plan only this SDK. */
  readonly sdkName?: string;
  /** The most configs in one job. */
  readonly batchSize?: number;
  /** How the jobs will be published. With `pull-requests`, a missing token is refused now. */
  readonly publish?: "none" | "branches" | "pull-requests";
}

export interface SdkJob {
  readonly sdkName: string;
  /** Such as `2/3`, for init. */
  readonly batch: string;
  readonly configs: readonly string[];
}

export interface SdkJobs {
  readonly jobs: readonly SdkJob[];
  /** Configs that could not be read. */
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly changedFiles: readonly string[];
  /** When there are no jobs: what each changed file or config lacks. */
  readonly reasons: readonly Diagnostic[];
  /** The change is merged, or this is a manual run of the default branch. */
  readonly isRelease: boolean;
}

/** One job for each SDK that a spec change gives work to, or several when its configs are split into batches. */
export function planSdkJobs(options: PlanOptions & Surroundings = {}): Promise<SdkJobs> {
  return planJobs(options, libraryHost(options));
}

export function planJobs(given: PlanOptions, host: Host): Promise<SdkJobs> {
  return traced(host, "sdk plan", undefined, async () => {
    const options = await withDefaults(given, host);
    const plan = await planSpecChange(options, host, new Hosting(options, host));
    const onlySdk = options.sdkName ? normalizeSdkName(options.sdkName) : undefined;
    const sdkNames = onlySdk === undefined ? plan.repoConfig.sdkNames : [onlySdk];
    const jobs = sdkNames.flatMap((sdkName) => splitIntoJobs(plan, sdkName, options.batchSize));
    const { errors, warnings, changedFiles } = plan;
    const isRelease = plan.spec.isMerged || (plan.isManualRelease && plan.inputs.size > 0);
    if (jobs.length > 0) requireTokenForLater(options, host, isRelease);
    return {
      jobs,
      errors,
      warnings,
      changedFiles,
      isRelease,
      reasons: jobs.length > 0 ? [] : explainNoJobs(plan, onlySdk),
    };
  });
}

function splitIntoJobs(plan: SpecPlan, sdkName: string, batchSize: number | undefined): SdkJob[] {
  const { configs } = plan.select(sdkName);
  if (configs.length === 0) return [];
  // This throws for a bad mapping, which is better refused here than in each job.
  plan.repoConfig.mappingOf(sdkName);
  const batchCount = Math.ceil(configs.length / (batchSize ?? configs.length));
  return Array.from({ length: batchCount }, (_, i) => ({
    sdkName,
    batch: `${i + 1}/${batchCount}`,
    configs: batchOf(configs, { number: i + 1, of: batchCount }).map(({ path }) => path),
  }));
}

function explainNoJobs(plan: SpecPlan, onlySdk: string | undefined): readonly Diagnostic[] {
  const skipped = onlySdk === undefined ? [] : plan.select(onlySdk).skipped;
  return skipped.length > 0 ? skipped : plan.whyNothing();
}
