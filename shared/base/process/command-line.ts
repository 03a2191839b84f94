import { InputError, type Location } from "../diagnostics/index.ts";
import { quote } from "../text/index.ts";

/** Splits at white space, with quotes keeping a word together. Nothing is expanded, and a backslash is a plain character. */
export function splitCommandLine(line: string, location?: Location): string[] {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  if (/["']/.test(line.replace(quoted, "")))
    throw new InputError(`The command ${quote(line)} has a quote that is never closed.`, location);
  return (line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map((word) => word.replace(quoted, "$1$2"));
}

/** Whether a line has an operator that only a shell would act on. */
export function needsShell(line: string): boolean {
  return /\s(&&|\|\|?|;|2?>>?)\s/.test(line.replace(/"[^"]*"|'[^']*'/g, ""));
}
