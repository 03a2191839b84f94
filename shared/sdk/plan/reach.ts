// The files that a spec reaches by `$ref`, `import` or a link. The text is searched and not parsed, so that any format works.
import { existsSync, lstatSync, readdirSync, readlinkSync } from "node:fs";
import { join, posix } from "node:path";
import {
  ancestorsOf,
  childOf,
  isFolder,
  nameOf,
  parentOf,
  readText,
  tidyRelativePath,
} from "../../base/files/index.ts";
import { tryReading } from "../../repository/packages/index.ts";

const LARGEST_FILE_MEBIBYTES = 256;
const KEYWORD = String.raw`\$ref|externalValue|schemaLocation|extends|!include|\bimport(?: public| weak)?|\bfrom|\brequire`;
/** A keyword and a path, which may be quoted, or folded onto the next line. It may have a part such as `{id}`. */
const BY_KEYWORD = new RegExp(
  String.raw`(?:${KEYWORD})(?:["']? *[:=(]\s*(?:[>|]-?\s+)?| +)(?:"([^"\n#]+)|'([^'\n#]+)|((?:\{\w+\}|[^\s"'#,}])+))`,
  "g",
);
/** A `$ref` with a line to itself needs no quotes for spaces, commas or braces. */
const BY_LINE = /^[ -]*\$ref: +([^\s"'#][^\n#]*\.\w+)(?= *#| *\r?$)/gm;
/** A value that is only a path, as in a discriminator's mapping. */
const BY_VALUE = /: +["']?([\w./%-][\w./%{}-]*\.(?:ya?ml|json))(?=[#"',}]|$)/gm;
const SEARCHED = /\.(ya?ml|json|tsp|proto|raml|xsd|wsdl|graphql|smithy|[cm]?[jt]s)$/i;
/** What an import may leave out. */
const ENDINGS = [".js", ".cjs", ".ts", "/main.tsp", "/index.js"];

/**
 * Gives paths from `folder`: the starts' files and all that they reach. A file that is named and absent is among them,
 * since the change may have deleted it.
 */
export function findReachedFiles(folder: string, starts: readonly string[]): Set<string> {
  const reached = new Set(starts);
  // The loop also visits the paths that it adds.
  for (const path of reached) for (const next of listNext(folder, path, starts)) reached.add(next);
  return reached;
}

function listNext(folder: string, path: string, starts: readonly string[]): string[] {
  const link = [path, ...ancestorsOf(path)].findLast((each) => each !== "" && isLink(join(folder, each)));
  if (link !== undefined) {
    const target = locate(parentOf(link), readlinkSync(join(folder, link)));
    // A link into itself would otherwise give ever longer paths.
    const isThere = existsSync(join(folder, link));
    return target === undefined
      ? [link]
      : [link, isThere ? childOf(target, path.slice(link.length + 1)).replace(/\/$/, "") : target];
  }
  if (isFolder(join(folder, path))) {
    const names = readdirSync(join(folder, path)).filter((name) => name !== "node_modules" && !name.startsWith("."));
    return names.map((name) => childOf(path, name));
  }
  if (!SEARCHED.test(path) && !starts.includes(path)) return [];
  const text = tryReading(() => readText(join(folder, path), { maxMebibytes: LARGEST_FILE_MEBIBYTES })).value ?? "";
  const written = [BY_KEYWORD, BY_LINE, BY_VALUE]
    .flatMap((pattern) => [...text.matchAll(pattern)])
    .map((match) => match[1] ?? match[2] ?? match[3]!);
  const settings = path.endsWith(".tsp") ? ancestorsOf(path).map((each) => childOf(each, "tspconfig.yaml")) : [];
  return [...settings, ...[...new Set(written)].flatMap((name) => resolveName(folder, path, name.trim()))];
}

function resolveName(folder: string, from: string, name: string): string[] {
  if (/^\w+:/.test(name) || !/^\.|\.\w+$/.test(name)) return [];
  // A proto file's imports start at some folder above it.
  const bases = from.endsWith(".proto") ? ancestorsOf(from) : [parentOf(from)];
  return bases.flatMap((base) => {
    const path = locate(base, name.replace(/%20/g, " "));
    if (!path) return [];
    const completed = ENDINGS.map((ending) => path + ending).filter((each) => existsSync(join(folder, each)));
    const isFileName = nameOf(path).includes(".") && !isFolder(join(folder, path));
    return isFileName ? [path, ...completed] : completed;
  });
}

function locate(base: string, relative: string): string | undefined {
  return /^[\\/]/.test(relative)
    ? undefined
    : tidyRelativePath(posix.join(base || ".", relative.replaceAll("\\", "/")));
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}
