import assert from "node:assert/strict";
import { readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { libraryHost } from "../../shared/base/command/index.ts";
import {
  checkoutAround,
  checkOutFiles,
  compare,
  DELETED,
  diffTrees,
  findChanges,
  Git,
  ignoredAmong,
  markedBinary,
  openCheckout,
  readCommit,
  trackedFiles,
  withChanges,
} from "../../shared/repository/git/index.ts";
import { recordingLog } from "../support/command-outcome.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { checkOutOnly, commit, git, GIT_ENV, repositoryWith } from "../support/git.js";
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

describe("git in a folder", () => {
  const open = (files, env) => new Git(repositoryWith(files), { ...GIT_ENV, ...env });

  it("says which command failed, and why", async () => {
    const failure = { message: /^git cat-file failed: fatal: .*gone$/ };
    await assert.rejects(open({}).text(["-c", "a.b=c", "cat-file", "-p", "gone"]), failure);
    assert.throws(() => open({}).listNow(["cat-file", "-p", "gone"]), failure);
  });

  it("says when it failed without a word", () =>
    assert.rejects(open({}).text(["config", "a.b"]), /git config failed: it gave no reason/));
  it("takes a silent exit code of 1 for an empty list", () =>
    assert.deepEqual(open({}).listNow(["config", "a.b"]), []));

  it("says when it is not installed", async () => {
    await assert.rejects(open({}, { PATH: "" }).text(["status"]), /git is not on PATH/);
    assert.throws(() => open({}, { PATH: "" }).listNow(["status"]), /git is not on PATH/);
  });

  it("is not led to a hook's repository", async () => {
    assert.deepEqual(await open({ a: "" }, { GIT_DIR: "/gone", GIT_INDEX_FILE: "/gone" }).list(["ls-files", "-z"]), [
      "a",
    ]);
  });

  it("reads a file of a commit, and no folder", async () => {
    const repository = open({ "x/a": "text" });
    assert.equal(String(await repository.readFile("HEAD", "x/a")), "text");
    assert.equal(await repository.readFile("HEAD", "x"), undefined);
  });

  it("follows a link in a commit only when asked", async () => {
    const repository = open({ a: "text" });
    symlinkSync("a", join(repository.folder, "link"));
    commit(repository.folder, {});
    assert.equal(String(await repository.readFile("HEAD", "link")), "a");
    assert.equal(String(await repository.readFile("HEAD", "link", { followLinks: true })), "text");
  });

  it("keeps its place among objects when a name has a line break", async () => {
    const objects = await open({ a: "text" }).readObjects(["HEAD:\na", "HEAD:a"]);
    assert.deepEqual(
      objects.map((object) => object?.content.toString()),
      [undefined, "text"],
    );
  });

  it("reads a commit's subject and time", async () => {
    const repository = open({});
    commit(repository.folder, {}, "First line\nsecond line\n\nBody");
    const { subject, time } = await readCommit(repository);
    assert.equal(subject, "First line");
    assert.equal(time, Number(git(repository.folder, "log", "-1", "--format=%ct")));
  });

  it("names a commit that it lacks", () =>
    assert.rejects(readCommit(open({}), "gone"), /: The repository has no commit gone\./));

  it("lists the files that a sparse checkout leaves out", async () => {
    const repository = open({ "a/x": "", "b/x": "" });
    assert.deepEqual(await repository.filesNotCheckedOut(), []);
    checkOutOnly(repository.folder, "a");
    assert.deepEqual(await repository.filesNotCheckedOut(), ["b/x"]);
    assert.deepEqual((await trackedFiles(repository)).skipped, ["b/x"]);
  });

  it("tells which paths it ignores, which a tracked one never is", () => {
    const repository = open({ "kept.log": "" });
    writeFiles(repository.folder, { ".gitignore": "*.log" });
    assert.deepEqual([...ignoredAmong(repository, ["a.log", ":b.log", "kept.log", "c.txt"])], ["a.log", ":b.log"]);
  });

  it("tells which files its attributes mark as binary", async () => {
    const repository = open({ ".gitattributes": "*.bin binary\n*.raw -text\n*.min -diff" });
    assert.deepEqual([...(await markedBinary(repository, ["a.raw", "a.min", "a.bin"]))], ["a.bin"]);
  });

  it("has its checkout found from a folder inside it", () => {
    const { folder } = open({ "a/b/c": "" });
    assert.equal(checkoutAround(join(folder, "a/b")), folder);
    assert.equal(checkoutAround(folderWith()), undefined);
  });
});

describe("a git tree", () => {
  let repository, index;
  beforeEach(() => {
    repository = new Git(repositoryWith({ a: "1", b: "2", "x/c": "3" }), GIT_ENV);
    index = join(folderWith({ "index.lock": "left by a killed run" }), "index");
  });

  it("is made from another and some changes, without touching the checkout", async () => {
    const blob = git(repository.folder, "rev-parse", "HEAD:a");
    const changes = [
      { path: "b", mode: DELETED, blob: "0".repeat(40) },
      { path: "new", mode: "100755", blob },
    ];
    const tree = await withChanges(repository, index, "HEAD", changes);
    assert.deepEqual(await diffTrees(repository, "HEAD", tree), changes);
    assert.equal(git(repository.folder, "status", "--short"), "");
  });

  it("has its wanted files written to a folder", async () => {
    const folder = folderWith();
    await checkOutFiles(repository, index, "HEAD", folder, (path) => path !== "a");
    assert.deepEqual(readdirSync(folder, { recursive: true }).sort(), ["b", "x", join("x", "c")]);
  });

  it("has all its files written by default, also from a sparse checkout", async () => {
    const folder = folderWith();
    checkOutOnly(repository.folder, "other");
    await checkOutFiles(repository, join(folderWith(), "index"), "HEAD", folder);
    assert.deepEqual(readdirSync(folder).sort(), ["a", "b", "x"]);
  });
});

describe("the base of a comparison", () => {
  let origin;
  before(() => {
    origin = repositoryWith({});
    commit(origin, { one: "" });
    commit(origin, { two: "" });
    git(origin, "checkout", "-qb", "topic");
    commit(origin, { three: "" });
    git(origin, "checkout", "-q", "main");
  });

  function clone(...flags) {
    const folder = folderWith();
    git(folder, "clone", "-q", ...flags, pathToFileURL(origin).href, ".");
    return folder;
  }
  async function compared(cwd, options = {}, pipeline = undefined, log = undefined) {
    const host = { ...libraryHost({ cwd, env: GIT_ENV, log }), pipeline };
    const { baseName, changes } = await compare(new Git(cwd, GIT_ENV), host, options);
    return `${baseName}: ${changes.map(({ path }) => path).join(" ")}`;
  }

  it("is the one that is named", async () =>
    assert.equal(await compared(origin, { base: "HEAD~2" }), "HEAD~2: one two"));
  it("is the remote's default branch in a clone", async () =>
    assert.equal(await compared(clone("--branch=topic")), "the default branch: three"));
  it("is a branch that only the remote's refs have", async () =>
    assert.equal(await compared(clone("--branch=topic"), { base: "refs/heads/main" }), "refs/heads/main: three"));
  it("is fetched when it lies past a shallow clone's end", async () =>
    assert.equal(await compared(clone("--depth=1"), { base: "HEAD~2" }), "HEAD~2: one two"));

  it("is the commit before in a run of the default branch, with a warning if that is batched", async () => {
    const log = recordingLog();
    assert.equal(await compared(origin, {}, { branch: "refs/heads/main" }, log), "the commit before: two");
    assert.deepEqual(log.lines.warn, []);
    await compared(origin, {}, { branch: "refs/heads/main", isBatched: true }, log);
    assert.match(log.lines.warn[0], /^This run may stand for several commits/);
  });

  it("is the first parent of a pull request's merge commit, wherever the target has gone since", async () => {
    const folder = clone();
    git(folder, "merge", "-q", "--no-ff", "-m", "Merge", "origin/topic");
    const pullRequest = { targetBranch: "refs/heads/main", isMergeCommit: true };
    assert.equal(await compared(folder, { base: "origin/main" }, { pullRequest }), "origin/main: three");
    assert.equal(await compared(folder, {}, { pullRequest }), "the pull request's target: three");
  });

  it("is refused when no remote has it", () =>
    assert.rejects(
      compared(clone(), { base: "gone" }),
      /"gone" is not in the checkout, and could not be fetched\. Correct the name\./,
    ));

  it("is refused when it shares no history", async () => {
    const folder = clone();
    git(folder, "checkout", "-q", "--orphan", "new");
    commit(folder, {}, "Anew");
    await assert.rejects(compared(folder, { base: "main" }), /The base "main" shares no history with the checkout/);
    await assert.rejects(
      compared(folder),
      /not a pull request's build, and the default branch cannot be compared with\. The base/,
    );
  });

  it("is refused outside a checkout", () => {
    assert.throws(() => openCheckout("x", libraryHost({ cwd: folderWith({ "x/a": "" }) })), {
      message: /^x: The changes cannot be found, because this is not a folder of a git checkout/,
    });
  });
});
