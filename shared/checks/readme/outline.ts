import { join } from "node:path";
import { type Diagnostic, InputError } from "../../base/diagnostics/index.ts";
import { readText } from "../../base/files/index.ts";
import { detectMarkup, type Heading, readHeadings } from "../../base/markup/index.ts";

/** A readme, reduced to its headings. */
export interface Outline {
  readonly path: string;
  readonly headings: readonly Heading[];
  /** Why the file could not be read. */
  readonly problem?: Diagnostic;
}

export function readOutlines(root: string, paths: readonly string[]): Outline[] {
  return paths.map((path) => {
    try {
      const text = readText(join(root, path), { shownAs: path, maxMebibytes: 16 });
      return { path, headings: readHeadings(text, detectMarkup(path)) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { message, location = { path } } = error.diagnostic;
      return { path, headings: [], problem: { message, location } };
    }
  });
}
