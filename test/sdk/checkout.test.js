import assert from "node:assert/strict";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { read, writeFiles } from "../support/folders.js";
import { commit, git } from "../support/git.js";
import { sdkWorld } from "../support/sdk-world.js";

describe("the SDK checkout", () => {
  it("is a clone of the secondary repository and branch, at cloneDir", async () => {
    const world = sdkWorld({
      mapping: { secondaryRepository: "second", secondaryBranch: "next" },
      config: { advancedOptions: { cloneDir: "src/go" } },
    });
    git(world.sdk, "checkout", "-qb", "next");
    commit(world.sdk, { marker: "next" });
    git(world.root, "clone", "-q", "--bare", "--branch", "main", world.sdk, world.remote("org/second"));
    await world.run();
    assert.deepEqual(
      [world.calls()[0].cwd, read(world.work, "second/src/go/marker")],
      [join(world.work, "second/src/go"), "next"],
    );
  });

  it("is brought up to date for a second run, with edits by hand set aside", async () => {
    const world = sdkWorld();
    await world.run();
    const clone = writeFiles(join(world.work, "sdk"), { mine: "precious" });
    commit(world.sdk, { newer: "yes" });
    git(world.sdk, "push", "-q", world.remote("org/sdk"), "main");
    assert.deepEqual([(await world.run()).executionResult, read(clone, "newer")], ["succeeded", "yes"]);
    assert.equal(
      git(clone, "show", `${git(clone, "for-each-ref", "--format=%(refname)", "refs/engsys")}:mine`),
      "precious",
    );
  });

  it("may be someone's own, which keeps its branch and is refused with work in it", async () => {
    const world = sdkWorld();
    const run = () => world.run({ sdkFolder: "sdk" });
    assert.deepEqual([(await run()).executionResult, (await run()).executionResult], ["succeeded", "succeeded"]);
    assert.deepEqual(
      [
        git(world.sdk, "branch", "--show-current"),
        git(world.sdk, "diff", "--cached"),
        read(world.sdk, "sdk/b/api.txt"),
      ],
      ["main", "", "new"],
    );

    writeFiles(world.sdk, { "sdk/a/api.txt": "precious" });
    for (let i = 0; i < 2; i++) assert.match((await run()).error, /uncommitted changes/);
    assert.equal(read(world.sdk, "sdk/a/api.txt"), "precious");
  });

  it("is not taken for ours just because it lies in the work folder", async () => {
    const world = sdkWorld();
    writeFiles(world.sdk, { notes: "precious" });
    assert.match((await world.run({ workFolder: "." })).error, /uncommitted changes, such as notes/);
  });

  it("is not taken for ours when it has replaced our clone", async () => {
    const world = sdkWorld();
    await world.run();
    rmSync(join(world.work, "sdk"), { recursive: true });
    renameSync(writeFiles(world.sdk, { "dist/notes": "precious" }), join(world.work, "sdk"));
    assert.deepEqual(
      [(await world.run()).executionResult, read(world.work, "sdk/dist/notes")],
      ["succeeded", "precious"],
    );
  });

  it("shares no out/ folder with someone else's files", async () => {
    const world = sdkWorld();
    writeFiles(world.work, { "out/mine": "precious" });
    await assert.rejects(world.run(), /files of someone else's/);
  });
});
