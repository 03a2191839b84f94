import type { Host } from "../../base/command/index.ts";
import { formatLocation, InputError, RunError, type Warnings } from "../../base/diagnostics/index.ts";
import { parentOf } from "../../base/files/index.ts";
import { count, listOf } from "../../base/text/index.ts";
import {
  compareRun,
  type Comparison,
  type Difference,
  type Git,
  type NoComparison,
  NoDefaultBase,
  openCheckout,
  type RunHistory,
  trackedFiles,
} from "../git/index.ts";
import { globMatcher, type Links, type Package } from "../packages/index.ts";
import { isHousekeeping, isPackageSource, linkReferences } from "../references/index.ts";
import { Areas } from "./areas.ts";
import { Attribution } from "./attribute.ts";
import { RunningService } from "./ci-services.ts";
import { Model } from "./model.ts";
import type { SelectionOptions } from "./options.ts";
import { SearchScope } from "./search-scope.ts";
import type { Services } from "./services.ts";
import { type Reach, spread } from "./spread.ts";

/** The changed files that selected no package by way of the graph, by why. */
export interface OtherFiles {
  readonly ignored: string[];
  /** Housekeeping: prose, release notes and the like. The name is public. */
  readonly furniture: string[];
  readonly unowned: string[];
}

export interface Selection {
  /** Absent when nothing was compared, so that everything is selected. */
  readonly comparison?: Comparison;
  /** Why nothing was compared. */
  readonly whyAll?: string;
  /** All that the repository has. */
  readonly packages: readonly Package[];
  /** In the order of their manifests. */
  readonly selected: readonly { readonly item: Package; readonly reach: Reach; readonly isDirect: boolean }[];
  readonly ownFiles: ReadonlyMap<Package, readonly string[]>;
  readonly otherFiles: OtherFiles;
  /** The file that selected every package. */
  readonly selectedAllBy?: string;
  /** Whether each area is affected. */
  readonly areas: Readonly<Record<string, boolean>>;
  readonly links: Links;
  readonly services: Services;
  readonly root: string;
}

export class NoPackages extends InputError {}

/** Why every package is selected, whatever the graph says. */
interface Everything {
  readonly cause: string;
  readonly file?: string;
}

/**
 * Finds the packages that a change affects. Whatever is not understood selects more, and says so.
 * With `history`, a run that is not a pull request's is compared with the last one that succeeded.
 */
export async function selectPackages(
  options: SelectionOptions,
  host: Host,
  warnings: Warnings,
  history?: RunHistory,
): Promise<Selection> {
  const git = openCheckout(options.repoRoot, host);
  host.log.progress?.("Finding the changes and the packages");
  if (options.all) return selectForComparison(git, { whyAll: "all is set" }, options, host, warnings);
  const comparison = compareRun(git, host, options, history).catch((error: unknown) => {
    if (!(error instanceof NoDefaultBase && host.pipeline)) throw error;
    warnings.add(`Every package is selected. ${error.message}`);
    return { whyAll: "there is nothing to compare with" };
  });
  return selectForComparison(git, comparison, options, host, warnings);
}

/** As `selectPackages`, for changes that the caller has found, or is still finding. */
export async function selectForComparison(
  git: Git,
  pending: Comparison | NoComparison | Promise<Comparison | NoComparison>,
  options: SelectionOptions,
  host: Host,
  warnings: Warnings,
): Promise<Selection> {
  const [compared, tracked] = await Promise.all([pending, trackedFiles(git)]);
  const comparison = "whyAll" in compared ? undefined : compared;
  const whyAll = "whyAll" in compared ? compared.whyAll : undefined;
  const changes = comparison?.changes ?? [];
  const model = new Model(git.folder, tracked, changes, options, warnings);
  model.globs.checkInputs(options);
  const areas = new Areas(options.areas ?? [], model.globs);
  warnOfAssumptions(model.links, warnings);

  const isIgnored = globMatcher(options.ignoreChanges ?? [], git.folder);
  const counted = changes.filter(({ path }) => !isIgnored(path));
  if (areas.size === 0 && (counted.length > 0 || !comparison)) requirePackages(model);

  const attribution = await startAttribution(git, model, changes, counted, warnings);
  const selectsAll = globMatcher(options.selectAllOn ?? [], git.folder);
  const attribute = (change: Difference): boolean =>
    // In a repository without packages, being in an area explains a file.
    attribution.add(change) || selectsAll(change.path) || (model.packages.length === 0 && areas.hold(change.path));
  const unexplained: string[] = [];
  for (const change of counted) {
    const isExplained = attribute(change);
    if (!isExplained) unexplained.push(change.path);
  }
  const { housekeeping, unowned } = sortUnexplained(unexplained, model, host);
  for (const file of unowned) attribution.addLoose(file);
  const namedForAll = counted.find(({ path }) => selectsAll(path))?.path;
  const everything: Everything | undefined = whyAll
    ? { cause: whyAll }
    : findReasonToSelectAll(namedForAll, unowned, options);

  const named = everything ? new Set() : followReferences(model, attribution, counted, options, warnings);
  const { reached } = spread(attribution.seeds(), model.links);
  const selected = model.packages.flatMap((item) => chooseReach(item, reached.get(item), everything));
  return {
    comparison,
    whyAll,
    packages: model.packages,
    selected,
    areas: areas.judge(
      counted.map(({ path }) => path),
      selected.map(({ item }) => item),
      everything !== undefined,
    ),
    ownFiles: attribution.ownFiles,
    otherFiles: {
      ignored: changes.map(({ path }) => path).filter(isIgnored),
      furniture: housekeeping.filter((path) => !named.has(path)),
      unowned,
    },
    selectedAllBy: everything?.file,
    links: model.links,
    services: model.services,
    root: git.folder,
  };
}

function requirePackages({ packages, languages }: Model): void {
  if (packages.length > 0) return;
  throw new NoPackages(
    `Files changed, but the repository has no package of ${listOf(languages, "or", 8)}, so nothing would be tested. Look at language and ignorePackages, name a folder in includePackages, or use areas.`,
  );
}

/** Reads the earlier side of the changed files that define the graph, and notes which packages came and went. */
async function startAttribution(
  git: Git,
  model: Model,
  changes: readonly Difference[],
  counted: readonly Difference[],
  warnings: Warnings,
): Promise<Attribution> {
  const sharedPaths = new Set(model.links.sharedFiles.map(({ path }) => path));
  const needed = changes.filter(({ path }) => model.isManifest(path) || sharedPaths.has(path));
  const earlier = needed.length > 0 ? await git.readObjects(needed.map(({ formerBlob }) => formerBlob)) : [];
  const before = model.repository.withFiles(new Map(needed.map(({ path }, i) => [path, earlier[i]?.content])));
  const attribution = new Attribution(model, before, warnings);
  if (counted.some(({ path }) => model.isManifest(path))) attribution.compareWith(model.readFormerGraph(before));
  return attribution;
}

function sortUnexplained(
  paths: readonly string[],
  model: Model,
  host: Host,
): Record<"housekeeping" | "unowned", string[]> {
  const service = new RunningService(host.env);
  const unread = paths.filter((path) => isHousekeeping(path) || service.isOfAnother(path));
  const isNamedByPipeline = service.findNamedPaths(unread.length > 0 ? model.files : [], model.repository);
  const housekeeping = new Set(unread.filter((path) => !isNamedByPipeline(path)));
  return { housekeeping: [...housekeeping], unowned: paths.filter((path) => !housekeeping.has(path)) };
}

function findReasonToSelectAll(
  named: string | undefined,
  unowned: readonly string[],
  { unownedFiles, selectAllOn = [] }: SelectionOptions,
): Everything | undefined {
  if (named !== undefined) return { file: named, cause: `${named} changed, which selectAllOn names` };
  const policy = unownedFiles ?? (selectAllOn.length > 0 ? "none" : "all");
  const [file] = unowned;
  if (file === undefined || policy === "none") return undefined;
  if (policy === "all") return { file, cause: `${file} changed, which is in no package and so may affect any` };
  throw new RunError(
    `${count(unowned.length, "changed file")} ${unowned.length === 1 ? "is" : "are"} in no package: ${listOf(unowned, "and", 20)}. Name each, or a folder such as /${parentOf(file) || file}, in dependencies, selectAllOn or ignoreChanges.`,
    { path: file },
  );
}

/** Adds what references tie to the change, searching only where that could select more. Returns the files that one names. */
function followReferences(
  model: Model,
  attribution: Attribution,
  changes: readonly Difference[],
  { ignoreReferences = [] }: SelectionOptions,
  warnings: Warnings,
): Set<string> {
  const known = spread(attribution.seeds(), model.links);
  if (changes.length === 0 || model.packages.every((item) => known.reached.has(item))) return new Set();
  const mayBeNamedDirectly = !changes.every(({ path }) => isPackageSource(path, model.owners));
  const scope = new SearchScope(known, globMatcher(ignoreReferences, model.repository.root), mayBeNamedDirectly);
  linkReferences(model.links, model.owners, model, scope, warnings);
  const named = new Set<string>();
  for (const change of changes) {
    const users = attribution.addAsInput(change);
    if (users.some(({ isPath }) => isPath)) named.add(change.path);
  }
  return named;
}

function chooseReach(
  item: Package,
  reach: Reach | undefined,
  everything: Everything | undefined,
): Selection["selected"] {
  if (!everything) return reach ? [{ item, reach, isDirect: reach.distance === 0 }] : [];
  return [
    {
      item,
      reach: reach ?? { ...everything, node: item, how: "changed", isTestOnly: false, distance: 0 },
      isDirect: true,
    },
  ];
}

const MOST_ASSUMPTIONS_SHOWN = 20;

function warnOfAssumptions({ assumptions }: Links, warnings: Warnings): void {
  const places = new Set(
    assumptions.map(({ reason: { location, message } }) =>
      location ? `${formatLocation(location)}: ${message}` : message,
    ),
  );
  if (places.size === 0) return;
  const users = new Set(assumptions.map(({ user }) => user));
  const lines = [...places].slice(0, MOST_ASSUMPTIONS_SHOWN);
  if (places.size > lines.length) lines.push(`and ${places.size - lines.length} more`);
  const lead = `The dependencies of ${count(users.size, "package")} cannot all be read, so each is taken to need any package that it might.`;
  warnings.add([lead, ...lines].join("\n  "));
}
