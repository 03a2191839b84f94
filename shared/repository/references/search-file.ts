// The references in one file: the paths that exist, and the packages that it imports.
import { ancestorsOf, isWithin, nameOf, parentOf } from "../../base/files/index.ts";
import {
  type FileTree,
  type ImportSyntax,
  isLockfile,
  isOwnTest,
  isSourceCode,
  type Owners,
  type Package,
} from "../packages/index.ts";
import { isProse } from "./housekeeping.ts";
import { findBarePaths, findPaths, follow, type WrittenPath } from "./written-paths.ts";

export type Target = { readonly item: Package } | { readonly path: string; readonly isFolder: boolean };

export interface Reference {
  readonly target: Target;
  readonly verb: "imports" | "names";
  /** Where it is in the text. */
  readonly index: number;
}

export interface Surroundings {
  readonly tree: FileTree;
  readonly owners: Owners;
  readonly importSyntaxes: readonly ImportSyntax[];
}

/** Files that list or describe others without using them. A go.mod's paths are all in the graph already. */
const REFERS_TO_NOTHING =
  /\.(map|snap|tsbuildinfo|sln[xf]?)$|ignore$|(^|\/)(go\.mod|go\.work|pnpm-workspace\.yaml|CHANGELOG\.json|\.gitattributes)$/;
/** Scripts that are usually run from the root, and so write their paths from there. */
const RUN_FROM_ROOT =
  /(^|\/)([^/]*[Dd]ockerfile[^/]*|Containerfile|project\.json|Makefile|[^/]*compose[^/]*\.ya?ml|[^/]*\.(sh|ps1))$/;
/** The key of a setting that says where a tool writes, up to the start of its value. */
const OUTPUT_KEY =
  /(^|[\s"'<-])(out(put)?|(out|report|coverage)\w*(dir|directory|folder|path))["']?\s*[:=>]\s*["']?([<$]\S+[\\/])?$/i;

export const isSearched = (file: string): boolean =>
  file.endsWith(".mdx") || !(isProse(file) || isLockfile(file) || REFERS_TO_NOTHING.test(file));

export interface Search {
  readonly file: string;
  readonly text: string;
  /** The package that the file belongs to, or that uses it if it is a shared script. */
  readonly user: Package;
  /** Also look for paths that do not climb, which can only matter in a few files. */
  readonly withBarePaths: boolean;
}

export function searchFile(search: Search, surroundings: Surroundings): Reference[] {
  const { file, text, withBarePaths } = search;
  const written = findPaths(text);
  if (withBarePaths || RUN_FROM_ROOT.test(file)) for (const each of findBarePaths(text)) written.push(each);
  const references = findImports(search, surroundings);
  for (const each of written) {
    for (const target of resolve(each, search, surroundings))
      if (!isOutputFolder(target, each, search)) references.push({ target, verb: "names", index: each.index });
  }
  return references;
}

function findImports({ file, text, user }: Search, surroundings: Surroundings): Reference[] {
  const references: Reference[] = [];
  for (const syntax of surroundings.importSyntaxes) {
    if (!syntax.files.test(file)) continue;
    for (const { 1: name = "", index } of text.matchAll(syntax.pattern)) {
      for (const found of syntax.resolve(name, file, user)) {
        const target = typeof found === "string" ? findExisting(found, surroundings.tree) : { item: found };
        if (target) references.push({ target, verb: "imports", index });
      }
    }
  }
  return references;
}

function findExisting(path: string | undefined, tree: FileTree): Target | undefined {
  if (path === undefined) return undefined;
  const file = tree.findFile(path);
  const folder = tree.findFolder(path);
  const isExactFile = file?.length === path.length;
  if (folder !== undefined && !isExactFile) return { path: folder, isFolder: true };
  return file === undefined ? undefined : { path: file, isFolder: false };
}

function resolve({ path, kind }: WrittenPath, search: Search, surroundings: Surroundings): Target[] {
  const { file, user } = search;
  const { tree, owners } = surroundings;
  if (kind === "rooted") {
    // Any folder above may be the root that a variable stands for.
    const candidates = path.startsWith("..") ? [] : ancestorsOf(file).flatMap((folder) => follow(folder, path) ?? []);
    const existing = candidates.flatMap((each) => findExisting(each, tree) ?? []);
    return existing.length > 0 ? existing : findBuildOutput(candidates, file, owners);
  }

  const starts = new Set([parentOf(file), parentOf(user.manifest), user.folder]);
  if (kind === "bare" && path.includes("/") && !path.startsWith("./") && !isSourceCode(file)) starts.add("");
  const candidates = [...starts].flatMap((start) => follow(start, path) ?? []);
  const isOwnFile = owners.findAround(file).includes(user);
  if (isOwnFile && candidates.every((each) => isOfNoConsequence(each, user, surroundings))) return [];
  const existing = candidates.flatMap((each) => findExisting(each, tree) ?? []);
  // An import means the nearest match. A data file's name may be read from any working folder.
  if (existing.length > 0) return existing.filter((target, i) => i === 0 || isDataFile(target));
  return kind === "climbing" ? findBuildOutput(candidates, file, owners) : [];
}

const isDataFile = (target: Target): boolean => "path" in target && !target.isFolder && !isSourceCode(target.path);

/** Most paths stay in their package's source, or lead nowhere. Telling so is far quicker than looking them up. */
function isOfNoConsequence(path: string, user: Package, { tree, owners }: Surroundings): boolean {
  const around = owners.findAround(path);
  if (around.length === 0) return tree.findFolder(parentOf(path)) === undefined;
  return (
    user.folder !== "" &&
    around.includes(user) &&
    path.startsWith(`${user.folder}/src/`) &&
    isSourceCode(path) &&
    !isOwnTest(user, path)
  );
}

/** A path that leads into another package, and that git does not track, is what that package's build makes. */
function findBuildOutput(paths: readonly string[], file: string, owners: Owners): Target[] {
  const around = paths.flatMap((path) => owners.findAround(path));
  return around.filter(({ folder }) => !isWithin(folder, file)).map((item) => ({ item }));
}

function isOutputFolder(target: Target, { index }: WrittenPath, { file, text }: Search): boolean {
  const isFolder = "isFolder" in target && target.isFolder;
  return isFolder && !isSourceCode(file) && OUTPUT_KEY.test(text.slice(Math.max(0, index - 100), index));
}

/** A line that starts as a comment does, unless it is a directive that a build obeys, such as `//go:generate`. */
const COMMENT = /^\s*(\/\/[/!]?|\/\*+|\*|#|<!--)\s(?!\s*(#|<reference|include\b))/;

export function isInComment(text: string, index: number): boolean {
  const recent = text.slice(Math.max(0, index - 500), index + 1);
  const before = recent.slice(recent.lastIndexOf("\n") + 1);
  return COMMENT.test(before) && !/\*\/|-->/.test(before);
}

/**
 * A tsconfig that packages share lists them all, as aliases and as projects. Only an import of an alias uses one, so of
 * such a file only `extends` and `files` count. Line breaks are kept.
 */
export function withoutTsconfigLists(file: string, text: string): string {
  if (!/^[jt]sconfig.*\.json$/.test(nameOf(file))) return text;
  return text.replace(/("(?:extends|files)"\s*:\s*(?:"[^"]*"|\[[^[\]]*\]))|[^\n]/g, (_, kept?: string) => kept ?? "");
}
