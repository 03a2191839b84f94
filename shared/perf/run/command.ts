import { requireWritable, resolveUserPath } from "../../base/files/index.ts";
import { defineCommand, input, type Log, type Result } from "../../base/command/index.ts";
import { type Paint, printableJson, toMarkdown, toText } from "../../base/text/index.ts";
import { describeResults, explain } from "./describe.ts";
import { htmlReport } from "./html.ts";
import { TOOLS } from "./measure.ts";
import type { PerfResults, Verdict } from "./results.ts";
import { runOnHost } from "./run.ts";

/** A number input that may end in a percent sign. */
function withPercentSign<T extends { parse(given: readonly string[]): unknown }>(number: T): T {
  return {
    ...number,
    parse: (given: readonly string[]) => number.parse(given.map((text) => text.replace(/\s*%$/, ""))),
  };
}

const PASSED_ON = "Passed on to the test, when given";
const RESULT_BY_VERDICT: Record<Verdict, Result> = { passed: "succeeded", inconclusive: "warning", failed: "failed" };

export const perfCommand = /* @__PURE__ */ defineCommand({
  task: { name: "RunPerfTests", id: "a91ae007-f50a-48fc-9647-618df1761caf", friendlyName: "Run performance tests" },
  description: "Run performance tests, and judge them against a baseline.",
  page: "perf-tests.md",
  calls: [{ words: "perf", example: '--command "node new/perf.js" --baseline "node old/perf.js"' }],
  inputs: {
    command: input.givenText({
      flag: "--command <command>",
      label: "Command",
      help: "The test program and its arguments. There is no shell.",
    }),
    tool: input.choice({
      flag: "--tool <tool>",
      label: "Tool",
      choices: TOOLS,
      default: "azure-sdk",
      help: "What the command is: a test that prints the Azure SDK's result line, any command to `time`, or a benchmark tool whose results are read.",
    }),
    testsFile: input.text({
      flag: "--tests-file <file>",
      label: "Tests file",
      help: "A perf-tests.yml. Each entry's `Class` and arguments are appended to the command.",
    }),
    baseline: input.text({
      flag: "--baseline <file-or-command>",
      label: "Baseline",
      help: "An earlier run's results, the tool's own saved output, or a second command to run in turns with the first.",
    }),
    threshold: withPercentSign(
      input.number({
        flag: "--threshold <percent>",
        label: "Threshold",
        default: "10",
        least: 0,
        most: 100,
        isFraction: true,
        help: "The slowdown that is tolerated, in percent.",
      }),
    ),
    memoryThreshold: withPercentSign(
      input.number({
        flag: "--memory-threshold <percent>",
        label: "Memory threshold",
        least: 0,
        isFraction: true,
        help: "The growth in an operation's bytes or allocations that is tolerated, in percent. Without it, they are stored but not judged.",
      }),
    ),
    iterations: input.number({
      flag: "--iterations <runs>",
      label: "Iterations",
      group: "Measuring",
      least: 1,
      most: 1000,
      help: "How often each test is started. Default: 3, and up to 15 while the answer is open.",
    }),
    parallel: input.number({
      flag: "--parallel <tasks>",
      label: "Parallel",
      least: 1,
      group: PASSED_ON,
      help: "How many operations run at once.",
    }),
    duration: input.number({
      flag: "--duration <seconds>",
      label: "Duration",
      least: 0,
      isFraction: true,
      group: PASSED_ON,
      help: "The seconds to measure for.",
    }),
    warmup: input.number({
      flag: "--warmup <seconds>",
      label: "Warm-up",
      least: 0,
      isFraction: true,
      group: PASSED_ON,
      help: "The seconds to run before measuring.",
    }),
    noProgress: input.boolean({
      flag: "--no-progress",
      label: "No progress",
      group: PASSED_ON,
      help: "Print no progress.",
    }),
    noCleanup: input.boolean({
      flag: "--no-cleanup",
      label: "No cleanup",
      group: PASSED_ON,
      help: "Skip the test's clean-up.",
    }),
    sync: input.boolean({
      flag: "--sync",
      label: "Synchronous",
      group: PASSED_ON,
      help: "Run the synchronous variant.",
    }),
    testResults: input.text({
      flag: "--test-results <file>",
      label: "Test's results file",
      group: PASSED_ON,
      help: "A figure that the test writes there replaces the rounded one that it prints. For a benchmark tool: the file or folder to which the command already writes JSON.",
    }),
    timeout: input.number({
      flag: "--timeout <minutes>",
      label: "Time limit",
      group: "Measuring",
      default: "60",
      least: 0.001,
      most: 10_000,
      isFraction: true,
      help: "The minutes that one run may take.",
    }),
    resultsFile: input.text({
      flag: "--results <file>",
      label: "Results file",
      group: "Output",
      taskDefault: "$(Agent.TempDirectory)/perf/results.json",
      help: "Where to write the results, which can be a later baseline.",
    }),
    reportFile: input.text({
      flag: "--report <file>",
      label: "Report file",
      group: "Output",
      taskDefault: "$(Agent.TempDirectory)/perf/report.html",
      help: "Where to write the HTML report.",
    }),
    format: input.choice({
      flag: "--format <format>",
      group: "Output",
      choices: ["text", "json", "html"],
      default: "text",
      help: "What to print: a table, the results or the report.",
    }),
  },
  outputs: {
    verdict: "`passed`, `inconclusive` or `failed`.",
    resultsPath: "The full path of the results.",
    reportPath: "The full path of the HTML report.",
  },
  async run(inputs, host) {
    const toFullPath = (path: string | undefined): string | undefined => path && resolveUserPath(host.cwd, path);
    const resultsPath = toFullPath(inputs.resultsFile);
    const reportPath = toFullPath(inputs.reportFile);
    // Check the paths first: a bad one that is found only at the end would cost all the measurements.
    for (const path of [resultsPath, reportPath]) if (path) requireWritable(path);

    const results = await runOnHost(inputs, host);
    const { verdict } = results;
    const reasons = logReasons(results, host.log);
    if (verdict === "failed" && resultsPath && resultsPath === toFullPath(inputs.baseline))
      host.log.warn({ message: "These failed results replace the baseline, so a retry will be compared with them." });

    const formats = {
      text: (paint?: Paint) => toText(describeResults(results), paint),
      json: () => printableJson(results),
      html: () => htmlReport(results),
    };
    if (resultsPath) host.secrets.writeMasked(resultsPath, formats.json());
    if (reportPath) host.secrets.writeMasked(reportPath, formats.html());
    return {
      result: RESULT_BY_VERDICT[verdict],
      outputs: { verdict, resultsPath: resultsPath ?? "", reportPath: reportPath ?? "" },
      print: formats[inputs.format],
      pipelineView: () => ({
        log: formats.text(),
        summary: { title: "Performance tests", markdown: toMarkdown([...describeResults(results), ...reasons]) },
      }),
    };
  },
});

/** Logs why the run did not pass. Returns the reasons that are about single tests. */
function logReasons(results: PerfResults, log: Log): string[] {
  const { verdict, tests } = results;
  const reasons: string[] = [];
  for (const test of tests) {
    const message = explain(test, results);
    if (!message) continue;
    reasons.push(message);
    if (test.verdict === "failed") log.error({ message });
    else log.warn({ message });
  }
  if (verdict === "inconclusive" && reasons.length === 0)
    log.warn({ message: "The baseline has none of these tests, so nothing was compared." });
  return reasons;
}
