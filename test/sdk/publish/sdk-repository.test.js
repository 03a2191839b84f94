import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Hosting } from "../../../shared/forge/servers/index.ts";
import { GitError } from "../../../shared/repository/git/index.ts";
import { SdkRepository } from "../../../shared/sdk/publish/sdk-repository.ts";
import { folderWith } from "../../support/folders.js";
import { commit, copyAsBare, git, GIT_ENV, repositoryWith } from "../../support/git.js";
import { loggingHost } from "../../support/publish-fixtures.js";

const MAIN = { owner: "org", name: "sdk" };
const MAPPING = { main: MAIN, integration: MAIN, secondary: MAIN };

describe("publishing's own repository", () => {
  const POINTER = "version https://git-lfs.github.com/spec/v1\n";
  const files = Object.fromEntries([119, 120, 200, 201].map((size) => [size, POINTER.padEnd(size, "x")]));
  let remotes, nextTip, blobs, repository;
  const create = (mapping) =>
    new SdkRepository(folderWith(), { ...MAPPING, ...mapping }, new Hosting({ gitUrl: remotes }, loggingHost()), 0);

  before(async () => {
    const source = repositoryWith({ "config.json": { generateOptions: { generateScript: { path: "main" } } } });
    git(source, "checkout", "-qb", "next");
    nextTip = commit(
      source,
      { ...files, plain: "x".repeat(150), "config.json": { generateOptions: { generateScript: { path: "next" } } } },
      "By hand\nMore",
    );
    git(source, "checkout", "-q", "main");
    remotes = folderWith();
    copyAsBare(source, join(remotes, "org/sdk.git"));
    blobs = git(source, "rev-parse", ...[...Object.keys(files), "plain"].map((name) => `next:${name}`)).split("\n");
    const pack = execFileSync("git", ["pack-objects", "-q", "--stdout"], {
      cwd: source,
      env: GIT_ENV,
      input: `${blobs.join("\n")}\n`,
    });
    repository = create({ secondaryBranch: "next" });
    await repository.open([join(folderWith({ pack }), "pack")]);
  });

  it("knows only the pack's files as the out/ folder's", () => assert.deepEqual(repository.blobs, new Set(blobs)));

  it("takes only files of 120 to 200 bytes for pointers to Git LFS", () =>
    assert.deepEqual(repository.lfsPointers, new Set(blobs.slice(1, 3))));

  it("finds the default branch", () => assert.equal(repository.mainBranch, "main"));

  it("reads the config from the branch that generation starts from", async () =>
    assert.deepEqual((await repository.readConfig("./config.json")).generate.words, ["next"]));

  it("names a config that is not there", () =>
    assert.rejects(repository.readConfig("none.json"), { message: "none.json: org/sdk has no such SDK config." }));

  it("reads only the wanted branches, and says who made a commit by hand", async () =>
    assert.deepEqual(
      await repository.readBranches((name) => name === "next"),
      new Map([["next", { commit: nextTip, stamp: undefined, handMade: '"By hand" by Test' }]]),
    ));

  it("moves a branch only from where it was last seen", async () => {
    assert.equal(await repository.moveBranch("topic", undefined, nextTip), true);
    assert.equal(await repository.moveBranch("topic", undefined, repository.mainTip), false);
    assert.equal(await repository.moveBranch("topic", nextTip, undefined), true);
    assert.equal(git(join(remotes, "org/sdk.git"), "for-each-ref", "refs/heads/topic"), "");
  });

  it("asks for mainBranch when the repository is empty", () => {
    git(remotes, "init", "-q", "--bare", "--template=", "org/empty.git");
    return assert.rejects(
      create({ main: { owner: "org", name: "empty" } }).open([]),
      /org\/empty has no default branch/,
    );
  });
});

describe("a failure of git on the network", () => {
  let attempts;
  function failingWith(stderr) {
    attempts = 0;
    async function text([command]) {
      if (command === "config") return "";
      attempts++;
      throw new GitError(command, stderr);
    }
    return new SdkRepository("", MAPPING, { forge: "github", cloneUrl: () => "", git: () => ({ text }) }, 0);
  }

  const attemptsByError = {
    "returned error: 503": 3,
    "HTTP 429": 3,
    "HTTP 502": 3,
    "the remote end hung up": 3,
    "Connection reset": 3,
    "returned error: 400": 1,
  };
  for (const [stderr, expected] of Object.entries(attemptsByError))
    it(`"${stderr}" ends a push after attempt ${expected}`, async () => {
      await assert.rejects(failingWith(stderr).moveBranch("topic", undefined, "id"), { stderr });
      assert.equal(attempts, expected);
    });

  it("is a lost race when the server cannot lock the branch", async () =>
    assert.equal(await failingWith("cannot lock ref 'x': is at a but expected b").moveBranch("x", "b", "id"), false));

  it("names the permission to push, or to read", async () => {
    await assert.rejects(failingWith("HTTP 403").moveBranch("topic", undefined, "id"), /"Contents: write"/);
    await assert.rejects(failingWith("HTTP 403").readBranches(Boolean), /"Contents: read"/);
  });
});
