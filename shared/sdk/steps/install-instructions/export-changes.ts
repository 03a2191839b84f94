// Every file that generate changed ends up in a package's changes, or is named as left out.
import { join } from "node:path";
import { isWithin, writeAtomically } from "../../../base/files/index.ts";
import { count, defuse, listOf } from "../../../base/text/index.ts";
import { type Change, DELETED } from "../../../repository/git/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import { collectFacts, hasFailed } from "../packages/package-state.ts";
import type { PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { addFacts, exportPass } from "./export-pass.ts";

const MAX_IGNORED_LISTED = 20;
const MAX_STRAYS_NAMED = 10;

/** Records what each package changes in the base commit, and packs the changed files into out/. */
export async function exportChanges(context: Context): Promise<void> {
  const { state, snapshots } = context;
  const [ignored, strays] = await Promise.all([snapshots.listIgnored(), exportPasses(context)]);
  const packages = state.packages.filter((item) => !hasFailed(item));
  for (const item of packages) recordIgnored(item, ignored);
  reportLeftOut(context, strays, ignored);

  const changes = packages.flatMap((item) => collectFacts(item).changes ?? []);
  await writePack(context, changes);

  // Someone who looks at the checkout afterwards expects every package there, not just the last pass's.
  if (state.passes.length > 1) {
    state.worktree = await snapshots.applyChanges(context.baseline, changes);
    await snapshots.switchTo(state.worktree);
  }
}

/** Returns the files that were generated outside every package. */
async function exportPasses(context: Context): Promise<string[]> {
  const straysByPass: string[][] = [];
  for (const [index, pass] of context.state.passes.entries()) straysByPass.push(await exportPass(context, pass, index));
  return straysByPass.flat();
}

/** Records the ignored paths that lie in the package, and the ignored folders that the package lies in. */
function recordIgnored(item: PackageState, ignored: readonly string[]): void {
  const own = ignored.filter((ignoredPath) => {
    const path = ignoredPath.replace(/\/$/, "");
    return item.paths.some((folder) => isWithin(folder, path) || `${folder}/`.startsWith(ignoredPath));
  });
  if (own.length > 0) addFacts(item, { ignored: own.slice(0, MAX_IGNORED_LISTED) });
}

function reportLeftOut({ recorder, work, host }: Context, strays: readonly string[], ignored: readonly string[]): void {
  if (strays.length > 0) {
    recorder.warnAndNote({
      message: `Generating changed ${count(strays.length, "file")} in no package's paths, which no branch will have: ${listOf(strays, "and", MAX_STRAYS_NAMED)}. ${OUT_FILES.leftOut} lists them.`,
    });
  }
  const lines = [
    ...strays.map((path) => `${path}\tin no package's paths\n`),
    ...ignored.map((path) => `${path}\tignored by git\n`),
  ];
  writeAtomically(join(work.out, OUT_FILES.leftOut), defuse(host.secrets.redact(lines.join(""))));
}

async function writePack({ snapshots, work }: Context, changes: readonly Change[]): Promise<void> {
  const blobs = new Set(changes.filter(({ mode }) => mode !== DELETED).map(({ blob }) => `${blob}\n`));
  // Looking for deltas costs far more than they save in a folder that is uploaded once.
  const pack = await snapshots.git.bytes(["pack-objects", "--quiet", "--stdout", "--window=0", "--compression=1"], {
    input: [...blobs].join(""),
  });
  writeAtomically(join(work.out, OUT_FILES.pack), pack);
}
