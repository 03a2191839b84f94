import { join } from "node:path";
import { isWithin, writeAtomically } from "../../base/files/index.ts";
import { type Change, DELETED, diffTrees } from "../../repository/git/index.ts";
import { OUT_FILES } from "../report/index.ts";
import type { Context } from "./context.ts";
import { factsOf, hasFailed, latestTree } from "./each-package.ts";

import { Recorder } from "./recorder.ts";

const SUBMODULE = "160000";

/** Records what each package changes in the base commit, and packs the changed files into out/. */
export async function exportChanges({ state, sdk, worktree, work, host }: Context): Promise<void> {
  const good = state.packages.filter((item) => !hasFailed(item));
  const artifacts = new Set(
    state.packages.flatMap((item) => [...(factsOf(item).artifactPaths ?? item.listedArtifacts), item.listedApiView]),
  );
  const all: Change[] = [];
  for (const [index, pass] of state.passes.entries()) {
    const packages = good.filter((item) => item.pass === index);
    const changed = packages.length > 0 ? await diffTrees(worktree.git, sdk.baseCommit, latestTree(pass)) : [];
    for (const { name, paths, steps } of packages) {
      const changes = changed.filter(({ path }) => !artifacts.has(path) && paths.some((own) => isWithin(own, path)));
      const record = steps["install-instructions"]!;
      const nested = changes.find(({ mode }) => mode === SUBMODULE);
      if (nested) {
        new Recorder(record, host, name).error({
          message: `${nested.path} is a git repository of its own, so its files cannot be committed. Remove its .git.`,
        });
        continue;
      }
      record.facts = { ...record.facts, changes };
      for (const change of changes) all.push(change);
    }
  }

  const blobs = new Set(all.filter(({ mode }) => mode !== DELETED).map(({ blob }) => `${blob}\n`));
  writeAtomically(
    join(work.out, OUT_FILES.pack),
    await worktree.git.bytes(["pack-objects", "--quiet", "--stdout"], { input: [...blobs].join("") }),
  );

  // Someone who looks at the checkout afterwards expects every package there, not just the last pass's.
  if (state.passes.length > 1) await worktree.switchTo((state.worktree = await worktree.combine(state.baseline!, all)));
}
