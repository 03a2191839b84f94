import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import { needsShell, splitCommandLine } from "../../base/process/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { readBaseline } from "./baseline.ts";
import { type Tool, TOOLS } from "./measure.ts";
import type { PerfResults, TestResult } from "./results.ts";
import { runCase } from "./run-case.ts";
import { labelOf, readCases } from "./test-list.ts";
import { overallVerdict } from "./verdict.ts";

export interface PerfOptions {
  /** A program and its arguments. There is no shell. */
  readonly command: string;
  /** What the command is, and so how its results are read. Default: `azure-sdk`. */
  readonly tool?: Tool;
  /** A perf-tests.yml, whose entries are appended to the command in turn. */
  readonly testsFile?: string;
  /** An earlier run's results file, or a second command to run in turns with the first. */
  readonly baseline?: string;
  /** The slowdown that is tolerated, in percent. Default: 10. */
  readonly threshold?: number;
  /** How often each test is run. Default: 3, and up to 15 while the answer is open. */
  readonly iterations?: number;
  /** The minutes that one run may take. Default: 60. */
  readonly timeout?: number;
  // The standard options, each passed on only when it is given.
  readonly parallel?: number;
  readonly duration?: number;
  readonly warmup?: number;
  readonly noProgress?: boolean;
  readonly noCleanup?: boolean;
  readonly sync?: boolean;
  readonly testResults?: string;
}

/** Runs performance tests and judges them against a baseline. Throws an InputError when a file or an option is bad. */
export function runPerfTests(options: PerfOptions & Surroundings): Promise<PerfResults> {
  return runOnHost(options, libraryHost(options));
}

export async function runOnHost(options: PerfOptions, host: Host): Promise<PerfResults> {
  const { tool = "azure-sdk", threshold = 10, iterations, timeout = 60, testsFile, testResults } = options;
  if (iterations !== undefined && (!Number.isInteger(iterations) || iterations < 1))
    throw new InputError("iterations must be a whole number from 1.");
  if (!TOOLS.includes(tool)) throw new InputError(`tool must be ${listOf(TOOLS, "or")}.`);
  const cases = testsFile ? readCases(testsFile, host) : [{ name: options.command.trim(), arguments: "", words: [] }];
  const standard = standardOptions(options);
  const idle = standard[0]?.[0] ?? (testResults && (tool === "time" || tool === "go") && "--test-results");
  if (tool !== "azure-sdk" && idle)
    throw new InputError(`${idle} means nothing to the tool ${tool}. Write that tool's own flags in the command.`);
  const baseline = options.baseline ? readBaseline(options.baseline, standard.flat(), host) : undefined;
  for (const line of [options.command, baseline?.command ? options.baseline! : ""].filter(needsShell))
    host.log.warn({ message: `There is no shell, so ${quote(line)} runs only its first program. Put it in a script.` });
  const resultsPath = testResults ? resolveUserPath(host.cwd, testResults) : undefined;
  const shared = {
    tool,
    host,
    baseline,
    threshold,
    iterations,
    resultsPath,
    command: splitCommandLine(options.command),
    passedOn: [...standard, ...(resultsPath && tool === "azure-sdk" ? [["--test-results", resultsPath]] : [])],
    timeoutMs: timeout * 60_000,
    isLone: !testsFile,
  };

  const tests: TestResult[] = [];
  const { redact } = host.secrets;
  for (const [i, item] of cases.entries())
    for (const test of await runCase(item, { ...shared, position: `Test ${i + 1} of ${cases.length}` }))
      tests.push({ ...test, name: redact(test.name), ...(test.error && { error: redact(test.error) }) });
  warnOfUncompared(baseline?.tests ?? [], tests, shared);
  return {
    formatVersion: 1,
    verdict: overallVerdict(tests, baseline !== undefined),
    threshold,
    options: standard.flat(),
    tests,
  };
}

/** A renamed test would otherwise pass for a new one. A lone case, which may adopt another name, says so itself. */
function warnOfUncompared(
  stored: readonly TestResult[],
  tests: readonly TestResult[],
  { host: { log }, isLone }: { host: Host; isLone: boolean },
): void {
  const labels = new Set(tests.map(labelOf));
  for (const test of stored) {
    const label = labelOf(test);
    const hasRun = labels.has(label);
    if (!hasRun && !isLone) log.warn({ message: `The baseline has ${quote(label)}, which this run lacks.` });
    if (hasRun && test.error) log.warn({ message: `${label} failed in the baseline, so it is not compared.` });
  }
}

function standardOptions({ parallel, duration, warmup, noProgress, noCleanup, sync }: PerfOptions): string[][] {
  const values = {
    "--parallel": parallel,
    "--duration": duration,
    "--warmup": warmup,
    "--no-progress": noProgress,
    "--no-cleanup": noCleanup,
    "--sync": sync,
  };
  return Object.entries(values).flatMap(([flag, value]) =>
    value === undefined || value === false ? [] : [value === true ? [flag] : [flag, String(value)]],
  );
}
