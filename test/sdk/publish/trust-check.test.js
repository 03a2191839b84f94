import assert from "node:assert/strict";
import { listPullRequestNumbers, verifySpec } from "../../../shared/sdk/publish/spec-pull-request.ts";
import { useForge } from "../../support/forge-client.js";
import { git, repositoryWith } from "../../support/git.js";
import { Git } from "../../../shared/repository/git/index.ts";
import { BARE_ENV } from "../../support/processes.js";
import { claimedSpec, COMMIT, newSession, SPEC_REPO } from "../../support/publish-fixtures.js";

const OPEN = { specRepo: "org/specs", pr: 1 };
const MERGED = { specRepo: "org/specs", trigger: "continuousIntegration" };

describe("checking the out/ folder against the caller", () => {
  const hosting = { git: (folder) => new Git(folder, BARE_ENV) };
  const verify = (options, claimed) => verifySpec(newSession(), options, claimed, hosting);

  const accepted = {
    "the same pull request": claimedSpec(),
    "the repository in another letter case": claimedSpec({ repo: "ORG/Specs" }),
    "a repository that is only a folder's name": claimedSpec({ repo: "checkout" }),
    "a run that was not told the number": claimedSpec({ pr: undefined }),
    "a run that never read the spec": undefined,
  };
  for (const [name, claimed] of Object.entries(accepted))
    it(`accepts ${name}`, async () =>
      assert.deepEqual(await verify(OPEN, claimed), { repo: SPEC_REPO, number: 1, isMerged: false, earlier: [] }));

  const mismatches = {
    "open pull request 2 of org/specs": { pr: 2 },
    "merged pull request 1 of org/specs": { isMerged: true },
    "open pull request (none) of other/specs": { repo: "other/specs", pr: undefined },
  };
  for (const [description, claim] of Object.entries(mismatches))
    it(`refuses a folder for ${description}`, () =>
      assert.rejects(verify(OPEN, claimedSpec(claim)), {
        message: `The out/ folder was made for ${description}, but this is open pull request 1 of org/specs.`,
      }));

  it("refuses a run that called itself unpublishable", () =>
    assert.rejects(verify(OPEN, claimedSpec({ unpublishable: "of edits" })), {
      message: "Nothing is published, because of edits.",
    }));

  it("never takes the repository from the folder", () =>
    assert.rejects(verify({ pr: 1 }, claimedSpec()), /not trusted to name it/));

  it("never takes an open pull request's number from the folder", () =>
    assert.rejects(verify({ specRepo: "org/specs" }, claimedSpec()), /The spec pull request is not known/));

  it("takes the repository from the checkout's origin, unless it is named", async () => {
    const specFolder = repositoryWith({});
    git(specFolder, "remote", "add", "origin", "../remotes/other/api.git");
    assert.deepEqual((await verify({ pr: 1, specFolder }, undefined)).repo, { owner: "other", name: "api" });
    assert.deepEqual((await verify({ ...OPEN, specFolder }, undefined)).repo, SPEC_REPO);
  });

  it("leaves a merge without a number when nothing can tell it", async () => {
    assert.deepEqual(listPullRequestNumbers(await verify(MERGED, undefined)), []);
    assert.deepEqual(listPullRequestNumbers(await verify(MERGED, claimedSpec({ isMerged: true, pr: undefined }))), []);
  });
});

for (const kind of ["github", "azure-repos"]) {
  describe(`checking the out/ folder against ${kind}`, () => {
    const world = useForge(kind);
    const add = (more) =>
      world.server.addPull({ repo: "org/specs", base: "main", state: "merged", mergeCommit: COMMIT, ...more });
    const verify = (options, claim, pipeline) => {
      const claimed = claimedSpec({ isMerged: options.trigger !== undefined, ...claim });
      return verifySpec(newSession({ forge: world.forge, pipeline }), options, claimed);
    };

    it("accepts an open pull request to any branch, and ignores earlier ones that it claims", async () => {
      add({ state: "open", base: "release" });
      add();
      const spec = await verify(OPEN, { earlierPrs: [2] });
      assert.equal(spec.pullRequest.baseBranch, "release");
      assert.deepEqual(listPullRequestNumbers(spec), [1]);
    });

    const refusals = {
      "was closed without being merged": [OPEN, { state: "closed" }],
      "is not merged": [MERGED, { state: "open" }],
      "was not merged as the commit that the out/ folder names": [MERGED, { mergeCommit: "other" }],
      "cannot be matched with the out/ folder: the forge does not say which commit it was merged as": [
        MERGED,
        { mergeCommit: undefined },
      ],
      "was merged to release, and not to the default branch, main": [MERGED, { base: "release" }],
    };
    for (const [reason, [options, pull]] of Object.entries(refusals))
      it(`refuses a pull request that ${reason}`, () => {
        add(pull);
        return assert.rejects(verify(options), {
          message: `Nothing is published, because spec pull request 1 ${reason}.`,
        });
      });

    it("does not match the commit of a merge whose number the caller gave", async () => {
      add({ mergeCommit: "other" });
      assert.equal((await verify({ ...MERGED, pr: 1 })).pullRequest.state, "merged");
    });

    it("asks for the number of a merge when the folder has none", async () => {
      add();
      assert.equal((await verify(MERGED, { pr: undefined })).number, 1);
    });

    it("keeps only the merged ones of a batch's earlier pull requests", async () => {
      for (const state of ["merged", "open", "closed", "merged"]) add({ state });
      assert.deepEqual(listPullRequestNumbers(await verify(MERGED, { earlierPrs: [2, 3, 4] })), [1, 4]);
    });

    for (const pipeline of [undefined, {}, { branch: "refs/heads/main" }])
      it(`accepts a pushed commit in the build ${JSON.stringify(pipeline)}`, async () =>
        assert.equal((await verify(MERGED, { pr: undefined }, pipeline)).isMerged, true));

    it("refuses a commit that was pushed to another branch", () =>
      assert.rejects(verify(MERGED, { pr: undefined }, { branch: "refs/heads/topic" }), {
        message:
          "Nothing is published, because the spec commit was merged to topic, and not to the default branch, main.",
      }));
  });
}
