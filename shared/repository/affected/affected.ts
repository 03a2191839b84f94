import type { Host } from "../../base/command/index.ts";
import { formatLocation, InputError, RunError, type Warnings } from "../../base/diagnostics/index.ts";
import { parentOf } from "../../base/files/index.ts";
import { count, listOf } from "../../base/text/index.ts";
import {
  compare,
  type Comparison,
  type Difference,
  type Git,
  NoDefaultBase,
  openCheckout,
  trackedFiles,
} from "../git/index.ts";
import { globMatcher, type Links, type Package } from "../packages/index.ts";
import { isHousekeeping, linkReferences } from "../references/index.ts";
import { Attribution } from "./attribute.ts";
import { RunningService } from "./ci-services.ts";
import { Model } from "./model.ts";
import type { SelectionOptions } from "./options.ts";
import type { Services } from "./services.ts";
import { type Reach, spread } from "./spread.ts";

/** The changed files that selected no package by way of the graph, by why. */
export interface OtherFiles {
  readonly ignored: string[];
  /** Housekeeping: prose, release notes and the like. */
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

export class NoPackages extends InputError {}

/** Why every package is selected, whatever the graph says. */
interface Everything {
  readonly cause: string;
  readonly file?: string;
}

/** Finds the packages that a change affects. Whatever is not understood selects more, and says so. */
export async function selectPackages(options: SelectionOptions, host: Host, warnings: Warnings): Promise<Selection> {
  const git = openCheckout(options.repoRoot, host);
  host.log.progress?.("Finding the changes and the packages");
  const comparison = compare(git, host, options).catch((error: unknown) => {
    if (!(error instanceof NoDefaultBase && host.pipeline)) throw error;
    warnings.add(`Every package is selected. ${error.message}`);
    return undefined;
  });
  return selectForComparison(git, comparison, options, host, warnings);
}

/** As `selectPackages`, for changes that the caller has found, or is still finding. */
export async function selectForComparison(
  git: Git,
  pending: Comparison | Promise<Comparison | undefined>,
  options: SelectionOptions,
  host: Host,
  warnings: Warnings,
): Promise<Selection> {
  const [comparison, tracked] = await Promise.all([pending, trackedFiles(git)]);
  const { changes = [] } = comparison ?? {};
  const model = new Model(git.folder, tracked, changes, options, warnings);
  model.globs.checkInputs(options);
  warnOfAssumptions(model.links, warnings);

  const isIgnored = globMatcher(options.ignoreChanges ?? [], git.folder);
  const counted = changes.filter(({ path }) => !isIgnored(path));
  if (model.packages.length === 0 && (counted.length > 0 || !comparison))
    throw new NoPackages(
      `Files changed, but the repository has no package of ${listOf(model.languages, "or", 8)}, so nothing would be tested. Look at language and ignorePackages, or name a folder in includePackages.`,
    );

  const attribution = await startAttribution(git, model, changes, counted, warnings);
  const selectsAll = globMatcher(options.selectAllOn ?? [], git.folder);
  const unexplained: string[] = [];
  for (const change of counted) {
    const isExplained = attribution.add(change);
    if (!isExplained && !selectsAll(change.path)) unexplained.push(change.path);
  }
  const { housekeeping, unowned } = sortUnexplained(unexplained, model, host);
  // A package in the root may read any loose file, so it is tested whatever unownedFiles says.
  for (const file of unowned) for (const root of model.owners.findAround(file)) attribution.use(root, file, true);
  const everything = comparison
    ? findReasonToSelectAll(counted.find(({ path }) => selectsAll(path))?.path, unowned, options)
    : { cause: "there is nothing to compare with" };

  const named = everything ? new Set() : followReferences(model, attribution, counted, options, warnings);
  const { reached } = spread(attribution.seeds(), model.links);
  return {
    comparison,
    packages: model.packages,
    selected: model.packages.flatMap((item) => chooseReach(item, reached.get(item), everything)),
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
  const { reached, rebuilt } = spread(attribution.seeds(), model.links);
  if (changes.length === 0 || model.packages.every((item) => reached.has(item))) return new Set();
  const scope = {
    isOfInterest: (node: Package, isTest: boolean) => !(isTest ? reached : rebuilt).has(node),
    isIgnored: globMatcher(ignoreReferences, model.repository.root),
  };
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
