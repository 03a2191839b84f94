import { Warnings } from "../../base/diagnostics/index.ts";
import { defineCommand } from "../../base/command/index.ts";
import { formatMatrix, type Job, matrixVariable, withDistinctNames } from "../../matrix/generate/index.ts";
import { count, listOf, toMarkdown, toText } from "../../base/text/index.ts";
import { INPUTS_OF } from "./inputs.ts";
import { planJobs } from "./plan.ts";

const MOST_REASONS = 100;

function toJobs(items: readonly (readonly [name: string, variables: Record<string, string>])[]): Job[] {
  const jobs = items.map(([name, variables]) => ({
    name: name
      .replace(/\W/g, "_")
      .replace(/^(?=[\d_])/, "job_")
      .slice(-100),
    variables: new Map(Object.entries(variables)),
  }));
  return withDistinctNames(jobs, new Warnings());
}

export const sdkPlanCommand = /* @__PURE__ */ defineCommand({
  task: { name: "SdkPlan", id: "0f33a568-7159-4fcd-b9c9-270eb027d498", friendlyName: "SDK: plan" },
  description: "Find the SDKs that a spec change gives work to, as a job matrix.",
  page: "sdk-automation.md",
  calls: [{ words: "sdk plan", example: "--base main --format text" }],
  inputs: INPUTS_OF.plan,
  outputs: {
    matrix:
      "A job for each SDK and batch, with the variables `sdkName`, `sdkBatch` and `sdkJob`, its own name; exactly `{}` when there is no work.",
    jobCount: "The number of jobs.",
    publishMatrix: "A job for each SDK, with the variable `sdkName`, for publishing its batches together.",
  },
  async run(inputs, host) {
    const { jobs: planned, errors, warnings, reasons, changedFiles } = await planJobs(inputs, host);
    for (const error of errors) host.log.error(error);
    for (const warning of warnings) host.log.warn(warning);
    const why = [
      {
        header: ["File", "Why it makes no job"],
        rows: reasons.slice(0, MOST_REASONS).map(({ location, message }) => [location?.path ?? "", message]),
      },
      ...(reasons.length > MOST_REASONS ? [`And ${count(reasons.length - MOST_REASONS, "more file")}.`] : []),
    ];
    if (reasons.length > 0 && !host.pipeline && inputs.format !== "text") host.log.info(toText(why).trimEnd());
    // The variables hold only names from the default branch: nothing that a pull request wrote can expand as a macro.
    const jobs = toJobs(
      planned.map(({ sdkName, batch }) => [
        batch === "1/1" ? sdkName : `${sdkName}_b${batch.split("/")[0]!}`,
        { sdkName, sdkBatch: batch },
      ]),
    ).map(({ name, variables }) => ({ name, variables: new Map([...variables, ["sdkJob", name]]) }));
    const sdks = toJobs([...new Set(planned.map(({ sdkName }) => sdkName))].map((sdkName) => [sdkName, { sdkName }]));
    const passages = [
      `${count(changedFiles.length, "file")} changed, which makes ${count(jobs.length, "job")}.`,
      {
        header: ["SDK", "Batch", "Configs"],
        rows: planned.map(({ sdkName, batch, configs }) => [sdkName, batch, listOf(configs, "and", 20)]),
      },
      ...why,
    ];
    return {
      result: errors.length > 0 ? "failed" : warnings.length > 0 ? "warning" : "succeeded",
      outputs: { matrix: matrixVariable(jobs), jobCount: String(jobs.length), publishMatrix: matrixVariable(sdks) },
      print: () => (inputs.format === "text" ? toText(passages) : formatMatrix({ jobs })),
      pipelineView: () => ({ log: toText(passages), summary: { title: "SDK plan", markdown: toMarkdown(passages) } }),
    };
  },
});
