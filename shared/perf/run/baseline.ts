import { statSync } from "node:fs";
import type { Host } from "../../base/command/index.ts";
import { displayPath, isFile, resolveUserPath } from "../../base/files/index.ts";
import { findProgram, splitCommandLine } from "../../base/process/index.ts";
import { quote } from "../../base/text/index.ts";
import { readResults, type TestResult } from "./results.ts";

export interface Baseline {
  readonly tests?: readonly TestResult[];
  readonly command?: string[];
}

/** A baseline is results when it names a .json file, there or not, or any file that is not a program. */
export function readBaseline(text: string, options: readonly string[], { cwd, env, log }: Host): Baseline {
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
