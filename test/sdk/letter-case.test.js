import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { git } from "../support/git.js";
import { checkoutContext, snapshotWith } from "../support/sdk-context.js";

describe("a checkout that ignores letter case", () => {
  for (const others of [[], ["sdk/a/new"]]) {
    it(`keeps a rename of letter case in its snapshot, with ${others.length} other new files`, async () => {
      const context = checkoutContext();
      const { root } = context.sdk;
      git(root, "config", "core.ignorecase", "true");
      await snapshotWith(context, {});
      renameSync(join(root, "sdk/a/api.txt"), join(root, "sdk/a/API.txt"));
      const tree = await snapshotWith(context, Object.fromEntries(others.map((path) => [path, ""])));
      assert.deepEqual(git(root, "ls-tree", "-r", "--name-only", tree, "sdk").split("\n"), [
        "sdk/a/API.txt",
        ...others,
      ]);
    });
  }
});
