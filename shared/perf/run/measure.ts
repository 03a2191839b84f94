import { statSync } from "node:fs";
import { RunError } from "../../base/diagnostics/index.ts";
import { isFile, readDocument } from "../../base/files/index.ts";
import type { Host } from "../../base/command/index.ts";
import { describeExit, runProcess } from "../../base/process/index.ts";
import { parseResultLine } from "./result-line.ts";

/** Runs a test once, with its output shown live, and gives its operations per second. Throws a RunError when it has none. */
export async function measureOnce(
  words: readonly string[],
  host: Host,
  timeoutMs: number,
  resultsFile?: string,
): Promise<number> {
  const writtenAt = (): number | undefined =>
    resultsFile && isFile(resultsFile) ? statSync(resultsFile).mtimeMs : undefined;
  const before = writtenAt();
  let rate: number | undefined;
  const exit = await runProcess(words, {
    cwd: host.cwd,
    env: host.env,
    timeoutMs,
    signal: host.cancellation(),
    onLines(lines) {
      for (const line of lines) rate = parseResultLine(line) ?? rate;
      host.log.info(lines.join("\n"));
      return host.log.backlog?.();
    },
  });
  const problem = describeExit(exit);
  if (problem) throw new RunError(`It ${problem}.`);
  if (rate === undefined)
    throw new RunError(
      'It printed no result line, such as "Completed 721 operations in a weighted-average of 30.00s (24.033 ops/s, 0.042 s/op)".',
    );
  const exact = (writtenAt() !== before && rateInFile(resultsFile!)) || rate;
  if (!(exact > 0 && Number.isFinite(exact))) throw new RunError("It completed no operations.");
  return exact;
}

/** The file's figure is not rounded, but only some tests write one. */
function rateInFile(path: string): number | undefined {
  const rate = isFile(path) ? readDocument(path).items().at(-1)?.at("operations_per_second").plain() : undefined;
  return typeof rate === "number" ? rate : undefined;
}
