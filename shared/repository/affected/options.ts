import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { escapeRegex } from "../../base/regex/index.ts";
import { quote } from "../../base/text/index.ts";
import { globMatcher, type Links, type Package, type PathTest } from "../packages/index.ts";

export interface SelectionOptions {
  /** What to compare with. Default: a pull request's target, else the default branch, and on that the commit before. */
  readonly base?: string;
  /** A folder of the checkout. Default: the working folder. */
  readonly repoRoot?: string;
  /** Also count what is staged, modified or untracked. */
  readonly uncommitted?: boolean;
  /** The ecosystems to look for, separated by commas. Default: all. */
  readonly language?: string;
  /** Globs of files whose change selects nothing. */
  readonly ignoreChanges?: readonly string[];
  /** Globs of files whose change selects every package. */
  readonly selectAllOn?: readonly string[];
  /** What a file that nothing explains selects. Default: `all`, or `none` when `selectAllOn` is given. */
  readonly unownedFiles?: "all" | "none" | "fail";
  /** Globs of manifests that are packages though their workspace does not list them, and of folders that have none. */
  readonly includePackages?: readonly string[];
  /** Globs of folders whose manifests are not packages, such as samples. */
  readonly ignorePackages?: readonly string[];
  /** What no file writes down, as `apps/web=proto/**`: the packages at the left are built from the files at the right. */
  readonly dependencies?: readonly string[];
  /** Globs of files whose references to other packages and paths do not count. */
  readonly ignoreReferences?: readonly string[];
  /** Select every package, whatever changed. */
  readonly all?: boolean;
  /** Named sets of files, as `backend=services/**`, of which each is reported as affected or not. */
  readonly areas?: readonly string[];
}

const GLOB_INPUTS = ["ignoreChanges", "selectAllOn", "includePackages", "ignorePackages", "ignoreReferences"] as const;

/** The options with every glob that is written in full rewritten to start at the root, so that it fits another checkout. */
export function relativeTo(root: string, options: SelectionOptions): SelectionOptions {
  const prefix = new RegExp(`(?<=^!?|=\\s*)${escapeRegex(root.replaceAll("\\", "/"))}/`, "g");
  const rewrite = (glob: string): string => glob.replaceAll("\\", "/").replace(prefix, "/");
  const rewritten = [...GLOB_INPUTS, "dependencies" as const, "areas" as const].map(
    (input) => [input, options[input]?.map(rewrite)] as const,
  );
  return { ...options, ...Object.fromEntries(rewritten) };
}

/** Splits an item such as `apps/web=proto/**`. */
export function splitPair(item: string, input: string, example: string): [string, string] {
  const [, left, right] = /^\s*([^=\s][^=]*?)\s*=\s*(\S.*?)\s*$/.exec(item) ?? [];
  if (left && right) return [left, right];
  throw new InputError(`Each item of ${input} must have the form ${example}, but one is ${quote(item)}.`);
}

/** Checks globs against a checkout's files, since one that matches nothing is usually misspelt. */
export class GlobChecker {
  constructor(
    readonly root: string,
    private readonly files: readonly string[],
    private readonly warnings: Warnings,
  ) {}

  /** Warns of each glob that matches no tracked file, and gives the matcher of them all. */
  check(input: string, globs: readonly string[]): PathTest {
    for (const glob of globs.filter((each) => !each.startsWith("!"))) {
      const matches = globMatcher([glob], this.root);
      if (!this.files.some((file) => matches(file)))
        this.warnings.add(`${quote(glob)} in ${input} matches no tracked file.`);
    }
    return globMatcher(globs, this.root);
  }

  checkInputs(options: SelectionOptions): void {
    for (const input of GLOB_INPUTS) this.check(input, options[input] ?? []);
  }
}

/** Makes the files that `dependencies` names inputs. A package among them is an edge, so its own dependencies count too. */
export function linkDeclared(
  links: Links,
  packages: readonly Package[],
  dependencies: readonly string[],
  globs: GlobChecker,
  warnings: Warnings,
): void {
  for (const item of dependencies) {
    const [left, right] = splitPair(item, "dependencies", "apps/web=proto/**");
    const isUser = globMatcher([left], globs.root);
    const matches = globs.check("dependencies", [right]);
    const users = packages.filter(({ manifest, folder }) => (left === "." ? folder === "" : isUser(manifest)));
    const targets = packages.filter(({ manifest }) => matches(manifest));
    if (users.length === 0) warnings.add(`${quote(left)} in dependencies matches the folder of no package.`);
    for (const user of users) {
      links.input(user, "", { matches });
      for (const target of targets) links.depend(user, target);
    }
  }
}
