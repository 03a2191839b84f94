// The marked regions of a source file, as each tool reads them.
import { append } from "../../base/collections/index.ts";

export interface Region {
  readonly path: string;
  readonly line: number;
  /** Absent when the region is never closed. */
  readonly lines?: readonly string[];
}

export interface RegionSyntax {
  /** Captures the name. Without one, the region has none but must still be closed. */
  readonly start: RegExp;
  /** If it captures a name, it closes the region of that name. Otherwise it closes the latest. */
  readonly end: RegExp;
  /** Names are compared in lower case. */
  readonly ignoresCase?: boolean;
}

export const DOTNET: RegionSyntax = { start: /^\s*#\s*region\b(?:\s+Snippet:(\S+))?/, end: /^\s*#\s*endregion\b/ };
export const JAVA: RegionSyntax = { start: /^\s*\/\/\s*BEGIN:\s*(\S+)/, end: /^\s*\/\/\s*END:\s*(\S+)/ };
export const PYTHON: RegionSyntax = { start: /^\s*#\s*\[START (\S+?)\]/, end: /^\s*#\s*\[END (\S+?)\]/ };
export const BEGIN_SNIPPET: RegionSyntax = {
  start: /^\W*(?:rem )?begin-snippet:\s*(\w[\w.-]*?)(?=-*>|[\s(*]|$)/i,
  end: /^\W*(?:rem )?end-snippet\b/i,
  ignoresCase: true,
};
export const NAMED_REGION: RegionSyntax = {
  start: /^\s*#\s*region\b(?:\s+"?([\w.-]+)"?\s*$)?/i,
  end: /^\s*#\s*end ?region\b/i,
  ignoresCase: true,
};

/** Adds a file's regions to those found so far. The marker lines of one region are no part of another. */
export function collectRegions(
  found: Map<string, Region[]>,
  path: string,
  text: string,
  { start, end, ignoresCase }: RegionSyntax,
): void {
  const open: { name: string | undefined; line: number; lines: string[] }[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    const opening = start.exec(line);
    const closing = end.exec(line);
    if (opening) {
      open.push({ name: ignoresCase ? opening[1]?.toLowerCase() : opening[1], line: index + 1, lines: [] });
    } else if (closing) {
      const position = open.findLastIndex(({ name }) => closing[1] === undefined || name === closing[1]);
      const [region] = position === -1 ? [] : open.splice(position, 1);
      if (region?.name) append(found, region.name, { path, line: region.line, lines: region.lines });
    } else {
      for (const region of open) if (region.name) region.lines.push(line);
    }
  }
  for (const { name, line } of open) if (name) append(found, name, { path, line });
}

/** Removes the common indent, spaces at the ends of lines, and blank lines at both ends. */
export function tidyCode(lines: readonly string[]): string[] {
  const trimmed = lines.map((line) => line.trimEnd());
  const indent = trimmed.filter(Boolean).reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  return trimmed
    .slice(trimmed.findIndex(Boolean), trimmed.findLastIndex(Boolean) + 1)
    .map((line) => line.slice(indent));
}

/** What the Azure SDK for .NET shows of a region: the code for `#if SNIPPET`, less what its `@@` marks hide. */
export function showDotnet(lines: readonly string[]): string[] {
  const branches: { isOn: boolean; wasTaken: boolean }[] = [];
  const shown: string[] = [];
  for (const line of lines) {
    const [, directive, condition = ""] = /^\s*#\s*(if|elif|else|endif)\b(.*)/.exec(line) ?? [];
    if (directive === undefined) {
      if (branches.every(({ isOn }) => isOn) && !line.includes("/*@@*/")) shown.push(line.replace(/\/\/@@ ?/, ""));
      continue;
    }
    const wasTaken = directive !== "if" && branches.at(-1)?.wasTaken === true;
    if (directive !== "if") branches.pop();
    const isOn = !wasTaken && (directive === "else" || holdsForSnippet(condition));
    if (directive !== "endif") branches.push({ isOn, wasTaken: wasTaken || isOn });
  }
  return shown;
}

/** Evaluates a condition of C#'s preprocessor, in which only SNIPPET is defined. */
function holdsForSnippet(condition: string): boolean {
  const evaluate = (flat: string): boolean =>
    flat.split("||").some((all) => all.split("&&").every((term) => /^(!!)*(!0|1)$/.test(term)));
  let text = condition
    .replace(/\/\/.*|\s/g, "")
    .replace(/\w+/g, (symbol) => (symbol === "SNIPPET" || symbol === "true" ? "1" : "0"));
  const innermost = /\(([^()]*)\)/;
  while (innermost.test(text)) text = text.replace(innermost, (_, inner: string) => (evaluate(inner) ? "1" : "0"));
  return evaluate(text);
}
