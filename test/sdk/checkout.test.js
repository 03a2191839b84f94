import assert from "node:assert/strict";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { NO_SPAN } from "../../shared/base/tracing/index.ts";
import { runSteps } from "../../shared/sdk/steps/index.ts";
import { adoptCheckout } from "../../shared/sdk/steps/init/user-checkout.ts";
import { folderWith, read, writeFiles } from "../support/folders.js";
import { commit, git } from "../support/git.js";
import { checkoutContext, loggingHost, snapshotWith } from "../support/sdk-context.js";
import { sdkWorld } from "../support/sdk-world.js";

const run = async (world, steps, options) =>
  (await runSteps(steps, world.options(options), loggingHost({ cwd: world.root }), NO_SPAN)).outcome;
const init = (world, options) => run(world, ["init"], options);
const listSetAside = (root) => git(root, "for-each-ref", "--format=%(refname)", "refs/engsys");

describe("our clone of the SDK", () => {
  describe("with a secondary repository and branch, and a cloneDir", () => {
    let world, clone, firstMarker;
    before(async () => {
      world = sdkWorld({
        mapping: { secondaryRepository: "second", secondaryBranch: "next" },
        config: { advancedOptions: { cloneDir: "src/go" } },
      });
      clone = join(world.work, "second/src/go");
      git(world.sdk, "checkout", "-qb", "next");
      commit(world.sdk, { marker: "next" });
      git(world.root, "clone", "-q", "--bare", "--branch", "main", world.sdk, world.remote("org/second"));
      writeFiles(world.work, { "sdk_tmp/clone/left-by-a-kill": "" });
      await run(world, ["init", "generate"]);
      firstMarker = read(clone, "marker");

      commit(world.sdk, { marker: "newer" });
      git(world.sdk, "push", "-q", world.remote("org/second"), "next");
      writeFiles(clone, { "dist/built": "" });
      await init(world);
    });

    it("is of that branch", () => assert.equal(firstMarker, "next"));

    it("is where scripts run", () => assert.equal(world.calls()[0].cwd, clone));

    it("is brought up to date with that branch for a second run", () => assert.equal(read(clone, "marker"), "newer"));

    it("loses what the first run generated and built, without setting it aside", () => {
      assert.ok(!existsSync(join(clone, "sdk/b")));
      assert.ok(!existsSync(join(clone, "dist")));
      assert.equal(listSetAside(clone), "");
    });
  });

  describe("after edits by hand, a killed git and a move of the server", () => {
    let clone, outcome;
    before(async () => {
      const world = sdkWorld();
      mkdirSync(join(world.work, "sdk"), { recursive: true });
      await init(world);
      clone = writeFiles(join(world.work, "sdk"), { mine: "precious", ".git/index.lock": "" });
      commit(world.sdk, { newer: "yes" });
      git(world.sdk, "push", "-q", world.remote("org/sdk"), "main");
      renameSync(join(world.root, "remotes"), join(world.root, "moved"));
      outcome = await init(world, { gitUrl: "moved" });
    });

    it("is brought up to date", () => {
      assert.equal(outcome.failure, undefined);
      assert.equal(read(clone, "newer"), "yes");
    });

    it("has the edits set aside", () => assert.equal(git(clone, "show", `${listSetAside(clone)}:mine`), "precious"));
  });
});

describe("a user's checkout of the SDK", () => {
  describe("after two runs", () => {
    let world, second;
    before(async () => {
      world = sdkWorld();
      await run(world, ["init", "generate"], { sdkFolder: "sdk" });
      second = await world.run({ sdkFolder: "sdk" });
    });

    it("was taken despite the first run's changes", () => assert.equal(second.executionResult, "succeeded"));

    it("holds the generated code", () => assert.equal(read(world.sdk, "sdk/b/api.txt"), "new"));

    it("keeps its branch, with nothing staged", () => {
      assert.equal(git(world.sdk, "branch", "--show-current"), "main");
      assert.equal(git(world.sdk, "diff", "--cached"), "");
    });
  });

  it("is refused, and again, once the user has edited what a run left", async () => {
    const world = sdkWorld();
    await init(world, { sdkFolder: "sdk" });
    writeFiles(world.sdk, { "sdk/a/api.txt": "precious" });
    for (let i = 0; i < 2; i++)
      assert.match((await init(world, { sdkFolder: "sdk" })).failure.error, /uncommitted changes/);
    assert.equal(read(world.sdk, "sdk/a/api.txt"), "precious");
  });

  it("is not taken for ours just because it lies in the work folder", async () => {
    const world = sdkWorld();
    writeFiles(world.sdk, { notes: "precious" });
    assert.match((await init(world, { workFolder: "." })).failure.error, /^sdk: .*uncommitted changes, such as notes,/);
  });

  it("is not taken for ours when it has replaced our clone", async () => {
    const world = sdkWorld();
    await init(world);
    rmSync(join(world.work, "sdk"), { recursive: true });
    renameSync(writeFiles(world.sdk, { "dist/notes": "precious" }), join(world.work, "sdk"));
    assert.equal((await init(world)).failure, undefined);
    assert.equal(read(world.work, "sdk/dist/notes"), "precious");
  });

  const adopt = (context, previous, folder = context.sdk.root) =>
    adoptCheckout({ run: context, tempFolder: context.tempFolder, previous }, folder);

  it("must be the root of a repository", () =>
    assert.rejects(adopt(checkoutContext(), undefined, folderWith()), /not the root of a git checkout/));

  it("must not hold the work folder", () => {
    const context = checkoutContext();
    return assert.rejects(
      adopt({ ...context, work: { path: join(context.sdk.root, "sdk") } }),
      /The work folder is inside this SDK checkout/,
    );
  });

  it("has its changes set aside after a run that was killed", async () => {
    const context = checkoutContext();
    writeFiles(context.sdk.root, { unknown: "precious" });
    await adopt(context, { sdk: context.sdk });
    assert.ok(!existsSync(join(context.sdk.root, "unknown")));
    assert.equal(git(context.sdk.root, "show", `${listSetAside(context.sdk.root)}:unknown`), "precious");
  });

  const earlierRuns = {
    "in another checkout": ({ sdk }) => ({ ...sdk, root: "elsewhere" }),
    "at another commit": ({ sdk }) => ({ ...sdk, baseCommit: "other" }),
    "that ended before its checkout": () => undefined,
  };
  for (const [name, earlierSdk] of Object.entries(earlierRuns)) {
    it(`is refused with changes after a run ${name}`, () => {
      const context = checkoutContext();
      writeFiles(context.sdk.root, { mine: "" });
      return assert.rejects(adopt(context, { sdk: earlierSdk(context) }), /uncommitted changes, such as mine/);
    });
  }

  it("is refused once the user has staged some of what a run left", async () => {
    const context = checkoutContext();
    const worktree = await snapshotWith(context, { staged: "", unstaged: "" });
    git(context.sdk.root, "add", "staged");
    await assert.rejects(adopt(context, { sdk: context.sdk, worktree }), /uncommitted changes/);
  });
});
