// Commits are made by git in one shared repository. The server's branches are a Map, so that a test takes few calls of git.
import assert from "node:assert/strict";
import { join } from "node:path";
import { Git } from "../../../shared/repository/git/index.ts";
import { BranchPublisher } from "../../../shared/sdk/publish/branches.ts";
import { commitPackage } from "../../../shared/sdk/publish/commit.ts";
import { folderWith } from "../../support/folders.js";
import { commit, git, repositoryWith } from "../../support/git.js";
import { BARE_ENV } from "../../support/processes.js";
import { claimedSpec, COMMIT, newSession, packageOutcome, SPEC_REPO, STAMP } from "../../support/publish-fixtures.js";

const MAIN = { owner: "org", name: "sdk" };
const FORK = { owner: "fork", name: "sdk" };
const OPEN = { repo: SPEC_REPO, number: 1, isMerged: false, earlier: [] };
const RULES = {
  spec: OPEN,
  claimed: claimedSpec(),
  stamp: STAMP,
  configPath: "./Config.json",
  allowedPaths: [],
  otherSdks: [],
};
const MERGED = { spec: { ...OPEN, isMerged: true }, stamp: { ...STAMP, isMerged: true } };

describe("publishing a package", () => {
  let folder, older, mainTip, unmerged, oldBlob, newBlob, repository;
  before(() => {
    folder = repositoryWith({ "sdk/a/api.txt": "old", "eng/tool": "old" });
    commit(folder, { newer: "" });
    unmerged = commit(folder, { unmerged: "new" });
    [older, mainTip, oldBlob, newBlob] = git(folder, "rev-parse", "@~2", "@~", "@:eng/tool", "@:unmerged").split("\n");
    repository = {
      git: new Git(folder, BARE_ENV),
      indexFile: join(folderWith(), "index"),
      blobs: new Set([oldBlob, newBlob]),
      lfsPointers: new Set(),
      mapping: { main: MAIN, integration: MAIN, secondary: MAIN, branchPrefix: "auto" },
      mainBranch: "main",
      mainTip,
      sourceTip: mainTip,
    };
  });
  const changing = (change, more) =>
    packageOutcome({
      baseCommit: mainTip,
      changes: [{ path: "sdk/a/api.txt", mode: "100644", blob: newBlob, ...change }],
      ...more,
    });

  describe("as a commit", () => {
    const make = (item, rules, more) => commitPackage({ ...repository, ...more }, item, { ...RULES, ...rules });

    it("has the stamp, and the run's start as its date", async () => {
      const person = "SDK Automation <sdk-automation@noreply.invalid> 200 +0000";
      assert.deepEqual(
        git(folder, "cat-file", "commit", await make(changing()))
          .split("\n")
          .slice(1),
        [
          `parent ${mainTip}`,
          `author ${person}`,
          `committer ${person}`,
          `engsys-run kit v1 open ${COMMIT} 100 200999`,
          "",
          "CodeGen from PR 1 in org/specs",
          "",
          "Change the API",
        ],
      );
    });

    it("names a pushed commit, and 1,000 characters of its subject", async () => {
      const rules = { spec: { ...OPEN, number: undefined }, claimed: claimedSpec({ subject: "s".repeat(1001) }) };
      assert.equal(
        git(folder, "show", "-s", "--format=%B", await make(changing(), rules)),
        `CodeGen from commit ${COMMIT} in org/specs\n\n${"s".repeat(1000)}`,
      );
    });

    it("may delete, and add an executable and a link, within any one of the allowed paths", async () => {
      const changes = [
        { path: "sdk/a/api.txt", mode: "000000", blob: "0".repeat(40) },
        { path: "sdk/a/.github", mode: "120000", blob: newBlob },
        { path: "sdk/a/run", mode: "100755", blob: newBlob },
      ];
      const id = await make(changing({}, { changes }), { allowedPaths: ["../x", "./sdk/"] });
      assert.deepEqual(git(folder, "ls-tree", "-r", id, "sdk").match(/^\d+/gm), ["120000", "100755"]);
    });

    const ALL = { paths: [""] };
    const automation = /which controls the repository's automation\.$/;
    const outside = /which is not among the package's paths\.$/;
    const refusals = {
      "another package's file": [{ path: "sdk/ab/api.txt" }, {}, outside],
      "a path that climbs": [{ path: "sdk/a/../a/x" }, {}, outside],
      "an empty path": [{ path: "" }, ALL, outside],
      "a file under another's name": [
        { path: "eng/tool/x" },
        { paths: ["eng/tool/x"] },
        /"eng\/tool", which is not among/,
      ],
      "a workflow": [{ path: ".GitHub/x.yml" }, ALL, automation],
      "a pipeline": [{ path: "azure-pipelines.yml" }, ALL, automation],
      "the SDK config": [{ path: "CONFIG.json" }, ALL, automation],
      "a path outside the allowed ones": [{}, {}, /not among the allowed paths/, { allowedPaths: ["eng"] }],
      "a submodule": [{ mode: "160000" }, {}, /not a file that the out\/ folder holds/],
      "a file that is not in the pack": [{ blob: "1".repeat(40) }, {}, /not a file that the out\/ folder holds/],
      "a foreign base": [{}, { baseCommit: "1".repeat(40) }, /not on the branch of org\/sdk/],
      "no base": [{}, { baseCommit: undefined }, /does not say what this package changes/],
      "no changes": [{}, { changes: undefined }, /does not say what this package changes/],
    };
    for (const [name, [change, more, message, rules]] of Object.entries(refusals))
      it(`refuses ${name}`, () => assert.rejects(make(changing(change, more), rules), { message }));

    it("refuses a new pointer to Git LFS", () =>
      assert.rejects(make(changing(), {}, { lfsPointers: new Set([newBlob]) }), /stored in Git LFS/));

    it("takes a pointer that the base has too", async () =>
      assert.ok(await make(changing({ path: "sdk/a/copy", blob: oldBlob }), {}, { lfsPointers: new Set([oldBlob]) })));
  });

  describe("as a branch", () => {
    let branches, session;
    /** `beforeMove` may change the branches, as another run would. */
    async function prepare(
      existing,
      { rules, integration = MAIN, packages = [changing()], beforeMove, isDryRun } = {},
    ) {
      branches = new Map(Object.entries(existing));
      session = newSession({ isDryRun });
      const server = {
        mapping: { ...repository.mapping, integration },
        readBranches: async (isWanted) => new Map([...branches].filter(([name]) => isWanted(name))),
        async moveBranch(name, expected, id) {
          beforeMove?.(name);
          if (branches.get(name)?.commit !== expected) return false;
          if (id) branches.set(name, { commit: id });
          else branches.delete(name);
          return true;
        },
      };
      const publisher = new BranchPublisher({ ...repository, ...server }, {}, { ...RULES, ...rules });
      await publisher.prepare(session, packages);
      return publisher;
    }
    const publish = async (existing, options, item = changing()) =>
      (await prepare(existing, options)).publish(session, item);
    const ours = (stamp) => ({ commit: older, stamp: { ...STAMP, startedAt: 1, ...stamp } });
    const NEWER = { startedAt: 1e6 };
    const names = () => [...branches.keys()];
    const lines = () => session.host.lines;

    it("replaces an older run's branch", async () => {
      const publication = await publish({ "auto/1/a": ours() });
      const { commit: pushed } = branches.get("auto/1/a");
      assert.deepEqual(publication, { branch: "auto/1/a", commit: pushed, pullRequestUrl: undefined });
      assert.deepEqual(lines(), [`Push ${pushed.slice(0, 10)} to auto/1/a of org/sdk.`]);
    });

    it("reports no branch in a dry run", async () => assert.deepEqual(await publish({}, { isDryRun: true }), {}));

    it("gives way to a newer run that pushes in between", async () => {
      assert.deepEqual(await publish({}, { beforeMove: (name) => branches.set(name, ours(NEWER)) }), {});
      assert.equal(lines().at(-1), "warning: A newer run has written auto/1/a, so it is left as it is.");
    });

    it("pushes again when the branch is deleted in between", async () => {
      await publish({ "auto/1/a": ours() }, { beforeMove: (name) => branches.delete(name) });
      assert.deepEqual(names(), ["auto/1/a"]);
    });

    it("gives up after three attempts on a branch that keeps changing", async () => {
      const beforeMove = (name) => branches.set(name, { commit: `other ${lines().length}` });
      await assert.rejects(publish({}, { beforeMove }), /auto\/1\/a of org\/sdk kept changing/);
      assert.equal(lines().length, 3);
    });

    it("deletes the branch of a package that no longer differs", async () => {
      await publish({ "auto/1/a": ours() }, {}, changing({ blob: oldBlob }));
      assert.deepEqual(lines(), [
        "a does not differ from the base, so there is nothing to push.",
        "Delete auto/1/a of org/sdk.",
      ]);
    });

    it("refuses a second package whose name differs only in case", async () => {
      const publisher = await prepare({});
      await assert.rejects(publisher.publish(session, packageOutcome()), /does not say/);
      await assert.rejects(
        publisher.publish(session, packageOutcome({ packageName: "A" })),
        /Another package .* auto\/1\/A\./,
      );
    });

    it("keeps a person's commit under another name", async () => {
      await publish({ "auto/1/a": { commit: unmerged, handMade: "HAND" } });
      const kept = `auto/1/a-replaced-${unmerged.slice(0, 10)}`;
      assert.equal(branches.get(kept).commit, unmerged);
      assert.deepEqual(lines().slice(0, 2), [
        `Keep ${unmerged.slice(0, 10)} as ${kept}.`,
        `warning: auto/1/a ended in a commit made by hand, HAND, which is replaced. It is kept as the branch ${kept}.`,
      ]);
    });

    it("does not keep a person's commit that has been merged", async () => {
      await publish({ "auto/1/a": { commit: older, handMade: "HAND" } });
      assert.deepEqual(names(), ["auto/1/a"]);
    });

    it("replaces the generation branches of every merged pull request with one for integration", async () => {
      const rules = { ...MERGED, spec: { ...MERGED.spec, earlier: [{ number: 2 }] } };
      await publish({ "auto/1/a": ours(), "auto/2/a": ours(), "auto/3/a": ours() }, { rules });
      assert.deepEqual(names(), ["auto/3/a", "auto/a"]);
    });

    describe("on a rerun", () => {
      let first;
      before(async () => {
        const stamp = { ...MERGED.stamp, startedAt: 1 };
        first = { commit: await commitPackage(repository, changing(), { ...RULES, stamp }), stamp };
      });

      it("keeps the first commit of a merge, and pushes nothing", async () => {
        assert.equal((await publish({ "auto/a": first }, { rules: MERGED })).commit, first.commit);
        assert.deepEqual(lines(), []);
      });

      it("makes a new commit for other content", async () => {
        const publication = await publish({ "auto/a": first }, { rules: MERGED }, changing({ mode: "100755" }));
        assert.notEqual(publication.commit, first.commit);
      });

      it("makes a new commit for another merge", async () => {
        const rules = { ...MERGED, stamp: { ...MERGED.stamp, headCommit: "other" } };
        assert.notEqual((await publish({ "auto/a": first }, { rules })).commit, first.commit);
      });
    });

    it("retires only this SDK's branches of packages that the pull request makes no longer", async () => {
      const others = {
        "auto/1/a": ours(),
        "auto/10/b": ours(),
        "auto/1/c": ours({ sdkName: "other" }),
        "auto/1/d": ours(NEWER),
        "auto/1/e": { commit: older },
      };
      await (await prepare({ "auto/1/b": ours(), ...others })).retireOthers(session, [changing()]);
      assert.deepEqual(names(), Object.keys(others));
    });

    it("only warns of such a branch after a merge", async () => {
      await (await prepare({ "auto/1/b": ours(), "auto/a": ours() }, { rules: MERGED })).retireOthers(session, []);
      assert.deepEqual(lines(), ["warning: The merge did not make the package of auto/1/b, which is left as it is."]);
    });

    it("fast-forwards a fork's main branch", async () => {
      await prepare({ main: { commit: older } }, { integration: FORK });
      assert.equal(branches.get("main").commit, mainTip);
      assert.deepEqual(lines(), ["Fast-forward main of fork/sdk."]);
    });

    it("gives a fork the main branch that it lacks", async () => {
      await prepare({}, { integration: FORK });
      assert.equal(branches.get("main").commit, mainTip);
    });

    it("only warns of a fork that has diverged", async () => {
      await prepare({ main: { commit: unmerged } }, { integration: FORK });
      assert.deepEqual(lines(), [
        "warning: Could not fast-forward main of fork/sdk, so pull requests there may show other changes: it has commits that org/sdk lacks.",
      ]);
    });

    it("leaves a fork alone when it is up to date", async () => {
      await prepare({ main: { commit: mainTip } }, { integration: FORK });
      assert.deepEqual(lines(), []);
    });

    it("leaves a fork alone when there is nothing to push", async () => {
      await prepare({ main: { commit: older } }, { integration: FORK, packages: [] });
      assert.deepEqual(lines(), []);
    });
  });
});
