import validate from "#validators/perf-tests";
import type { Host } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { readUserDocument } from "../../base/files/index.ts";
import { splitCommandLine } from "../../base/process/index.ts";
import { quote } from "../../base/text/index.ts";

/** One thing to measure. Its name and arguments are what a baseline is matched by. */
export interface Case {
  readonly name: string;
  readonly arguments: string;
  /** What follows the command. */
  readonly words: readonly string[];
}

export function formatLabel(item: Pick<Case, "name" | "arguments">): string {
  return `${item.name} ${item.arguments}`.trim();
}

/** Reads a perf-tests.yml. Each string of each test's `Arguments` is a case. */
export function readCases(path: string, { cwd, log }: Host): Case[] {
  const document = readUserDocument(cwd, path);
  document.check(validate);
  for (const warning of document.warnings) log.warn(warning);
  const cases = new Map<string, Case>();
  for (const test of document.at("Tests").items()) {
    const argumentLines = test.at("Arguments").items();
    // A test without arguments stands in for its one line: it has a location, and its text is empty.
    for (const line of argumentLines.length > 0 ? argumentLines : [test]) {
      const item = {
        name: test.at("Test").text(),
        arguments: line.text().trim(),
        words: [test.at("Class").text(), ...splitCommandLine(line.text(), line.locateKeys())],
      };
      const label = formatLabel(item);
      if (cases.has(label))
        throw new InputError(
          `The test ${quote(label)} is listed twice, so a baseline could not tell which is which. Rename one.`,
          line.locateKeys(),
        );
      cases.set(label, item);
    }
  }
  return [...cases.values()];
}
