import { defineCommand, input } from "../host/index.ts";
import { describeJobs, formatMatrix, MATRIX_FORMATS, matrixVariable } from "./format.ts";
import { generateMatrix } from "./generate.ts";
import { SELECTIONS } from "./model.ts";

export const matrixCommand = /* @__PURE__ */ defineCommand({
  task: { name: "GenerateMatrix", id: "7bcfa5f2-8dc7-4897-b0df-87f544f90ad3", friendlyName: "Generate job matrix" },
  description: "Generate a job matrix from a JSON or YAML config.",
  calls: [{ words: "matrix" }],
  inputs: {
    configPath: input.givenText({
      flag: "--config <file>",
      scriptParameter: "ConfigPath",
      label: "Config file",
      help: "The matrix config, JSON or YAML.",
    }),
    selection: input.choice({
      flag: "--selection <kind>",
      scriptParameter: "Selection",
      label: "Selection",
      help: "Which combinations become jobs.",
      choices: SELECTIONS,
      default: "all",
    }),
    nonSparseParameters: input.list({
      flag: "--non-sparse <name>",
      scriptParameter: "NonSparseParameters",
      label: "Non-sparse parameters",
      help: "Parameters that are multiplied in full, whatever the selection.",
    }),
    filters: input.list({
      flag: "--filter <key=regex>",
      scriptParameter: "Filters",
      label: "Filters",
      help: "`key=regex`: keep the jobs in whose variable the regex is found. A missing variable is empty.",
    }),
    replace: input.list({
      flag: "--replace <rule>",
      scriptParameter: "Replace",
      label: "Replacements",
      help: "`keyRegex=valueRegex/replacement`: change the values that match in full.",
    }),
    displayNameFilter: input.text({
      flag: "--display-name-filter <regex>",
      scriptParameter: "DisplayNameFilter",
      label: "Display name filter",
      help: "Keep the jobs in whose name this regex is found.",
    }),
    skipEnvironmentVariables: input.boolean({
      flag: "--skip-env",
      scriptParameter: "SkipEnvironmentVariables",
      label: "Skip environment variables",
      help: "Leave `env:NAME` values as they are written.",
    }),
    format: input.choice({
      flag: "--format <format>",
      help: "How to print the jobs.",
      choices: MATRIX_FORMATS,
      default: "json",
    }),
  },
  outputs: {
    matrix: "The jobs as JSON on one line, for `strategy.matrix`; exactly `{}` when there are none.",
    jobCount: "The number of jobs.",
  },
  run(inputs, { cwd, env, log }) {
    const matrix = generateMatrix({ ...inputs, cwd, env });
    for (const warning of matrix.warnings) log.warn(warning);
    return {
      result: "succeeded",
      get outputs() {
        return { matrix: matrixVariable(matrix.jobs), jobCount: String(matrix.jobs.length) };
      },
      print: () => formatMatrix(matrix, inputs.format),
      pipelineView() {
        const { log, markdown } = describeJobs(matrix.jobs);
        return { log, summary: { title: `Job matrix (${inputs.configPath.split(/[\\/]/).at(-1)!})`, markdown } };
      },
    };
  },
});
