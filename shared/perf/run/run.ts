import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import { needsShell, splitCommandLine } from "../../base/process/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { type Baseline, readBaseline } from "./baseline.ts";
import { measureOnce, type Tool, TOOLS } from "./measure.ts";
import { withMemoryVerdict } from "./memory-verdict.ts";
import type { PerfResults, TestResult } from "./results.ts";
import { type CaseOptions, runCase } from "./run-case.ts";
import type { PassedOption } from "./sampler.ts";
import { formatLabel, readCases } from "./test-list.ts";
import { overallVerdict } from "./verdict.ts";

export interface PerfOptions {
  /** A program and its arguments. There is no shell. */
  readonly command: string;
  /** What the command is, and so how its results are read. Default: `azure-sdk`. */
  readonly tool?: Tool;
  /** A perf-tests.yml, whose tests are appended to the command in turn. */
  readonly testsFile?: string;
  /** An earlier run's results file, the tool's own saved output, or a second command to run in turns with the first. */
  readonly baseline?: string;
  /** The slowdown that is tolerated, in percent. Default: 10. */
  readonly threshold?: number;
  /** The growth in bytes or allocations for each operation that is tolerated, in percent. Default: not judged. */
  readonly memoryThreshold?: number;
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

/** `measure` starts a command once, and gives its readings. */
export async function runOnHost(options: PerfOptions, host: Host, measure = measureOnce): Promise<PerfResults> {
  const {
    tool = "azure-sdk",
    threshold = 10,
    memoryThreshold,
    iterations,
    timeout = 60,
    testsFile,
    testResults,
  } = options;
  if (iterations !== undefined && (!Number.isInteger(iterations) || iterations < 1))
    throw new InputError("iterations must be a whole number from 1.");
  if (!TOOLS.includes(tool)) throw new InputError(`tool must be ${listOf(TOOLS, "or")}.`);
  const cases = testsFile ? readCases(testsFile, host) : [{ name: options.command.trim(), arguments: "", words: [] }];
  const standard = listStandardOptions(options);
  refuseUnusedOptions(tool, standard, testResults);
  const baseline = options.baseline ? readBaseline(options.baseline, tool, standard.flat(), host) : undefined;
  warnOfShellSyntax(options, baseline, host);

  const resultsPath = testResults ? resolveUserPath(host.cwd, testResults) : undefined;
  const caseOptions: Omit<CaseOptions, "position"> = {
    host,
    baseline,
    threshold,
    iterations,
    command: splitCommandLine(options.command),
    passedOn: resultsPath && tool === "azure-sdk" ? [...standard, ["--test-results", resultsPath]] : standard,
    measure: (words) => measure(words, { tool, host, resultsPath, timeoutMs: timeout * 60_000 }),
    hasTestsFile: Boolean(testsFile),
  };
  const tests: TestResult[] = [];
  for (const [i, item] of cases.entries()) {
    const results = await runCase(item, { ...caseOptions, position: `Test ${i + 1} of ${cases.length}` });
    for (const test of results) tests.push(maskSecrets(withMemoryVerdict(test, memoryThreshold), host));
  }
  warnOfUncompared(baseline?.tests ?? [], tests, caseOptions);
  return {
    formatVersion: 1,
    verdict: overallVerdict(tests, baseline !== undefined),
    threshold,
    ...(memoryThreshold !== undefined && { memoryThreshold }),
    ...(tool === "time" && { isTimed: true }),
    options: standard.flat(),
    tests,
  };
}

function listStandardOptions({ parallel, duration, warmup, noProgress, noCleanup, sync }: PerfOptions): PassedOption[] {
  const values = {
    "--parallel": parallel,
    "--duration": duration,
    "--warmup": warmup,
    "--no-progress": noProgress,
    "--no-cleanup": noCleanup,
    "--sync": sync,
  };
  return Object.entries(values)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([flag, value]) => (value === true ? [flag] : [flag, String(value)]));
}

/** Only the Azure SDK's tests take the standard options. `time` and `go` read no results file either. */
function refuseUnusedOptions(tool: Tool, standard: readonly PassedOption[], testResults: string | undefined): void {
  if (tool === "azure-sdk") return;
  const unused = standard.map(([flag]) => flag);
  if (testResults && (tool === "time" || tool === "go")) unused.push("--test-results");
  const [flag] = unused;
  if (flag)
    throw new InputError(`${flag} means nothing to the tool ${tool}. Write that tool's own flags in the command.`);
}

function warnOfShellSyntax(options: PerfOptions, baseline: Baseline | undefined, { log }: Host): void {
  const commandLines = options.baseline && baseline?.command ? [options.command, options.baseline] : [options.command];
  for (const line of commandLines.filter(needsShell))
    log.warn({ message: `There is no shell, so ${quote(line)} runs only its first program. Put it in a script.` });
}

function maskSecrets(test: TestResult, { secrets }: Host): TestResult {
  const masked = { ...test, name: secrets.redact(test.name) };
  return test.error ? { ...masked, error: secrets.redact(test.error) } : masked;
}

/** Warns of stored tests that were not compared. Without this, a renamed test would pass for a new one. */
function warnOfUncompared(
  stored: readonly TestResult[],
  tests: readonly TestResult[],
  { host: { log }, hasTestsFile }: Pick<CaseOptions, "host" | "hasTestsFile">,
): void {
  const labels = new Set(tests.map(formatLabel));
  for (const test of stored) {
    const label = formatLabel(test);
    const hasRun = labels.has(label);
    // Without a tests file, runCase gives this warning, because only it knows whether a test went by another name.
    if (!hasRun && hasTestsFile) log.warn({ message: `The baseline has ${quote(label)}, which this run lacks.` });
    if (hasRun && test.error) log.warn({ message: `${label} failed in the baseline, so it is not compared.` });
  }
}
