import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { Hosting } from "../../../shared/forge/servers/index.ts";
import { Git } from "../../../shared/repository/git/index.ts";
import { readRepoConfig } from "../../../shared/sdk/plan/index.ts";
import { readSpecChange } from "../../../shared/sdk/plan/spec-checkout.ts";
import { folderWith, writeFiles } from "../../support/folders.js";
import { commit, git, repositoryWith } from "../../support/git.js";
import { BARE_ENV } from "../../support/processes.js";
import { loggingHost } from "../../support/publish-fixtures.js";

const sdkFile = (name) => ({ "engsys-sdk.yml": `sdks: { ${name}: { spec: api, output: gen, generate: make } }` });
function copy(folder) {
  const target = folderWith();
  cpSync(folder, target, { recursive: true });
  return target;
}

describe("reading a spec checkout", () => {
  let onBranch, onMerge, start, branchTip;
  before(() => {
    onBranch = repositoryWith(sdkFile("trusted"));
    start = git(onBranch, "rev-parse", "HEAD");
    git(onBranch, "checkout", "-qb", "topic");
    commit(onBranch, sdkFile("proposed"));
    branchTip = commit(onBranch, { api: "" }, "Last");
    onMerge = copy(onBranch);
    git(onMerge, "checkout", "-q", "--detach", "main");
    git(onMerge, "merge", "-q", "--no-ff", "-m", "Merged PR 5: Topic", "topic");
    writeFiles(onBranch, { api: "edited", untracked: "" });
  });
  function read(cwd, options, more) {
    const host = loggingHost({ cwd, ...more });
    return readSpecChange(options, host, new Hosting({ gitUrl: "local" }, host));
  }

  describe("on a branch, in a terminal", () => {
    let change;
    before(async () => (change = await read(onBranch, {})));

    it("compares with the default branch", () => assert.deepEqual(change.changedFiles, ["api", "engsys-sdk.yml"]));
    it("lists edited and untracked files", () => assert.deepEqual(change.uncommitted, ["api", "untracked"]));

    it("tries the working tree's engsys-sdk.yml", () => {
      assert.deepEqual(change.repoConfig.sdkNames, ["proposed"]);
      assert.equal(change.isTrial, true);
      assert.equal(change.isSdkFilePassedOver, false);
    });

    it("describes the commit, under the folder's name", () =>
      assert.deepEqual(change.spec, {
        folder: onBranch,
        repo: basename(onBranch),
        pr: undefined,
        earlierPrs: undefined,
        isMerged: false,
        commit: branchTip,
        headCommit: branchTip,
        baseCommit: start,
        subject: "Last",
        time: Number(git(onBranch, "show", "-s", "--format=%ct")),
        headRef: "refs/heads/topic",
      }));
  });

  const untried = {
    "to publish": [{ willPublish: true }],
    "in a script of a pipeline": [{}, { env: { ...BARE_ENV, TF_BUILD: "True" } }],
  };
  for (const [name, [options, more]] of Object.entries(untried))
    it(`uses the default branch's engsys-sdk.yml ${name}`, async () => {
      const change = await read(onBranch, options, more);
      assert.deepEqual(change.repoConfig.sdkNames, ["trusted"]);
      assert.equal(change.isSdkFilePassedOver, true);
    });

  it("compares with the base that is given", async () =>
    assert.deepEqual((await read(onBranch, { base: "HEAD~" })).changedFiles, ["api"]));

  it("takes the head of an open pull request from its merge commit", async () => {
    const { spec } = await read(onMerge, { pr: 7 });
    assert.equal(spec.headCommit, branchTip);
    assert.equal(spec.headRef, "refs/pull/7/merge");
  });

  it("takes the number from the subject, and the build's branch, after a merge", async () => {
    const pipeline = { isContinuousIntegration: true, branch: "refs/heads/main", network: () => ({}) };
    const { spec } = await read(onMerge, {}, { pipeline });
    assert.equal(spec.pr, 5);
    assert.equal(spec.headRef, "refs/heads/main");
  });

  it("takes a commit's own changes when the default branch holds it", async () =>
    assert.deepEqual((await read(repositoryWith(sdkFile("trusted")), {})).changedFiles, ["engsys-sdk.yml"]));

  it("refuses a folder that is no checkout", () =>
    assert.rejects(read(folderWith(), { specFolder: "none" }), {
      message: /^none: The spec folder is not a git checkout/,
    }));
});

describe("finding the default branch", () => {
  const read = (folder, hasOrigin, local) => readRepoConfig(new Git(folder, BARE_ENV), "org/specs", hasOrigin, local);

  it("fetches what the server has now, and leaves a full clone full", async () => {
    const server = repositoryWith(sdkFile("trusted"));
    const checkout = copy(server);
    git(checkout, "remote", "add", "origin", server);
    commit(server, sdkFile("newer"));
    assert.deepEqual((await read(checkout, true)).config.sdkNames, ["newer"]);
    assert.equal(git(checkout, "rev-parse", "--is-shallow-repository"), "false");
  });

  for (const ref of ["remotes/origin/HEAD", "remotes/origin/main", "remotes/origin/master", "heads/master"])
    it(`falls back to ${ref}`, async () => {
      const checkout = repositoryWith(sdkFile("trusted"));
      const tip = git(checkout, "rev-parse", "HEAD");
      writeFiles(checkout, { [`.git/refs/${ref}`]: tip, ".git/refs/heads/main": "" });
      assert.equal((await read(checkout, false)).defaultBranchTip, tip);
    });

  describe("when there is none", () => {
    let checkout;
    before(() => {
      checkout = repositoryWith({});
      git(checkout, "branch", "-m", "topic");
      git(checkout, "remote", "add", "origin", join(checkout, "none"));
    });

    it("says why the server could not be asked", () =>
      assert.rejects(read(checkout, true), /could not be fetched\..*may only read\.\ngit ls-remote failed/));

    it("still allows a local try", async () =>
      assert.deepEqual(
        (await read(checkout, false, { localSdkFile: sdkFile("local")["engsys-sdk.yml"] })).config.sdkNames,
        ["local"],
      ));
  });

  it("refuses one that has neither config", () => assert.rejects(read(repositoryWith({}), false), /has neither/));
});
