import assert from "node:assert/strict";
import { Hosting } from "../../../shared/forge/servers/index.ts";
import { readCommit } from "../../../shared/repository/git/index.ts";
import { findMerges } from "../../../shared/sdk/plan/merges.ts";
import { useForge } from "../../support/forge-client.js";
import { loggingHost } from "../../support/publish-fixtures.js";

/** A straight history, in memory because one test has 251 commits. c0 is the root, and the subjects are those of c1 and on. */
function historyWith(subjects) {
  const read = (name) => {
    const index = name.startsWith("HEAD") ? subjects.length : parseInt(name.slice(1));
    const parent = index > 0 ? `parent c${index - 1}\n` : "";
    return { id: `c${index}`, content: Buffer.from(`tree t\n${parent}\n${subjects[index - 1] ?? "Start"}`) };
  };
  return { readObjects: async (names) => names.map(read), resolve: async (name) => name };
}

function useMerges(kind) {
  const world = useForge(kind);
  world.merged = (more) => world.server.addPull({ repo: "org/specs", base: "main", state: "merged", ...more });
  /** With `inBuild`, the run is in a pipeline whose build lists those commits. */
  world.find = async (
    subjects,
    { inBuild, isBatched, hasBase = false, parents, hosting = world.hosting, signal } = {},
  ) => {
    world.server.intercept = ({ url }, carryOut) =>
      url.pathname === "/build/changes" ? { json: { value: inBuild.map((id) => ({ id })) } } : carryOut();
    const pipeline = inBuild && {
      buildUrl: `${world.server.url}/build`,
      jobToken: "job-token",
      isBatched,
      network: () => ({}),
    };
    const git = historyWith(subjects);
    const head = { ...(await readCommit(git)), ...(parents && { parents }) };
    return findMerges(git, head, "org/specs", hasBase, hosting, loggingHost({ pipeline, signal }));
  };
  return world;
}

describe("what a run after a merge on GitHub stands for", () => {
  const world = useMerges("github");
  const { find, merged } = world;

  const numbers = {
    "Merge pull request #12 from x": 12,
    "Merge pull request 12 from x": 12,
    "Merged PR 123456789: x": 123456789,
    "Squashed (#12)": 12,
    "Merged PR 1234567890: x": undefined,
    "Revert Merged PR 12": undefined,
    "As in (#12), but more": undefined,
  };
  for (const [subject, pr] of Object.entries(numbers))
    it(`is pull request ${pr} for "${subject}", when the base is given`, async () =>
      assert.deepEqual(await find([subject], { hasBase: true }), { pr, earlierPrs: [] }));

  it("is only the commit for a squash", async () => {
    merged({ mergeCommit: "c2" });
    assert.deepEqual(await find(["A", "B (#1)"]), { pr: 1, earlierPrs: [], base: "c1" });
  });

  it("is every commit of a rebase merge whose last subject ends in an issue's number", async () => {
    merged({ mergeCommit: "c3", rebased: ["c2"] });
    assert.deepEqual(await find(["Earlier", "First", "Last (#41)"]), { pr: 1, earlierPrs: [], base: "c1" });
  });

  for (const parents of [[], ["c1", "other"]])
    it(`is only the commit when it has ${parents.length} parents`, async () =>
      assert.deepEqual(await find(["A", "B"], { parents }), { pr: undefined, earlierPrs: [] }));

  it("is every commit of a rebase merge, whatever their subjects say, and each is asked about once", async () => {
    merged({ mergeCommit: "c1" });
    merged({ mergeCommit: "c3", rebased: ["c2"] });
    assert.deepEqual(await find(["Earlier", "As in (#9)", "Last"], { inBuild: ["c1"] }), {
      pr: 2,
      earlierPrs: [],
      base: "c1",
    });
    assert.equal(world.server.apiRequests.length, 3);
  });

  it("is the build's commits after a push", async () =>
    assert.deepEqual(await find(["A", "B", "C"], { inBuild: ["c2", "c3"] }), {
      pr: undefined,
      earlierPrs: [],
      base: "c1",
    }));

  it("is every merge of a batch", async () => {
    merged({ mergeCommit: "c3", rebased: ["c2"] });
    const subjects = ["Old (#5)", "Rebased", "Rebased", "Pushed", "Squashed (#6)", "Squashed (#7)"];
    assert.deepEqual(await find(subjects, { isBatched: true, inBuild: ["c3", "c4", "c5", "c6"] }), {
      pr: 7,
      earlierPrs: [6, 1],
      base: "c1",
    });
  });

  it("is only the last commit, with a warning, when a batch's build does not list it", async () => {
    const { pr, warning } = await find(["A (#1)"], { isBatched: true, inBuild: [] });
    assert.equal(pr, 1);
    assert.match(warning.message, /only the last is used\..*: the build does not list its commits\.$/);
  });

  function findInBatchOf(size) {
    const places = Array.from({ length: size }, (_, i) => i + 1);
    return find(
      places.map((i) => `Squashed (#${i})`),
      { isBatched: true, inBuild: places.map((i) => `c${i}`) },
    );
  }

  it("has no warning for a list of 199 commits", async () =>
    assert.equal((await findInBatchOf(199)).warning, undefined));

  it("warns of a list of 200 commits, where the service cuts it short", async () =>
    assert.match((await findInBatchOf(200)).warning.message, /the build lists only the first 200\.$/));

  it("may be 250 commits", async () => assert.equal((await findInBatchOf(250)).earlierPrs.length, 249));

  it("is only the last of 251 commits, with a warning", async () => {
    const { warning, ...rest } = await findInBatchOf(251);
    assert.deepEqual(rest, { pr: 251, earlierPrs: [] });
    assert.match(warning.message, /there are more than 250\.$/);
  });

  it("comes with a warning when there is no forge to ask", async () => {
    const hosting = new Hosting({ gitUrl: "local" }, loggingHost());
    assert.match(
      (await find(["A"], { hosting })).warning.message,
      /could not be found: Pull requests need the forge's API/,
    );
  });

  it("is not guessed once the run is cancelled", () =>
    assert.rejects(find(["A"], { signal: AbortSignal.abort() }), { kind: "cancelled" }));
});

describe("what a run after a merge on Azure Repos stands for", () => {
  const { find, merged } = useMerges("azure-repos");

  it("is every commit since the one before the merge", async () => {
    merged({ mergeCommit: "c3", commitBefore: "c1" });
    assert.deepEqual(await find(["Earlier", "First", "Last"]), { pr: 1, earlierPrs: [], base: "c1" });
  });
});
