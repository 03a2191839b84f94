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

export function labelOf(item: Pick<Case, "name" | "arguments">): string {
  return `${item.name} ${item.arguments}`.trim();
}

/** A case for each string of each test's `Arguments`. */
export function readCases(path: string, { cwd, log }: Host): Case[] {
  const document = readUserDocument(cwd, path);
  document.check(validate);
  for (const warning of document.warnings) log.warn(warning);
  const labels = new Set<string>();
  return document
    .at("Tests")
    .items()
    .flatMap((test) => {
      const lines = test.at("Arguments").items();
      return (lines.length > 0 ? lines : [test]).map((line) => {
        const item = {
          name: test.at("Test").text(),
          arguments: line.text().trim(),
          words: [test.at("Class").text(), ...splitCommandLine(line.text(), line.locateKeys())],
        };
        if (labels.has(labelOf(item)))
          throw new InputError(
            `The test ${quote(labelOf(item))} is listed twice, so a baseline could not tell which is which. Rename one.`,
            line.locateKeys(),
          );
        labels.add(labelOf(item));
        return item;
      });
    });
}
