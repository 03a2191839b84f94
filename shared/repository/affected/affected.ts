import type { Host } from "../../base/command/index.ts";
import { formatLocation, InputError, RunError, type Warnings } from "../../base/diagnostics/index.ts";
import { childOf, parentOf } from "../../base/files/index.ts";
import { count, listOf } from "../../base/text/index.ts";
import {
  compare,
  type Comparison,
  DELETED,
  type Git,
  NoDefaultBase,
  openCheckout,
  SUBMODULE,
  trackedFiles,
} from "../git/index.ts";
import {
  globMatcher,
  LANGUAGES,
  type Links,
  manifestTest,
  type Package,
  parseLanguages,
  readGraph,
  Repository,
} from "../packages/index.ts";
import { Attribution } from "./attribute.ts";
import { isHousekeeping } from "./housekeeping.ts";
import { isServiceFile, Services } from "./services.ts";
import { type Reach, spread } from "./spread.ts";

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
  /** Globs of manifests, or their folders, that are packages though their workspace does not list them. */
  readonly includePackages?: readonly string[];
  /** Globs of folders whose manifests are not packages, such as samples. */
  readonly ignorePackages?: readonly string[];
}

/** The changed files that selected no package by way of the graph, by why. */
export interface OtherFiles {
  readonly ignored: string[];
  readonly furniture: string[];
  readonly unowned: string[];
}

export interface Selection {
  /** Absent when there was nothing to compare with, so that everything is selected. */
  readonly comparison?: Comparison;
  /** All that the repository has. */
  readonly packages: readonly Package[];
  /** In the order of their manifests. */
  readonly selected: readonly { readonly item: Package; readonly reach: Reach; readonly isDirect: boolean }[];
  readonly ownFiles: ReadonlyMap<Package, readonly string[]>;
  readonly otherFiles: OtherFiles;
  /** The file that selected every package. */
  readonly selectedAllBy?: string;
  readonly links: Links;
  readonly services: Services;
  readonly root: string;
}

/** Finds the packages that a change affects. Whatever is not understood selects more, and says so. */
export async function selectPackages(options: SelectionOptions, host: Host, warnings: Warnings): Promise<Selection> {
  const chosen = parseLanguages(options.language);
  const languages = chosen.length > 0 ? chosen : LANGUAGES;
  const git = openCheckout(options.repoRoot, host);
  const matcher = (globs: readonly string[] = []): ((path: string) => boolean) => globMatcher(globs, git.folder);
  const [isLeftOut, isAnyManifest] = [matcher(options.ignorePackages), manifestTest(languages)];
  const isManifest = (path: string): boolean =>
    isAnyManifest(path) && !/(^|\/)node_modules\//.test(path) && !isLeftOut(path);
  const repository = new Repository(git.folder);

  host.log.progress?.("Finding the changes and the packages");
  const [comparison, listed] = await Promise.all([
    compare(git, host, options).catch((error: unknown) => {
      if (!(error instanceof NoDefaultBase && host.pipeline)) throw error;
      warnings.add(`Every package is selected. ${error.message}`);
      return undefined;
    }),
    listFiles(git, repository, (path) => isManifest(path) || isServiceFile(path), isManifest),
  ]);
  const { changes = [] } = comparison ?? {};
  const files = new Set(listed);
  for (const { path, mode } of options.uncommitted ? changes : []) files[mode === DELETED ? "delete" : "add"](path);
  const manifests = [...files].filter(isManifest);
  const graphOptions = { languages, isIncluded: matcher(options.includePackages) };
  const graph = readGraph(repository, manifests, graphOptions);
  const packages = graph.nodes.filter(({ role, manifest }) => role === "package" && !isLeftOut(manifest));
  const links = graph.link();
  const services = new Services([...files].filter(isServiceFile), repository);
  services.link(links, packages, new Set(changes.map(({ path }) => path)), warnings);
  warnings.addAll(graph.problems);
  warnOfAssumptions(links, warnings);

  const otherFiles: OtherFiles = { ignored: [], furniture: [], unowned: [] };
  const isIgnored = matcher(options.ignoreChanges);
  const counted = changes.filter(({ path }) => !isIgnored(path) || !otherFiles.ignored.push(path));
  if (packages.length === 0 && (counted.length > 0 || !comparison))
    throw new InputError(
      `Files changed, but the repository has no package of ${listOf(languages, "or")}, so nothing would be tested. Look at language and ignorePackages.`,
    );

  // The earlier side differs only in the changed files, and of those only the ones that define the graph are read.
  const sharedPaths = new Set(links.sharedFiles.map(({ path }) => path));
  const changedManifests = changes.map(({ path }) => path).filter(isManifest);
  const needed = changes.filter(({ path }) => isManifest(path) || (sharedPaths.has(path) && !isIgnored(path)));
  const earlier = needed.length > 0 ? await git.readObjects(needed.map(({ formerBlob }) => formerBlob)) : [];
  const before = repository.withFiles(new Map(needed.map(({ path }, i) => [path, earlier[i]?.content])));
  const attribution = new Attribution({ repository, graph }, links, before, warnings);
  if (changedManifests.some((path) => !isIgnored(path))) {
    const absent = new Set(changedManifests.filter((path) => !before.has(path)));
    attribution.compareWith(
      readGraph(
        before,
        [...new Set([...manifests, ...changedManifests])].filter((path) => !absent.has(path)),
        graphOptions,
      ),
    );
  }

  const selectsAll = matcher(options.selectAllOn);
  for (const { path, mode } of counted)
    if (!attribution.add(path, mode === SUBMODULE) && !selectsAll(path))
      otherFiles[isHousekeeping(path) ? "furniture" : "unowned"].push(path);
  const everything = comparison
    ? reasonToSelectAll(counted.find(({ path }) => selectsAll(path))?.path, otherFiles.unowned, options)
    : { cause: "there is nothing to compare with" };

  const reached = spread(attribution.seeds(), links);
  const selected = packages.flatMap((item) => {
    const reach =
      reached.get(item) ??
      (everything && { node: item, cause: everything.cause, how: "changed" as const, isTestOnly: false, distance: 0 });
    return reach ? { item, reach, isDirect: everything !== undefined || reach.distance === 0 } : [];
  });
  return {
    comparison,
    packages,
    selected,
    ownFiles: attribution.ownFiles,
    otherFiles,
    selectedAllBy: everything?.file,
    links,
    services,
    root: git.folder,
  };
}

/** The wanted files that git tracks, and those in its submodules. */
async function listFiles(
  git: Git,
  repository: Repository,
  isWanted: (path: string) => boolean,
  isManifest: (path: string) => boolean,
): Promise<string[]> {
  const { files, submodules, hidden } = await trackedFiles(git, isWanted);
  const missing = hidden.find(isManifest);
  if (missing)
    throw new InputError(
      "The sparse checkout leaves this manifest out, so its package would be missed. Check out every manifest.",
      { path: missing },
    );
  const inSubmodules = [...repository.foldersUnder(submodules)].flatMap(({ path, files: names }) =>
    names.map((name) => childOf(path, name)),
  );
  return [...files, ...inSubmodules.filter(isWanted)];
}

function reasonToSelectAll(
  named: string | undefined,
  unowned: readonly string[],
  { unownedFiles, selectAllOn = [] }: SelectionOptions,
): { file?: string; cause: string } | undefined {
  if (named !== undefined) return { file: named, cause: `${named} changed, which selectAllOn names` };
  const policy = unownedFiles ?? (selectAllOn.length > 0 ? "none" : "all");
  const [file] = unowned;
  if (file === undefined || policy === "none") return undefined;
  if (policy === "all") return { file, cause: `${file} changed, which is in no package and so may affect any` };
  throw new RunError(
    `${count(unowned.length, "changed file")} ${unowned.length === 1 ? "is" : "are"} in no package: ${listOf(unowned, "and", 20)}. Name each, or a folder such as /${parentOf(file) || file}, in selectAllOn or ignoreChanges.`,
    { path: file },
  );
}

function warnOfAssumptions({ assumptions }: Links, warnings: Warnings): void {
  const places = new Set(
    assumptions.map(({ reason: { location, message } }) => `${formatLocation(location!)}: ${message}`),
  );
  if (places.size === 0) return;
  const users = new Set(assumptions.map(({ user }) => user));
  const shown = [...places].slice(0, 20).map((place) => `\n  ${place}`);
  warnings.add(
    `The dependencies of ${count(users.size, "package")} cannot all be read, so each is taken to need any package that it might.${shown.join("")}${places.size > shown.length ? `\n  and ${places.size - shown.length} more` : ""}`,
  );
}
