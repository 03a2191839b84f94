import { statSync } from "node:fs";
import { InputError, RunError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, resolveUserPath } from "../../base/files/index.ts";
import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { findProgram, splitCommandLine } from "../../base/process/index.ts";
import { quote } from "../../base/text/index.ts";
import { measureOnce } from "./measure.ts";
import { type PerfResults, readResults, type TestResult } from "./results.ts";
import { type Case, labelOf, readCases } from "./test-list.ts";
import { compare, overallVerdict, withMedian } from "./verdict.ts";

export interface PerfOptions {
  /** A program and its arguments. There is no shell. */
  readonly command: string;
  /** A perf-tests.yml, whose entries are appended to the command in turn. */
  readonly testsFile?: string;
  /** An earlier run's results file, or a second command to run in turns with the first. */
  readonly baseline?: string;
  /** The slowdown that is tolerated, in percent. Default: 10. */
  readonly threshold?: number;
  /** How often each test is run. Default: 3. */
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
  const { threshold = 10, iterations = 3, timeout = 60, testsFile, testResults } = options;
  if (!Number.isInteger(iterations) || iterations < 1)
    throw new InputError("iterations must be a whole number from 1.");
  const command = splitCommandLine(options.command);
  const cases = testsFile
    ? readCases(testsFile, host.cwd)
    : [{ name: options.command.trim(), arguments: "", words: [] }];
  const standard = standardOptions(options);
  const baseline = options.baseline ? readBaseline(options.baseline, standard.flat(), host) : undefined;
  const resultsFile = testResults && resolveUserPath(host.cwd, testResults);

  async function run(item: Case): Promise<TestResult> {
    // Many option parsers refuse a repeat, and the test's own arguments are part of what it is.
    const passedOn = (words: readonly string[]): string[] =>
      [...standard, ...(resultsFile ? [["--test-results", resultsFile]] : [])]
        .filter(([flag]) => !words.some((word) => word.split("=")[0] === flag))
        .flat();
    const stored = baseline?.tests?.find(
      (other) => labelOf(other) === labelOf(item) || (!testsFile && baseline.tests!.length === 1),
    );
    if (stored && labelOf(stored) !== labelOf(item))
      host.log.warn({ message: `The baseline's only test is ${quote(labelOf(stored))}, which is taken for this one.` });
    const [samples, baselineSamples]: [number[], number[]] = [[], stored && !stored.error ? [...stored.samples] : []];
    const sides = [
      ...(baseline?.command ? [{ words: baseline.command, into: baselineSamples, role: " (baseline)" }] : []),
      { words: command, into: samples, role: "" },
    ];
    const result = { name: item.name, arguments: item.arguments };
    for (let iteration = 1; iteration <= iterations; iteration++) {
      for (const { words, into, role } of sides) {
        const own = [...words, ...item.words];
        host.log.info(`Iteration ${iteration} of ${iterations}${role}: ${[...own, ...passedOn(own)].join(" ")}`);
        host.log.progress?.(
          `Test ${cases.indexOf(item) + 1} of ${cases.length}, iteration ${iteration} of ${iterations}${role}`,
        );
        try {
          into.push(await measureOnce([...own, ...passedOn(own)], host, timeout * 60_000, resultsFile));
        } catch (error) {
          if (!(error instanceof RunError) || host.cancellation().aborted) throw error;
          return {
            ...result,
            ...withMedian(samples),
            verdict: "failed",
            error: host.secrets.redact(`${role ? "The baseline failed. " : ""}${error.message}`),
          };
        }
      }
    }
    return { ...result, ...withMedian(samples), ...compare(samples, baselineSamples, threshold) };
  }

  const tests: TestResult[] = [];
  for (const item of cases) tests.push({ ...(await run(item)), name: host.secrets.redact(item.name) });
  return {
    formatVersion: 1,
    verdict: overallVerdict(tests, baseline !== undefined),
    threshold,
    options: standard.flat(),
    tests,
  };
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

/** A baseline is results when it names a .json file, there or not, or any file that is not a program. */
function readBaseline(
  text: string,
  options: readonly string[],
  { cwd, env, log }: Host,
): { tests?: readonly TestResult[]; command?: string[] } {
  const path = resolveUserPath(cwd, text);
  const isProgram = (): boolean => /\.(exe|cmd|bat|ps1|sh|[cm]?js)$/i.test(path) || (statSync(path).mode & 0o111) !== 0;
  const startsWithProgram = (): boolean =>
    splitCommandLine(text)
      .slice(0, 1)
      .some((word) => findProgram(word, env) ?? isFile(resolveUserPath(cwd, word)));
  if (!(isFile(path) ? /\.json$/i.test(path) || !isProgram() : /\.json$/i.test(text) && !startsWithProgram()))
    return { command: splitCommandLine(text) };

  const location = { path: displayPath(cwd, path) };
  const results = readResults(path, location.path);
  const affecting = (words: readonly string[]): string =>
    quote(words.filter((word) => !word.startsWith("--no-")).join(" "));
  if (affecting(results.options) !== affecting(options)) {
    log.warn({
      message: `The baseline was measured with the options ${affecting(results.options)}, and this run has ${affecting(options)}.`,
      location,
    });
  }
  return { tests: results.tests };
}
