import { type Diagnostic, Warnings } from "../../base/diagnostics/index.ts";
import { defineCommand, type Result } from "../../base/command/index.ts";
import { formatMatrix, type Job, matrixVariable, withDistinctNames } from "../../matrix/generate/index.ts";
import { count, listOf, type Passage, toMarkdown, toText } from "../../base/text/index.ts";
import { COMMAND_INPUTS } from "./inputs.ts";
import { planJobs, type SdkJob, type SdkJobs } from "./plan.ts";

const MOST_REASONS = 100;
const MOST_LISTED_CONFIGS = 20;
const LONGEST_JOB_NAME = 100;

/** Makes jobs with names that Azure Pipelines accepts. A long name keeps its end, where the batch is. */
function toJobs(items: readonly { name: string; variables: Record<string, string> }[]): Job[] {
  const jobs = items.map(({ name, variables }) => ({
    name: name
      .replace(/\W/g, "_")
      .replace(/^(?=[\d_])/, "job_")
      .slice(-LONGEST_JOB_NAME),
    variables: new Map(Object.entries(variables)),
  }));
  return withDistinctNames(jobs, new Warnings());
}

/** The variables hold only names from the default branch: nothing that a pull request wrote can expand as a macro. */
function toGenerationJobs(planned: readonly SdkJob[]): Job[] {
  const items = planned.map(({ sdkName, batch }) => ({
    name: batch === "1/1" ? sdkName : `${sdkName}_b${batch.split("/")[0]!}`,
    variables: { sdkName, sdkBatch: batch },
  }));
  return toJobs(items).map(({ name, variables }) => ({ name, variables: new Map([...variables, ["sdkJob", name]]) }));
}

function toPublishingJobs(planned: readonly SdkJob[]): Job[] {
  const sdkNames = new Set(planned.map(({ sdkName }) => sdkName));
  return toJobs(Array.from(sdkNames, (sdkName) => ({ name: sdkName, variables: { sdkName } })));
}

function describePlan({ jobs, changedFiles, reasons }: SdkJobs): Passage[] {
  const rows = jobs.map(({ sdkName, batch, configs }) => [sdkName, batch, listOf(configs, "and", MOST_LISTED_CONFIGS)]);
  return [
    `${count(changedFiles.length, "file")} changed, which makes ${count(jobs.length, "job")}.`,
    { header: ["SDK", "Batch", "Configs"], rows },
    ...describeReasons(reasons),
  ];
}

function describeReasons(reasons: readonly Diagnostic[]): Passage[] {
  const rows = reasons.slice(0, MOST_REASONS).map(({ location, message }) => [location?.path ?? "", message]);
  const table = { header: ["File", "Why it makes no job"], rows };
  const leftOut = reasons.length - rows.length;
  return leftOut > 0 ? [table, `And ${count(leftOut, "more file")}.`] : [table];
}

function judgePlan({ errors, warnings }: SdkJobs): Result {
  if (errors.length > 0) return "failed";
  return warnings.length > 0 ? "warning" : "succeeded";
}

export const sdkPlanCommand = /* @__PURE__ */ defineCommand({
  task: { name: "SdkPlan", id: "0f33a568-7159-4fcd-b9c9-270eb027d498", friendlyName: "SDK: plan" },
  description: "Find the SDKs that a spec change gives work to, as a job matrix.",
  page: "sdk-automation.md",
  calls: [{ words: "sdk plan", example: "--base main --format text" }],
  inputs: COMMAND_INPUTS.plan,
  outputs: {
    matrix:
      "A job for each SDK and batch, with the variables `sdkName`, `sdkBatch` and `sdkJob`, its own name; exactly `{}` when there is no work.",
    jobCount: "The number of jobs.",
    isRelease: "`true` after a merge, and in a manual run of the default branch with an engsys-sdk.yml.",
    publishMatrix: "A job for each SDK, with the variable `sdkName`, for publishing its batches together.",
  },
  async run(inputs, host) {
    const plan = await planJobs(inputs, host);
    for (const error of plan.errors) host.log.error(error);
    for (const warning of plan.warnings) host.log.warn(warning);
    // In a terminal, the JSON matrix has no place for the reasons.
    if (plan.reasons.length > 0 && !host.pipeline && inputs.format !== "text")
      host.log.info(toText(describeReasons(plan.reasons)).trimEnd());

    const jobs = toGenerationJobs(plan.jobs);
    const passages = describePlan(plan);
    return {
      result: judgePlan(plan),
      outputs: {
        matrix: matrixVariable(jobs),
        jobCount: String(jobs.length),
        isRelease: String(plan.isRelease),
        publishMatrix: matrixVariable(toPublishingJobs(plan.jobs)),
      },
      print: () => (inputs.format === "text" ? toText(passages) : formatMatrix({ jobs })),
      pipelineView: () => ({ log: toText(passages), summary: { title: "SDK plan", markdown: toMarkdown(passages) } }),
    };
  },
});
