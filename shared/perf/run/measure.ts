import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Host } from "../../base/command/index.ts";
import { InputError, RunError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, isFolder, readDocument } from "../../base/files/index.ts";
import { describeExit, runProcess } from "../../base/process/index.ts";
import { listOf } from "../../base/text/index.ts";
import { FILE_READERS, type FileReader, GoOutput, type Reading, readToolJson } from "../tools/index.ts";
import { parseResultLine } from "./result-line.ts";

export const TOOLS = [
  "azure-sdk",
  "time",
  "benchmarkdotnet",
  "go",
  "google-benchmark",
  "hyperfine",
  "jmh",
  "pytest-benchmark",
] as const;
export type Tool = (typeof TOOLS)[number];

export interface MeasureOptions {
  readonly tool: Tool;
  readonly host: Host;
  readonly timeoutMs: number;
  /** The file or folder that the command writes its results to. */
  readonly resultsPath?: string;
}

/** How Rust's argument parser refuses an option. A colour code may come before the option's name. */
const MISPLACED_OPTION = /unexpected argument '.{0,9}--(test-results|no-progress)/;

/** The command refused an option that was passed on after the test's name. */
export class MisplacedOption extends RunError {}

/** Starts a command once, with its output shown live. A test that has no name of its own is named "". Throws a RunError when nothing was measured. */
export async function measureOnce(words: readonly string[], options: MeasureOptions): Promise<Reading[]> {
  const { tool } = options;
  if (tool === "azure-sdk") return [{ name: "", rate: await fromResultLine(words, options) }];
  if (tool === "time") {
    const start = performance.now();
    await run(words, options);
    return [{ name: "", rate: 1000 / (performance.now() - start) }];
  }
  const readings = tool === "go" ? await fromGo(words, options) : await fromFiles(words, FILE_READERS[tool], options);
  if (readings.some((reading) => !("skipped" in reading))) return readings;
  if (readings.length > 0)
    throw new RunError(
      `It skipped every benchmark: ${listOf(
        readings.map(({ name }) => name),
        "and",
        10,
      )}.`,
    );
  throw new RunError(
    tool === "go"
      ? "It printed no benchmark's result. Give go test its -bench flag, and not -json."
      : `It wrote no results that ${tool} would. If it cannot pass flags on to that tool, have it write JSON, and name the file with testResults (--test-results).`,
  );
}

async function run(
  words: readonly string[],
  { host, timeoutMs }: MeasureOptions,
  onLine?: (line: string) => void,
): Promise<void> {
  const misplacedOptionLines: string[] = [];
  const exit = await runProcess(words, {
    cwd: host.cwd,
    env: host.env,
    timeoutMs,
    signal: host.cancellation(),
    onLines(lines) {
      if (onLine) lines.forEach(onLine);
      misplacedOptionLines.push(...lines.filter((line) => MISPLACED_OPTION.test(line)));
      host.log.info(lines.join("\n"));
      return host.log.backlog?.();
    },
  });
  const problem = describeExit(exit);
  if (!problem) return;
  const message = `It ${problem}.`;
  throw misplacedOptionLines.length > 0 ? new MisplacedOption(message) : new RunError(message);
}

/** Returns a function that lists the results files at a path which have been written since this call. */
function watchWrites(path: string | undefined): () => string[] {
  if (path === undefined) return () => [];
  const before = new Map(listResultsFiles(path).map((file) => [file, statSync(file).mtimeMs]));
  return () => listResultsFiles(path).filter((file) => statSync(file).mtimeMs !== before.get(file));
}

/** Lists the file at `path`, or the JSON files anywhere below it if it is a folder. */
function listResultsFiles(path: string): string[] {
  if (!isFolder(path)) return isFile(path) ? [path] : [];
  return readdirSync(path, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".json"))
    .map((name) => join(path, name))
    .filter(isFile)
    .sort();
}

async function fromResultLine(words: readonly string[], options: MeasureOptions): Promise<number> {
  const written = watchWrites(options.resultsPath);
  let printed: number | undefined;
  await run(words, options, (line) => {
    printed = parseResultLine(line) ?? printed;
  });
  if (printed === undefined)
    throw new RunError(
      'It printed no result line, such as "Completed 721 operations in a weighted-average of 30.00s (24.033 ops/s, 0.042 s/op)". To time it, or to read a benchmark tool\'s results, set tool (--tool).',
    );
  // The file's figure is not rounded, but only some tests write one.
  const [exact] = written().map((path) => readDocument(path).items().at(-1)?.at("operations_per_second").plain());
  const rate = typeof exact === "number" && exact !== 0 ? exact : printed;
  if (!(rate > 0 && Number.isFinite(rate))) throw new RunError("It completed no operations.");
  return rate;
}

async function fromGo(words: readonly string[], options: MeasureOptions): Promise<Reading[]> {
  const output = new GoOutput();
  await run(words, options, (line) => output.add(line));
  return output.readings;
}

async function fromFiles(words: readonly string[], reader: FileReader, options: MeasureOptions): Promise<Reading[]> {
  const { resultsPath, host } = options;
  const folder = mkdtempSync(join(tmpdir(), "engsys-perf-"));
  try {
    const exported = resultsPath
      ? { words, path: resultsPath }
      : reader.exportJson(words, join(folder, "results.json"), folder);
    const written = watchWrites(resolve(host.cwd, exported.path));
    await run(exported.words, options);
    return written().flatMap((path) => reader.read(readToolJson(path, displayPath(host.cwd, path))));
  } catch (error) {
    throw error instanceof InputError ? new RunError(`Its results cannot be read: ${error.message}`) : error;
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
