// Divides the files that a pass changed among its packages.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { listOf } from "../../../base/text/index.ts";
import { type Change, DELETED, diffTrees, SUBMODULE } from "../../../repository/git/index.ts";
import { isWithinAny } from "../packages/checkout-paths.ts";
import { collectFacts, hasFailed } from "../packages/package-state.ts";
import { latestTree } from "../packages/pass-trees.ts";
import { IssueRecorder } from "../run/issue-recorder.ts";
import type { PackageFacts, PackageRecord, PackageState, Pass } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { countChanges, type CountedChange, readExcerpts, summarizeChanges } from "./diff-summary.ts";

interface ExportedPackage {
  readonly item: PackageState;
  readonly changes: readonly CountedChange[];
}

/** Records the changes of each package of a pass. Returns the files that the pass generated outside every package. */
export async function exportPass(context: Context, pass: Pass, index: number): Promise<string[]> {
  const { state, sdk, snapshots, config, host } = context;
  const packages = state.packages.filter((item) => item.pass === index);
  const allChanges = await countChanges(snapshots.git, sdk.baseCommit, latestTree(pass));
  const builtArtifacts = await findBuiltArtifacts(context, pass, packages, allChanges);

  const exported: ExportedPackage[] = [];
  for (const item of packages) {
    if (hasFailed(item)) continue;
    const changes = changesIn(item, allChanges).filter(({ path }) => !builtArtifacts.has(path));
    const problem = findProblem(item, changes, sdk.root);
    if (problem) {
      new IssueRecorder(lastRecord(item), host, item.name).error({ message: problem });
    } else {
      exported.push({ item, changes });
      addFacts(item, { changes: changes.map(({ path, mode, blob }) => ({ path, mode, blob })) });
    }
  }

  const baseTree = state.baseTrees?.[index];
  if (baseTree) await recordDiffsAndDrift(context, baseTree, pass.generate, exported);
  else await recordDiffs(context, sdk.baseCommit, latestTree(pass), exported);

  // After a dry run, a pass may also generate packages that are published from other passes.
  return findStrayFiles(context, pass, config.hasDryRun ? state.packages : packages, allChanges);
}

/** Adds to what the last step found out about a package that has reached it. */
export function addFacts(item: PackageState, facts: PackageFacts): void {
  const record = lastRecord(item);
  record.facts = { ...record.facts, ...facts };
}

function lastRecord({ steps }: PackageState): PackageRecord {
  const record = steps["install-instructions"];
  if (!record) throw new Error("Only a package that has reached the last step can be exported.");
  return record;
}

function changesIn({ paths }: PackageState, changes: readonly CountedChange[]): CountedChange[] {
  return changes.filter(({ path }) => isWithinAny(paths, path));
}

/** The artifacts that appeared after generate, and so are not committed. One that generate wrote, such as a pom.xml, is source. */
async function findBuiltArtifacts(
  { snapshots }: Context,
  pass: Pass,
  packages: readonly PackageState[],
  changes: readonly Change[],
): Promise<Set<string>> {
  const artifacts = new Set(
    packages.flatMap((item) => [...(collectFacts(item).artifactPaths ?? item.listedArtifacts), item.listedApiView]),
  );
  const latest = latestTree(pass);
  if (latest === pass.generate || !changes.some(({ path }) => artifacts.has(path))) return new Set();
  // Going back from the latest tree to generate's deletes exactly the files that later steps added.
  const undone = await diffTrees(snapshots.git, latest, pass.generate);
  return new Set(undone.filter(({ path, mode }) => mode === DELETED && artifacts.has(path)).map(({ path }) => path));
}

function findProblem({ paths }: PackageState, changes: readonly Change[], root: string): string | undefined {
  const nested = changes.find(({ mode }) => mode === SUBMODULE);
  if (nested)
    return `${nested.path} is a git repository of its own, so its files cannot be committed. Remove its .git.`;
  if (changes.length === 0 && !paths.some((path) => existsSync(join(root, path))))
    return `Nothing was generated at ${listOf(paths, "or")}, and nothing is there. Correct the package's path.`;
  return undefined;
}

/** Summarizes each package's changes, which are those between the two trees. */
async function recordDiffs(
  { snapshots, host }: Context,
  from: string,
  to: string,
  packages: readonly ExportedPackage[],
): Promise<void> {
  const changesByPackage = packages.map(({ changes }) => changes);
  const excerpts = await readExcerpts(snapshots.git, from, to, changesByPackage);
  for (const [i, { item, changes }] of packages.entries())
    addFacts(item, { diff: { ...summarizeChanges(changes), excerpt: host.secrets.redact(excerpts[i]!) } });
}

/** With compareWithBase: what the spec change does, apart from the drift that generating from the base gives already. */
async function recordDiffsAndDrift(
  context: Context,
  baseTree: string,
  generatedTree: string,
  packages: readonly ExportedPackage[],
): Promise<void> {
  const { git } = context.snapshots;
  const [effect, drift] = await Promise.all([
    countChanges(git, baseTree, generatedTree),
    countChanges(git, context.state.baselineAtBase ?? context.baseline, baseTree),
  ]);
  const effects = packages.map(({ item }) => ({ item, changes: changesIn(item, effect) }));
  await recordDiffs(context, baseTree, generatedTree, effects);
  for (const { item } of packages) {
    const ownDrift = changesIn(item, drift);
    addFacts(item, { drift: summarizeChanges(ownDrift) });
    const removed = ownDrift.filter(({ mode }) => mode === DELETED).map(({ path }) => path);
    if (context.config.definition && removed.length > 0) {
      const note = `Generating deletes ${listOf(removed, "and", 5)}, even without this change. If people wrote any of that, list it under "keep".`;
      new IssueRecorder(lastRecord(item), context.host, item.name).note([note]);
    }
  }
}

/** The files that generate changed outside the packages' paths. What init and later steps wrote there does not count. */
async function findStrayFiles(
  { snapshots, baseline }: Context,
  pass: Pass,
  packages: readonly PackageState[],
  allChanges: readonly Change[],
): Promise<string[]> {
  const packagePaths = packages.flatMap(({ paths }) => paths);
  const isStray = ({ path }: Change): boolean => !isWithinAny(packagePaths, path);
  if (!allChanges.some(isStray)) return [];
  const generated = await diffTrees(snapshots.git, baseline, pass.generate);
  return generated.filter(isStray).map(({ path }) => path);
}
