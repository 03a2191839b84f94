import { statSync } from "node:fs";
import type { Host } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, readText, resolveUserPath } from "../../base/files/index.ts";
import { findProgram, splitCommandLine } from "../../base/process/index.ts";
import { quote } from "../../base/text/index.ts";
import { type Reading, readSavedOutput } from "../tools/index.ts";
import type { Tool } from "./measure.ts";
import { readResults, type TestResult } from "./results.ts";
import { SampleSet } from "./sample-set.ts";

/** Either the tests of stored results, or a command to run in turns with the one under test. */
export interface Baseline {
  readonly tests?: readonly TestResult[];
  readonly command?: string[];
}

/**
 * Reads the baseline option, which names stored results or a tool's output, or is a command.
 *  `options` are this run's standard options.
 */
export function readBaseline(text: string, tool: Tool, options: readonly string[], host: Host): Baseline {
  if (!namesResults(text, host)) return { command: splitCommandLine(text) };
  const path = resolveUserPath(host.cwd, text);
  const shownAs = displayPath(host.cwd, path);
  if (tool !== "azure-sdk" && tool !== "time" && !holdsResults(path, shownAs))
    return { tests: toTests(readSavedOutput(tool, path, shownAs), tool, shownAs) };
  const results = readResults(path, shownAs);
  const before = describeOptions(results.options);
  const now = describeOptions(options);
  if (before !== now) {
    const message = `The baseline was measured with the options ${before}, and this run has ${now}.`;
    host.log.warn({ message, location: { path: shownAs } });
  }
  return { tests: results.tests };
}

function holdsResults(path: string, shownAs: string): boolean {
  return /\bformatVersion\b/.test(readText(path, { shownAs, maxMebibytes: 256 }));
}

function toTests(readings: readonly Reading[], tool: Tool, shownAs: string): TestResult[] {
  const set = new SampleSet();
  set.add(readings);
  if (set.samples.size === 0)
    throw new InputError(`This is neither the results of an earlier run (--results) nor the output of ${tool}.`, {
      path: shownAs,
    });
  return Array.from(set.samples, ([name, samples]) => ({
    name,
    arguments: "",
    samples,
    memory: set.memory(name),
    error: set.errors.get(name),
    verdict: "no-baseline",
  }));
}

/** Results are a .json file, whether or not it exists, or any other file that is not a program. */
function namesResults(text: string, host: Host): boolean {
  const path = resolveUserPath(host.cwd, text);
  if (isFile(path)) return /\.json$/i.test(path) || !isProgram(path);
  // A command may end in .json too, as "node bench.js data.json" does.
  return /\.json$/i.test(text) && !startsWithProgram(text, host);
}

function isProgram(path: string): boolean {
  return /\.(exe|cmd|bat|ps1|sh|[cm]?js)$/i.test(path) || (statSync(path).mode & 0o111) !== 0;
}

function startsWithProgram(commandLine: string, { cwd, env }: Host): boolean {
  const [program] = splitCommandLine(commandLine);
  return program !== undefined && (findProgram(program, env) !== undefined || isFile(resolveUserPath(cwd, program)));
}

/** Leaves out --no-progress and --no-cleanup, which do not affect a rate. */
function describeOptions(words: readonly string[]): string {
  return quote(words.filter((word) => !word.startsWith("--no-")).join(" "));
}
