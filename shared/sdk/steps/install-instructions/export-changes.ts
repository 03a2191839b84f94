// Every file that generate changed ends up in a package's changes, or is named as left out.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isWithin, writeAtomically } from "../../../base/files/index.ts";
import { count, defuse, listOf } from "../../../base/text/index.ts";
import { type Change, DELETED, diffTrees, SUBMODULE } from "../../../repository/git/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import type { Context } from "../run/step-context.ts";
import { countChanges, type CountedChange, excerptsOf, inPaths, summarizeChanges } from "./diff-summary.ts";
import { factsOf, hasFailed, latestTree } from "../packages/for-each-package.ts";
import { Recorder } from "../run/issue-recorder.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";

const MOST_IGNORED_LISTED = 20;

const recordOf = ({ steps }: PackageState): NonNullable<PackageState["steps"]["build"]> =>
  steps["install-instructions"]!;
const addFacts = (item: PackageState, facts: PackageFacts): void =>
  void (recordOf(item).facts = { ...recordOf(item).facts, ...facts });

/** Records what each package changes in the base commit, and packs the changed files into out/. */
export async function exportChanges(context: Context): Promise<void> {
  const { state, worktree, work, recorder } = context;
  const strays: string[] = [];
  const exportAll = async (): Promise<void> => {
    for (const index of state.passes.keys()) for (const path of await exportPass(context, index)) strays.push(path);
  };
  const [ignored] = await Promise.all([worktree.ignored(), exportAll()]);
  const good = state.packages.filter((item) => !hasFailed(item));
  const leftOut = [
    ...strays.map((path) => `${path}\tin no package's paths\n`),
    ...ignored.map((path) => `${path}\tignored by git\n`),
  ];
  for (const item of good) {
    const own = ignored.filter((path) =>
      item.paths.some((folder) => isWithin(folder, path.replace(/\/$/, "")) || `${folder}/`.startsWith(path)),
    );
    if (own.length > 0) addFacts(item, { ignored: own.slice(0, MOST_IGNORED_LISTED) });
  }
  if (strays.length > 0)
    recorder.caution({
      message: `Generating changed ${count(strays.length, "file")} in no package's paths, which no branch will have: ${listOf(strays, "and", 10)}. ${OUT_FILES.leftOut} lists them.`,
    });
  writeAtomically(join(work.out, OUT_FILES.leftOut), defuse(context.host.secrets.redact(leftOut.join(""))));

  const all = good.flatMap((item) => factsOf(item).changes ?? []);
  const blobs = new Set(all.filter(({ mode }) => mode !== DELETED).map(({ blob }) => `${blob}\n`));
  // Looking for deltas costs far more than they save in a folder that is uploaded once.
  const pack = await worktree.git.bytes(["pack-objects", "--quiet", "--stdout", "--window=0", "--compression=1"], {
    input: [...blobs].join(""),
  });
  writeAtomically(join(work.out, OUT_FILES.pack), pack);

  // Someone who looks at the checkout afterwards expects every package there, not just the last pass's.
  if (state.passes.length > 1) await worktree.switchTo((state.worktree = await worktree.combine(state.baseline!, all)));
}

/** Gives the files that the pass generated outside every package. */
async function exportPass(context: Context, index: number): Promise<string[]> {
  const { state, sdk, worktree, config, host } = context;
  const { git } = worktree;
  const pass = state.passes[index]!;
  const [generated, latest] = [pass.generate!, latestTree(pass)];
  const own = state.packages.filter((item) => item.pass === index);
  const changed = await countChanges(git, sdk.baseCommit, latest);

  // An artifact that generate wrote, such as a pom.xml, is source too.
  const artifacts = new Set(
    own.flatMap((item) => [...(factsOf(item).artifactPaths ?? item.listedArtifacts), item.listedApiView]),
  );
  const mayBeBuilt = generated !== latest && changed.some(({ path }) => artifacts.has(path));
  const built = new Set(
    (mayBeBuilt ? await diffTrees(git, latest, generated) : [])
      .filter(({ path, mode }) => mode === DELETED && artifacts.has(path))
      .map(({ path }) => path),
  );

  const exported = new Map<PackageState, CountedChange[]>();
  for (const item of own.filter((each) => !hasFailed(each))) {
    const changes = inPaths(changed, item.paths).filter(({ path }) => !built.has(path));
    const message = problemWith(item, changes, sdk.root);
    if (message) {
      new Recorder(recordOf(item), host, item.name).error({ message });
      continue;
    }
    exported.set(item, changes);
    addFacts(item, { changes: changes.map(({ path, mode, blob }) => ({ path, mode, blob })) });
  }
  await describe(context, index, exported);

  // After a dry run, each of a config's packages is published from a pass of its own.
  const claimed = (config.hasDryRun ? state.packages : own).flatMap(({ paths }) => paths);
  const isStray = ({ path }: Change): boolean => !claimed.some((folder) => isWithin(folder, path));
  return changed.some(isStray)
    ? (await diffTrees(git, state.baseline!, generated)).filter(isStray).map(({ path }) => path)
    : [];
}

function problemWith({ paths }: PackageState, changes: readonly Change[], root: string): string | undefined {
  const nested = changes.find(({ mode }) => mode === SUBMODULE);
  if (nested)
    return `${nested.path} is a git repository of its own, so its files cannot be committed. Remove its .git.`;
  const isNowhere = changes.length === 0 && !paths.some((path) => existsSync(join(root, path)));
  return isNowhere
    ? `Nothing was generated at ${listOf(paths, "or")}, and nothing is there. Correct the package's path.`
    : undefined;
}

async function describe(
  { state, sdk, worktree: { git }, host }: Context,
  index: number,
  exported: ReadonlyMap<PackageState, CountedChange[]>,
): Promise<void> {
  const pass = state.passes[index]!;
  const atBase = state.baseTrees?.[index];
  const [from, to] = atBase ? [atBase, pass.generate!] : [sdk.baseCommit, latestTree(pass)];
  const [effect, drift] = atBase
    ? await Promise.all([countChanges(git, from, to), countChanges(git, state.baseline!, atBase)])
    : [];
  const shown = Array.from(exported, ([{ paths }, changes]) => (effect ? inPaths(effect, paths) : changes));
  const excerpts = await excerptsOf(git, from, to, shown);
  for (const [i, item] of [...exported.keys()].entries())
    addFacts(item, {
      diff: { ...summarizeChanges(shown[i]!), excerpt: host.secrets.redact(excerpts[i]!) },
      drift: drift && summarizeChanges(inPaths(drift, item.paths)),
    });
}
