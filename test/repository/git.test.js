import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { findChanges, Git, readCommit } from "../../shared/repository/git/index.ts";
import { folderWith } from "../support/folders.js";
import { commit, git, repositoryWith } from "../support/git.js";
import { BARE_ENV } from "../support/processes.js";

describe("changed files", () => {
  const CHANGED = ["caf\u00e9 new", "deleted", "moved", "renamed"];
  const origin = repositoryWith({ deleted: "1", moved: "the same text", kept: "3" });
  git(origin, "checkout", "-qb", "pr");
  git(origin, "mv", "moved", "renamed");
  rmSync(join(origin, "deleted"));
  commit(origin, { "caf\u00e9 new": "" });
  for (let i = 0; i < 55; i++) git(origin, "commit", "-q", "--allow-empty", "-m", "More");
  git(origin, "checkout", "-q", "main");
  commit(origin, { "only-on-main": "" });
  git(origin, "checkout", "-qb", "merge");
  git(origin, "merge", "-q", "--no-ff", "-m", "Merge", "pr");

  const shallow = (branch) => {
    const folder = folderWith();
    git(folder, "clone", "-q", "--depth=1", "--branch", branch, pathToFileURL(origin).href, ".");
    return folder;
  };
  const changes = async (folder, base, pipeline) => {
    const repository = new Git(folder, BARE_ENV);
    return (await findChanges(repository, await readCommit(repository), base, pipeline)).files;
  };

  it("are those of a merge commit, with both names of a rename", async () =>
    assert.deepEqual(await changes(origin), CHANGED));
  it("deepen a depth-1 merge commit", async () => assert.deepEqual(await changes(shallow("merge")), CHANGED));
  it("fetch the base and deepen to the merge base", async () =>
    assert.deepEqual(await changes(shallow("pr"), "origin/main"), CHANGED));
  it("come from the target when a build is not on the merge commit", async () => {
    assert.deepEqual(
      await changes(shallow("pr"), undefined, {
        pullRequest: { targetBranch: "refs/heads/main", isMergeCommit: false },
      }),
      CHANGED,
    );
  });

  it("are refused with the fix when a shallow clone cannot be deepened", async () => {
    const folder = shallow("merge");
    git(folder, "remote", "set-url", "origin", join(folder, "gone"));
    await assert.rejects(changes(folder), /too shallow.*fetchDepth: 2/);
    await assert.rejects(changes(folder, "main"), /shallow.*fetchDepth: 0/);
  });

  it("take no base for an option", () =>
    assert.rejects(changes(origin, "--upload-pack=x"), /not the name of a branch/));
});
