import assert from "node:assert/strict";
import { closePullRequest, composePullRequest, upsertPullRequest } from "../../../shared/sdk/publish/pull-requests.ts";
import { interceptOnce, useForge } from "../../support/forge-client.js";
import { newSession, packageOutcome, SPEC_REPO } from "../../support/publish-fixtures.js";

const REPO = { owner: "org", name: "sdk" };
const TARGET = { repo: REPO, baseBranch: "main", headRepo: REPO, headBranch: "topic" };
const WHICH = "the pull request from topic to main of org/sdk";

describe("the text of an SDK pull request", () => {
  const LEAD = "Generated for preview from URL.";
  const forge = { limits: { title: 30, body: 500 }, compareUrl: () => "COMPARE" };
  const compose = ({ title = "Title", full, ...spec }) => {
    const item = packageOutcome({ instructions: full && { full } });
    return composePullRequest(
      forge,
      item,
      { repo: SPEC_REPO, pullRequest: { title, url: "URL" }, ...spec },
      { subject: "Subject" },
      TARGET,
    );
  };

  it("comes from the spec pull request", () =>
    assert.deepEqual(compose({}), { title: "[AutoPR a] Title", body: LEAD }));

  it("comes from the commit after a push, and says how to release", () =>
    assert.deepEqual(compose({ pullRequest: undefined, isMerged: true }), {
      title: "[ReleasePR a] Subject",
      body: "Generated for release from a commit to org/specs.\n\nBreaking changes: not checked.\n\nIf this is closed, [create it again](COMPARE) to release the package.",
    }));

  it("has its title cut at the limit", () => assert.equal(compose({ title: "t".repeat(20) }).title.length, 30));

  it("has its title cut before half a character", () =>
    assert.equal(compose({ title: `${"t".repeat(18)}\u{1f600}` }).title, `[AutoPR a] ${"t".repeat(18)}`));

  const room = 500 - LEAD.length - 2;
  const cutTo = (text) => `${LEAD}\n\n${text}\n\nThe instructions were cut to fit.`;

  it("keeps instructions that just fit", () =>
    assert.equal(compose({ full: "i".repeat(room) }).body, `${LEAD}\n\n${"i".repeat(room)}`));

  it("cuts instructions that are one too long", () =>
    assert.equal(compose({ full: "i".repeat(room + 1) }).body, cutTo("i".repeat(369))));

  it("halves instructions until they fit when escaped", () =>
    assert.equal(compose({ full: "<".repeat(room) }).body, cutTo("&lt;".repeat(92))));
});

describe("an SDK pull request", () => {
  const world = useForge("github");
  const TIP = "tip of topic in org/sdk";
  const add = (more) =>
    world.server.addPull({ repo: "org/sdk", headRepo: "org/sdk", base: "main", head: "topic", closedAt: TIP, ...more });
  const states = () => world.server.pulls.map(({ state }) => state);
  let session;
  function upsert({ isIntegration = false, isDryRun, ...config } = {}) {
    session = newSession({ isDryRun });
    const wanted = { target: TARGET, text: { title: "Title", body: "Body" }, commit: TIP, isIntegration };
    return upsertPullRequest(session, world.forge, wanted, {
      draftGenerationPR: true,
      draftIntegrationPR: false,
      ...config,
    });
  }
  const CREATE = `Create ${WHICH}, "Title".`;
  const RELEASE = { isIntegration: true };
  const CLOSED_RELEASE = { isIntegration: true, closeIntegrationPR: true };

  const cases = {
    "is created open before the merge": [undefined, { closeIntegrationPR: true }, ["open"], [CREATE]],
    "is created and closed after the merge": [undefined, CLOSED_RELEASE, ["closed"], [CREATE, `Close ${WHICH}.`]],
    "is updated when it is open": [{}, {}, ["open"], [`Update ${WHICH}.`]],
    "is updated and closed after the merge": [{}, CLOSED_RELEASE, ["closed"], [`Update and close ${WHICH}.`]],
    "is reopened after the merge": [{ state: "closed" }, RELEASE, ["open"], [`Update and reopen ${WHICH}.`]],
    "is not reopened before the merge": [{ state: "closed" }, {}, ["closed", "open"], [CREATE]],
    "is not reused when it was closed on another commit": [
      { state: "closed", closedAt: "old" },
      RELEASE,
      ["closed", "open"],
      [CREATE],
    ],
    "is not reused when it was merged": [{ state: "merged" }, RELEASE, ["merged", "open"], [CREATE]],
  };
  for (const [name, [existing, options, expectedStates, actions]] of Object.entries(cases))
    it(name, async () => {
      if (existing) add(existing);
      assert.equal((await upsert(options)).number, expectedStates.length);
      assert.deepEqual(states(), expectedStates);
      assert.deepEqual(session.host.lines, actions);
      assert.equal(world.server.pulls.at(-1).title, "Title");
    });

  for (const isIntegration of [false, true])
    it(`is a draft by the setting for ${isIntegration ? "integration" : "generation"}`, async () => {
      await upsert({ isIntegration });
      assert.equal(world.server.pulls[0].isDraft, !isIntegration);
    });

  it("is the open one, though a closed one is newer", async () => {
    add();
    add({ state: "closed" });
    assert.equal((await upsert(RELEASE)).number, 1);
  });

  for (const status of [409, 422])
    it(`is replaced when reopening gets HTTP ${status}`, async () => {
      add({ state: "closed" });
      interceptOnce(world.server, /^PATCH/, { status });
      assert.equal((await upsert(RELEASE)).number, 2);
    });

  for (const [state, status] of [
    ["closed", 403],
    ["open", 422],
  ])
    it(`is not replaced when it is ${state} and its update gets HTTP ${status}`, () => {
      add({ state });
      interceptOnce(world.server, /^PATCH/, { status });
      return assert.rejects(upsert(RELEASE), { status });
    });

  it("is only listed in a dry run", async () => {
    await upsert({ ...CLOSED_RELEASE, isDryRun: true });
    assert.deepEqual(session.plannedActions, [`Would create ${WHICH}, "Title".`, `Would close ${WHICH}.`]);
  });

  it("is closed only while it is open", async () => {
    add();
    session = newSession();
    for (let i = 0; i < 2; i++) await closePullRequest(session, world.forge, TARGET);
    assert.deepEqual(states(), ["closed"]);
    assert.deepEqual(session.host.lines, [`Close ${WHICH}.`]);
  });
});
