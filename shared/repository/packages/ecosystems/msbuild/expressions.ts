// MSBuild's $(properties), and the property functions that build files use to find one another.
import { posix } from "node:path";

/** Stands in a value for a part that only a build would give. */
export const UNKNOWN = "\0";
const LONGEST_VALUE = 100_000;

/** Paths here are full, with `/`. */
export interface Context {
  property(name: string): string;
  fullPath(path: string): string;
  exists(path: string): boolean;
  /** The nearest folder at or above `start` that holds the file, or "". */
  folderAbove(start: string, file: string): string;
}

const slashes = (path: string): string => path.replaceAll("\\", "/");
const combine = (...parts: string[]): string =>
  parts.map(slashes).reduce((path, part) => (part.startsWith("/") ? part : `${path}/${part}`));
const withSlash = (path: string): string => (path === "" || /[\\/]$/.test(path) ? path : `${path}/`);
const dropFileName = (path: string): string => slashes(path).replace(/\/[^/]*$/, "");

type Call = (context: Context, ...args: string[]) => string;
const FUNCTIONS: Record<string, Call> = {
  getdirectorynameoffileabove: (context, start, file = "") => context.folderAbove(start, file),
  getpathoffileabove(context, file, start = context.property("MSBuildThisFileDirectory")) {
    const folder = context.folderAbove(start, file);
    return folder && `${folder}/${file}`;
  },
  normalizepath: (context, ...parts) => context.fullPath(combine(...parts)),
  normalizedirectory: (context, ...parts) => withSlash(context.fullPath(combine(...parts))),
  ensuretrailingslash: (_, path) => withSlash(path),
  valueordefault: (_, value, fallback = "") => value || fallback,
  combine: (_, ...parts) => combine(...parts),
  getfullpath: (context, path) => context.fullPath(path),
  getdirectoryname: (_, path) => dropFileName(path),
  getparent: (context, path) => dropFileName(context.fullPath(path)),
  getfilename: (_, path) => posix.basename(slashes(path)),
  getfilenamewithoutextension: (_, path) => posix.parse(slashes(path)).name,
  copy: (_, text) => text,
};

const trimmed = (text: string, characters: string, ends: "start" | "end" | "both"): string => {
  let start = 0;
  let end = text.length;
  while (ends !== "end" && start < end && characters.includes(text[start]!)) start++;
  while (ends !== "start" && start < end && characters.includes(text[end - 1]!)) end--;
  return text.slice(start, end);
};
const METHODS: Record<string, (value: string, ...args: string[]) => string | boolean> = {
  startswith: (value, text = "") => value.startsWith(text),
  endswith: (value, text = "") => value.endsWith(text),
  contains: (value, text = "") => value.includes(text),
  equals: (value, text = "") => value === text,
  replace: (value, from = "", to = "") => (from ? value.split(from).join(to) : value),
  trim: (value, characters = " \t\n") => trimmed(value, slashes(characters), "both"),
  trimend: (value, characters = " \t\n") => trimmed(value, slashes(characters), "end"),
  trimstart: (value, characters = " \t\n") => trimmed(value, slashes(characters), "start"),
  tolower: (value) => value.toLowerCase(),
  tolowerinvariant: (value) => value.toLowerCase(),
  tostring: (value) => value,
  fullname: (value) => value,
  parent: (value) => dropFileName(value),
};

/** The index after the bracket that closes the one at `start`, or -1. */
export function afterBracket(text: string, start: number): number {
  let depth = 0;
  for (let i = start; i < text.length; i++) {
    if (text[i] === "(") depth++;
    if (text[i] !== ")") continue;
    depth--;
    if (depth === 0) return i + 1;
  }
  return -1;
}

export function expand(text: string, context: Context): string {
  let result = "";
  let at = 0;
  for (let start = text.search(/[$@%]\(/); start !== -1; start = at + text.slice(at).search(/[$@%]\(/)) {
    if (start < at) break;
    const end = afterBracket(text, start + 1);
    if (end === -1) break;
    result +=
      text.slice(at, start) +
      (text[start] === "$" ? evaluate(text.slice(start + 2, end - 1).trim(), context) : UNKNOWN);
    at = end;
  }
  result += text.slice(at);
  return result.length > LONGEST_VALUE ? UNKNOWN : result;
}

function evaluate(expression: string, context: Context): string {
  let value: string | undefined;
  let rest = expression;
  while (rest !== "") {
    const [head, name = ""] =
      (value === undefined ? /^(?:\[[\w.]+\]::)?([\w-]+)\s*/ : /^\s*\.(\w+)\s*/).exec(rest) ?? [];
    if (head === undefined) return UNKNOWN;
    const hasArguments = rest[head.length] === "(";
    const end = hasArguments ? afterBracket(rest, head.length) : head.length;
    if (end === -1) return UNKNOWN;
    const args = splitArguments(hasArguments ? rest.slice(head.length + 1, end - 1) : "").map((each) =>
      expand(each, context),
    );
    const isProperty = value === undefined && !head.startsWith("[");
    value = isProperty ? context.property(name) : call(value, name.toLowerCase(), args, context);
    rest = rest.slice(end);
  }
  return value ?? UNKNOWN;
}

/** Calls a method of `value`, or a static function when there is no value. */
function call(value: string | undefined, name: string, args: readonly string[], context: Context): string {
  if ([value, ...args].some((each) => each?.includes(UNKNOWN))) return UNKNOWN;
  if (value !== undefined) return Object.hasOwn(METHODS, name) ? String(METHODS[name]!(value, ...args)) : UNKNOWN;
  return Object.hasOwn(FUNCTIONS, name) && args.length > 0 ? FUNCTIONS[name]!(context, ...args) : UNKNOWN;
}

/** Splits at the separators that are outside brackets and quotes. */
export function splitOutside(text: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let start = 0;
  let quote = "";
  for (let i = 0; i < text.length; i++) {
    const character = text[i]!;
    if (character === "(" && (!quote || /[$@%]/.test(text[i - 1]!))) i = Math.max(i, afterBracket(text, i) - 1);
    else if (quote ? character === quote : "'\"`".includes(character)) quote = quote ? "" : character;
    else if (!quote) {
      separator.lastIndex = i;
      const [found] = separator.exec(text) ?? [];
      if (!found) continue;
      parts.push(text.slice(start, i).trim());
      start = i + found.length;
      i = start - 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

export const unquoted = (text: string): string => text.replace(/^(['"`])(.*)\1$/s, "$2");
const splitArguments = (text: string): string[] => (text.trim() === "" ? [] : splitOutside(text, /,/y).map(unquoted));
