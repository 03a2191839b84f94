import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { nameOf, parentOf } from "../../../../base/files/index.ts";
import { itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import { type PathTest, patternMatcher } from "../../globs.ts";
import { json, yaml } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";

/** In the order in which they count, when one folder has several. */
export const WORKSPACE_FILES = ["pnpm-workspace.yaml", "rush.json", "package.json", "lerna.json"];

export interface Workspace {
  readonly file: string;
  readonly folder: string;
  /** Some of its members are not below its folder. */
  readonly reachesOutside: boolean;
  /** Takes a folder from the repository's root. */
  readonly lists: PathTest;
}

/** Reads `packages` if it is a plain list, as it nearly always is. Starting the YAML library takes a tenth of a short run. */
function plainList(text: string): string[] | undefined {
  const lines = /^packages: *\n((?:[ #-].*\n|\n)+)(?![ #\n-])/m
    .exec(text)?.[1]
    ?.split("\n")
    .filter((line) => !/^ *(#|$)/.test(line));
  const items = lines?.map((line) =>
    /^ *- +(?:'([^']+)'|"([^"\\]+)"|([\w.][\w./*-]*)) *$/.exec(line)?.slice(1).find(Boolean),
  );
  return items?.length && items.every((item) => item !== undefined) ? items : undefined;
}

function memberPatterns(repository: Repository, file: string): string[] | undefined {
  const name = nameOf(file);
  const plain = name.endsWith(".yaml") ? plainList(repository.read(file)) : undefined;
  if (plain) return plain;
  const data = name.endsWith(".yaml") ? repository.parse(file, yaml)[0] : repository.parse(file, json);
  if (name === "rush.json")
    return itemsAt(data, "projects").flatMap((project) => textAt(project, "projectFolder") ?? []);
  const declared = name === "package.json" ? valueAt(data, "workspaces") : valueAt(data, "packages");
  if (declared === undefined) return name === "lerna.json" ? ["packages/*"] : undefined;
  return textsAt(valueAt(declared, "packages") ?? declared);
}

/** The workspaces that these files declare, by folder. One that cannot be read is taken to list all below it. */
export function readWorkspaces(
  files: readonly string[],
  repository: Repository,
  problems: Diagnostic[],
): Map<string, Workspace> {
  const workspaces = new Map<string, Workspace>();
  for (const file of WORKSPACE_FILES.flatMap((name) => files.filter((path) => nameOf(path) === name))) {
    const folder = parentOf(file);
    if (workspaces.has(folder)) continue;
    const { value, problem } = tryReading(() => memberPatterns(repository, file));
    // A package.json reports its own problem.
    const isBroken = problem !== undefined && nameOf(file) !== "package.json";
    if (isBroken) problems.push(problem);
    const patterns = isBroken ? ["**"] : value;
    if (!patterns) continue;

    const testFor = (negated: boolean): PathTest => {
      const paths = patterns
        .filter((pattern) => pattern.startsWith("!") === negated)
        .flatMap((pattern) => repository.locate(folder, pattern.replace(/^!|\/package\.json$/g, "")) ?? []);
      // Rush lists its thousands of members one by one.
      const exact = new Set(paths);
      const tests = paths.filter((path) => /[*?[{(]/.test(path)).map((path) => patternMatcher(path));
      return (path) => exact.has(path) || tests.some((test) => test(path));
    };
    const includes = testFor(false);
    const excludes = testFor(true);
    const reachesOutside = patterns.some((pattern) => pattern.startsWith("../"));
    workspaces.set(folder, { file, folder, reachesOutside, lists: (path) => includes(path) && !excludes(path) });
  }
  return workspaces;
}
