import assert from "node:assert/strict";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { checkOutTree } from "../../../shared/sdk/steps/packages/pass-trees.ts";
import { CheckoutSnapshots } from "../../../shared/sdk/steps/run/checkout-snapshots.ts";
import { read, writeFiles } from "../../support/folders.js";
import { commit, git } from "../../support/git.js";
import { checkoutContext, snapshotWith } from "../../support/sdk-context.js";

describe("a snapshot of the SDK checkout", () => {
  it("leaves the real index alone", async () => {
    const context = checkoutContext();
    await snapshotWith(context, { new: "" });
    assert.equal(git(context.sdk.root, "status", "--porcelain"), "?? new");
  });

  it("has a tracked file that matches an ignore rule, even without the real index", async () => {
    const context = checkoutContext();
    rmSync(join(context.sdk.root, ".git/index"));
    await snapshotWith(context, { ".gitignore": "api.txt\n" });
    assert.deepEqual(await context.snapshots.filesIn("sdk"), ["sdk/a/api.txt"]);
  });

  it("is not stopped by the lock of a git that was killed", async () => {
    const { sdk, tempFolder, host, baseline } = checkoutContext();
    writeFiles(tempFolder, { "snapshot.index.lock": "" });
    assert.equal(await new CheckoutSnapshots(sdk.root, tempFolder, host).snapshot(), baseline);
  });

  it("is made by a git that has no token, since scripts can write its config", async () => {
    const { snapshots } = checkoutContext({ host: { env: { My_Secret: "x", A_PASSWORD: "x", PLAIN: "x" } } });
    const variables = await snapshots.git.text(["-c", "alias.variables=!env", "variables"]);
    assert.match(variables, /^PLAIN=x/m);
    assert.doesNotMatch(variables, /GITHUB_TOKEN|My_Secret|A_PASSWORD/i);
  });
});

describe("restoring the SDK checkout", () => {
  const setAside = ({ sdk }) => git(sdk.root, "for-each-ref", "--format=%(refname) %(subject)", "refs/engsys");

  it("sets unknown files aside, and says where", async () => {
    const context = checkoutContext();
    writeFiles(context.sdk.root, { mine: "precious" });
    await context.snapshots.restore(context.baseline, undefined);
    const [ref] = setAside(context).split(" ");
    assert.match(setAside(context), /^refs\/engsys\/set-aside\/\w{12} Files that SDK automation set aside$/);
    assert.equal(git(context.sdk.root, "show", `${ref}:mine`), "precious");
    assert.deepEqual(context.host.logged, [
      `warning: The SDK checkout held changes that no finished step made. They are kept as ${ref}.`,
    ]);
  });

  it("drops files that are known to be ours", async () => {
    const context = checkoutContext();
    await context.snapshots.restore(context.baseline, await snapshotWith(context, { ours: "" }));
    assert.equal(setAside(context), "");
    assert.ok(!existsSync(join(context.sdk.root, "ours")));
  });

  it("sets nothing aside when the files are right already", async () => {
    const context = checkoutContext();
    await context.snapshots.restore(context.baseline, undefined);
    assert.equal(setAside(context), "");
  });
});

describe("switching the SDK checkout to another tree", () => {
  for (const isOurClone of [true, false]) {
    it(isOurClone ? "undoes a script's commit in our clone" : "keeps a commit in a user's checkout", async () => {
      const context = checkoutContext({ sdk: { isOurClone } });
      const made = commit(context.sdk.root, { "sdk/a/api.txt": "new" });
      await snapshotWith(context, {});
      await checkOutTree(context, context.baseline);
      assert.equal(git(context.sdk.root, "rev-parse", "HEAD"), isOurClone ? context.sdk.baseCommit : made);
      assert.equal(read(context.sdk.root, "sdk/a/api.txt"), "old\n");
    });
  }

  it("unstages what a script staged since the last switch", async () => {
    const context = checkoutContext();
    await snapshotWith(context, { first: "" });
    await checkOutTree(context, context.baseline);
    await snapshotWith(context, { second: "" });
    git(context.sdk.root, "add", "--all");
    await checkOutTree(context, context.baseline);
    assert.equal(git(context.sdk.root, "status", "--porcelain"), "");
  });
});
