import assert from "node:assert/strict";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { Git } from "../../shared/repository/git/index.ts";
import { ScratchCheckout } from "../../shared/repository/git/scratch-checkout.ts";
import { commit, git, GIT_ENV, repositoryWith } from "../support/git.js";

describe("a scratch checkout", () => {
  const openScratch = (folder) => ScratchCheckout.of(new Git(folder, GIT_ENV), GIT_ENV);
  const listFiles = ({ git: { folder } }) => readdirSync(folder).sort();

  it("writes the files that a partial clone has, and removes those of the commit before", async () => {
    const folder = repositoryWith({ old: "old" });
    const first = git(folder, "rev-parse", "HEAD");
    rmSync(join(folder, "old"));
    const second = commit(folder, { absent: "absent", present: "present" });
    const id = git(folder, "rev-parse", "HEAD:absent");
    rmSync(join(folder, ".git/objects", id.slice(0, 2), id.slice(2)), { force: true });

    const scratch = await openScratch(folder);
    await scratch.moveTo(first);
    await scratch.moveTo(second);
    const files = listFiles(scratch);
    scratch.remove();
    assert.deepEqual(files, [".git", "present"]);
  });

  it("leaves nothing behind", async () => {
    const scratch = await openScratch(repositoryWith({}));
    scratch.remove();
    assert.equal(existsSync(dirname(scratch.git.folder)), false);
  });
});
