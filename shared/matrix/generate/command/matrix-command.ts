import { defineCommand, type Host, inGroup, input } from "../../../base/command/index.ts";
import { type Passage, toMarkdown, toText } from "../../../base/text/index.ts";
import type { MatrixOptions } from "../config/matrix-options.ts";
import { generateMatrix, type Matrix } from "../generate-matrix.ts";
import { LEAST_NAME_LENGTH } from "../jobs/job-names.ts";
import { formatMatrix, MATRIX_FORMATS, matrixVariable } from "../jobs/serialize.ts";
import { SELECTIONS, SYNTAXES } from "../model/types.ts";
import { compareJobs } from "./compare-with-commit.ts";
import { describeExplanation, describeJobs, describeSelection } from "./summary-text.ts";

/** The inputs that the pull request matrix has too. */
export const JOB_INPUTS = inGroup("Choosing and changing jobs", {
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
  maxNameLength: input.number({
    flag: "--max-name-length <characters>",
    label: "Longest job name",
    least: LEAST_NAME_LENGTH,
    help: "Cut job names to this length, and end those that are cut or that clash in a hash of the job's variables. Without it, names are cut at 100 and clashes are numbered.",
  }),
  skipEnvironmentVariables: input.boolean({
    flag: "--skip-env",
    scriptParameter: "SkipEnvironmentVariables",
    label: "Skip environment variables",
    help: "Leave `env:NAME` values as they are written.",
  }),
  format: input.choice({
    flag: "--format <format>",
    group: "Output",
    help: "How to print the jobs.",
    choices: MATRIX_FORMATS,
    default: "json",
  }),
});

export const SYNTAX_INPUT = input.optionalChoice({
  flag: "--syntax <syntax>",
  label: "Syntax",
  choices: SYNTAXES,
  help: "How the config is written, unless it has a `syntax` key. Default: `azure-sdk`.",
});

export const MATRIX_OUTPUTS = {
  matrix: "The jobs as JSON on one line, for `strategy.matrix`; exactly `{}` when there are none.",
  jobCount: "The number of jobs.",
};

/** Compares the whole matrix, not just this run's slice of it, with the one at `ref`. */
function changesSince(ref: string, matrix: Matrix, options: MatrixOptions, host: Host): Promise<Passage[]> {
  const whole = { ...options, jobsPerRun: undefined, explain: false };
  return compareJobs((matrix.rotation ? generateMatrix(whole) : matrix).jobs, whole, ref, host);
}

export const matrixCommand = /* @__PURE__ */ defineCommand({
  task: { name: "GenerateMatrix", id: "7bcfa5f2-8dc7-4897-b0df-87f544f90ad3", friendlyName: "Generate job matrix" },
  description: "Generate a job matrix from a JSON or YAML config.",
  page: "matrix.md",
  calls: [{ words: "matrix", example: "--config platforms.json --selection pairwise --format table" }],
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
    syntax: SYNTAX_INPUT,
    maxJobs: input.number({
      flag: "--max-jobs <jobs>",
      label: "Most jobs",
      least: 1,
      help: "A covering selection covers what it can in this many jobs. With `all` or `sparse`, more are an error.",
    }),
    nonSparseParameters: input.list({
      flag: "--non-sparse <name>",
      scriptParameter: "NonSparseParameters",
      label: "Non-sparse parameters",
      group: "Choosing and changing jobs",
      help: "Parameters that are multiplied in full, whatever the selection.",
    }),
    ...JOB_INPUTS,
    jobsPerRun: input.number({
      flag: "--jobs-per-run <jobs>",
      label: "Jobs for each run",
      group: "Rotation",
      least: 1,
      help: "Take only this many jobs, and the next ones in the next run.",
    }),
    runNumber: input.number({
      flag: "--run-number <number>",
      label: "Run number",
      group: "Rotation",
      when: { input: "jobsPerRun", isNot: "" },
      least: 0,
      help: "A number that grows by one with each run, and stays the same in a retry.",
    }),
    compareWith: input.text({
      flag: "--compare-with <ref>",
      label: "Compare with",
      group: "Output",
      help: "A branch or commit. The jobs added, removed and changed since its merge base with the checkout are listed in the task's summary, or on standard error.",
    }),
    explain: input.boolean({
      flag: "--explain",
      label: "Explain",
      group: "Output",
      taskDefault: "true",
      help: "Say where each job came from, what dropped or changed jobs, and how much is covered: in the task's summary, or on standard error.",
    }),
  },
  outputs: MATRIX_OUTPUTS,
  async run(inputs, host) {
    const { cwd, env, log, pipeline, secrets } = host;
    log.progress?.(`Selecting ${inputs.selection} jobs`);
    const options = { ...inputs, cwd, env, redact: secrets.redact };
    const matrix = generateMatrix(options);
    const { jobs, warnings, explanation } = matrix;
    const reasons = explanation ? describeExplanation(explanation) : [];
    for (const warning of warnings) log.warn(warning);
    const changes = inputs.compareWith ? await changesSince(inputs.compareWith, matrix, options, host) : [];
    const selection = [...describeSelection(matrix), ...changes];
    const remarks = toText(pipeline ? selection : [...selection, ...reasons]);
    if (remarks) log.info(remarks.trimEnd());
    return {
      result: "succeeded",
      get outputs() {
        return { matrix: matrixVariable(jobs), jobCount: String(jobs.length) };
      },
      print: () => formatMatrix(matrix, inputs.format),
      pipelineView: () => ({
        log: toText(describeJobs(jobs, "list")),
        summary: {
          title: `Job matrix (${inputs.configPath.split(/[\\/]/).at(-1)!})`,
          markdown: toMarkdown([...describeJobs(jobs, "grid"), ...selection, ...reasons]),
        },
      }),
    };
  },
});
