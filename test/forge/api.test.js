import assert from "node:assert/strict";
import { interceptOnce, newCall, useForge } from "../support/forge-client.js";
import { FAULTS } from "../support/forge-server.js";

const REPO = { owner: "org", name: "sdk" };
const TARGET = { repo: REPO, baseBranch: "main", headRepo: REPO, headBranch: "topic" };
const FROM_FORK = { ...TARGET, headRepo: { owner: "fork", name: "sdk" } };
const FROM_SIBLING = { ...TARGET, headRepo: { owner: "Org", name: "sdk-bot" } };
const CONTENT = { title: "Title", body: "Body", isDraft: true };
const MARKER = "<!-- ours";

/** Shorthands for a suite's forge. They all act on pull request 1. */
function useApi(kind) {
  const world = useForge(kind);
  const get = () => world.forge.getPullRequest(REPO, 1, newCall());
  return Object.assign(world, {
    get,
    add: (more) =>
      world.server.addPull({
        repo: "org/sdk",
        headRepo: "org/sdk",
        base: "main",
        head: "topic",
        title: "Old",
        ...more,
      }),
    find: async (target, state) => (await world.forge.findPullRequest(target, state, newCall()))?.number,
    create: (target = TARGET) => world.forge.createPullRequest(target, CONTENT, newCall()),
    update: async (change) => world.forge.updatePullRequest(await get(), change, newCall()),
    label: async (name, isOn) => world.forge.setLabel(await get(), name, isOn, newCall()),
    findComment: async () => world.forge.findComment(await get(), MARKER, newCall()),
    comment: async () => world.forge.createComment(await get(), MARKER, `${MARKER} text`, newCall()),
    writes: () => world.server.apiRequests.filter(({ method }) => method !== "GET").map(({ body }) => body),
  });
}

const PERMISSIONS = {
  github: { repo: '"Metadata: read"', read: '"Pull requests: read"', write: '"Pull requests: write"' },
  "azure-repos": { repo: '"Read"', read: '"Read"', write: '"Contribute to pull requests"' },
};

for (const kind of ["github", "azure-repos"]) {
  describe(`the forge API on ${kind}`, () => {
    const api = useApi(kind);
    const { add, get, find, create, update, label, findComment, comment } = api;

    it("reads the default branch", async () => assert.equal(await api.forge.defaultBranch(REPO, newCall()), "main"));

    it("refuses a repository that has no default branch", () => {
      interceptOnce(api.server, /^GET/, { json: {} });
      return assert.rejects(api.forge.defaultBranch(REPO, newCall()), /has no default(_b|B)ranch,/);
    });

    for (const state of ["open", "closed", "merged"])
      it(`reads that a pull request is ${state}`, async () => {
        add({ state });
        assert.equal((await get()).state, state);
      });

    it("reads a pull request's title, base and commits", async () => {
      add({ base: "release/1", headCommit: "head", mergeCommit: "merge" });
      const pr = await get();
      assert.equal(pr.title, "Old");
      assert.equal(pr.baseBranch, "release/1");
      assert.equal(pr.headCommit, "head");
      assert.equal(pr.mergeCommit, "merge");
    });

    it("finds the merged pull request of a commit, and not an unmerged one", async () => {
      add({ mergeCommit: "abc" });
      add({ mergeCommit: "abc", state: "merged" });
      assert.equal((await api.forge.findMergedPullRequest(REPO, "abc", newCall())).number, 2);
    });

    it("finds no pull request for a commit that was pushed directly", async () =>
      assert.equal(await api.forge.findMergedPullRequest(REPO, "abc", newCall()), undefined));

    it("finds only the pull request with the same head and base", async () => {
      add();
      add({ head: "other" });
      add({ base: "other" });
      add({ headRepo: "stranger/sdk" });
      assert.equal(await find(TARGET, "open"), 1);
    });

    it("tells a fork's pull request from a stranger's with the same branch", async () => {
      add({ headRepo: "fork/sdk" });
      add({ headRepo: "stranger/sdk" });
      assert.equal(await find(FROM_FORK, "open"), 1);
    });

    it("finds the newest closed pull request only when any state will do", async () => {
      add({ state: "closed" });
      add({ state: "closed" });
      assert.equal(await find(TARGET, "open"), undefined);
      assert.equal(await find(TARGET, "any"), 2);
    });

    for (const target of [TARGET, FROM_FORK, FROM_SIBLING]) {
      const headRepo = `${target.headRepo.owner}/${target.headRepo.name}`;
      it(`creates a pull request from ${headRepo}`, async () => {
        assert.equal((await create(target)).number, 1);
        const place = { repo: "org/sdk", headRepo, head: "topic", base: "main" };
        const fresh = { number: 1, state: "open", labels: [], comments: [] };
        assert.deepEqual(api.server.pulls, [{ ...fresh, ...place, ...CONTENT }]);
      });
    }

    it("takes the open pull request when creating one is refused as a duplicate", async () => {
      add();
      assert.equal((await create()).title, "Old");
    });

    it("creates a pull request though a closed one exists and the first attempt fails", async () => {
      add({ state: "closed" });
      interceptOnce(api.server, /^POST/, FAULTS["a 500"]);
      assert.equal((await create()).number, 2);
    });

    it("edits a pull request and leaves it open", async () => {
      const pull = add();
      await update({ title: "New", body: "Text" });
      assert.equal(pull.title, "New");
      assert.equal(pull.body, "Text");
      assert.equal(pull.state, "open");
    });

    it("closes a pull request", async () => {
      const pull = add();
      await update({ state: "closed" });
      assert.equal(pull.state, "closed");
      assert.equal(api.writes().length, 1);
    });

    it("reopens a pull request", async () => {
      const pull = add({ state: "closed", closedAt: api.server.tip("org/sdk", "topic") });
      await update({ state: "open" });
      assert.equal(pull.state, "open");
      assert.equal(api.writes().length, 1);
    });

    for (const field of ["title", "body"])
      it(`edits the ${field} of a closed pull request and leaves it closed`, async () => {
        const pull = add({ state: "closed" });
        await update({ [field]: "New" });
        assert.equal(pull[field], "New");
        assert.equal(pull.state, "closed");
      });

    it("adds a label, trying again after a server error", async () => {
      const pull = add();
      interceptOnce(api.server, /^POST/, FAULTS["a 500"]);
      await label("a b", true);
      assert.deepEqual(pull.labels, ["a b"]);
    });

    it("removes a label, also when it is gone already", async () => {
      const pull = add({ labels: ["a#b", "other"] });
      await label("a#b", false);
      await label("a#b", false);
      assert.deepEqual(pull.labels, ["other"]);
    });

    it("finds its own marked comment among many others", async () => {
      const pull = add();
      api.server.addComment(pull, "stranger", `${MARKER} forged`);
      for (let i = 0; i < 100; i++) api.server.addComment(pull, "bot", `Quoting ${MARKER}`);
      api.server.addComment(pull, "bot", `${MARKER} real`);
      assert.equal((await findComment()).body, `${MARKER} real`);
    });

    it("does not ask who it is when no comment is marked", async () => {
      api.server.addComment(add(), "bot", undefined);
      api.server.forbidden = /user|connectionData/;
      assert.equal(await findComment(), undefined);
      assert.equal(api.server.apiRequests.length, 2);
    });

    it("takes any marked comment when the server cannot say who the token's owner is", async () => {
      api.server.addComment(add(), "someone", MARKER);
      interceptOnce(api.server, /user$|connectionData/, { status: 404 });
      assert.equal((await findComment()).body, MARKER);
    });

    it("comments once though the reply is lost", async () => {
      const pull = add();
      interceptOnce(api.server, /^POST/, FAULTS["a lost reply"]);
      await comment();
      assert.deepEqual(pull.comments, [{ id: 1000, author: "bot", body: `${MARKER} text` }]);
    });

    it("edits a comment", async () => {
      const existing = api.server.addComment(add(), "bot", MARKER);
      await api.forge.updateComment(await findComment(), "Edited", newCall());
      assert.equal(existing.body, "Edited");
    });

    const refusals = [
      ["reading the repository", /^GET/, () => api.forge.defaultBranch(REPO, newCall()), "repo"],
      ["reading a pull request", /^GET/, get, "read"],
      ["creating a pull request", /^POST/, create, "write"],
      ["removing a label", /^DELETE/, () => label("x", false), "write"],
    ];
    for (const [name, forbidden, operation, access] of refusals)
      it(`names the permission for ${name}`, async () => {
        add();
        api.server.forbidden = forbidden;
        await assert.rejects(operation(), new RegExp(`needs the permission ${PERMISSIONS[kind][access]}\\.`));
      });
  });
}

/** Adds a test for each field that a reply must have. */
function requireFields(api, reply, fields) {
  for (const [key, name] of Object.entries(fields))
    it(`refuses a pull request that has no ${name}`, () => {
      interceptOnce(api.server, /^GET/, { json: { ...reply, [key]: null } });
      return assert.rejects(api.get(), {
        kind: "unexpected-response",
        message: `The forge's reply has no ${name}, without which nothing can be published safely.`,
      });
    });
}

describe("GitHub's API", () => {
  const api = useApi("github");
  const { add, get, find } = api;
  const LEAST = { number: 1, state: "closed", base: { ref: "main" } };
  requireFields(api, LEAST, { number: "number", state: "state", base: "base.ref" });

  it("has GitHub's limits", () => assert.deepEqual(api.forge.limits, { title: 256, body: 65_536, comment: 65_536 }));

  it("asks for GitHub's own media type", async () => {
    interceptOnce(api.server, /^GET/, ({ headers }) => ({ json: { ...LEAST, title: headers.accept } }));
    assert.equal((await get()).title, "application/vnd.github+json");
  });

  it("takes the default branch from a pull request", async () => {
    add();
    assert.equal((await get()).defaultBranch, "main");
  });

  it("makes up the address of a pull request that comes without one", async () => {
    interceptOnce(api.server, /^GET/, { json: LEAST });
    assert.equal((await get()).url, `${api.server.url}/org/sdk/pull/1`);
  });

  it("lists pull requests newest first, a hundred at a time", async () => {
    await find(FROM_FORK, "open");
    assert.equal(
      api.server.apiRequests[0].url.search,
      "?head=fork%3Atopic&base=main&state=open&sort=created&direction=desc&per_page=100",
    );
  });

  it("names only the branch as the head in the same repository, and lets no maintainer edit it", async () => {
    await api.create();
    assert.deepEqual(api.writes(), [
      { title: "Title", body: "Body", head: "topic", base: "main", draft: true, maintainer_can_modify: false },
    ]);
  });

  const depths = [
    ["finds a sibling fork's closed pull request in place 1,000", "any", 999, 1],
    ["gives up on a sibling fork's closed pull request in place 1,001", "any", 1000, undefined],
    ["finds a sibling fork's open pull request in any place", "open", 1000, 1],
  ];
  for (const [name, state, newer, expected] of depths)
    it(name, async () => {
      add({ headRepo: "org/SDK-bot" });
      for (let i = 0; i < newer; i++) add(i % 2 ? { headRepo: "org/sdk-bot", head: "other" } : { headRepo: undefined });
      assert.equal(await find(FROM_SIBLING, state), expected);
    });

  it("takes a bot's comment for its own when the token may not ask who it is", async () => {
    const pull = add();
    api.server.addComment(pull, "stranger", `${MARKER} forged`);
    api.server.addComment(pull, "bot", `${MARKER} real`);
    api.server.forbidden = /user$/;
    assert.equal((await api.findComment()).body, `${MARKER} real`);
  });

  it("names the further permission that a new label takes", async () => {
    add();
    api.server.forbidden = /^POST/;
    await assert.rejects(api.label("x", true), /"Pull requests: write", and "Issues: write" for a label/);
  });

  it("links to the page that compares a fork's branch", () =>
    assert.equal(api.forge.compareUrl(FROM_FORK), `${api.server.url}/org/sdk/compare/main...fork:topic?expand=1`));

  it("names a sibling fork in that link", () =>
    assert.match(api.forge.compareUrl(FROM_SIBLING), /main\.\.\.Org:sdk-bot:topic\?/));
});

describe("Azure Repos' API", () => {
  const api = useApi("azure-repos");
  const { add, get, update } = api;
  const LEAST = { pullRequestId: 1, status: "active", targetRefName: "refs/heads/main" };
  requireFields(api, LEAST, { pullRequestId: "pullRequestId", status: "status", targetRefName: "targetRefName" });

  it("has Azure Repos' limits", () => assert.deepEqual(api.forge.limits, { title: 400, body: 4000, comment: 150_000 }));

  it("asks for JSON, and for no redirect to the sign-in page", async () => {
    let sent;
    interceptOnce(api.server, /^GET/, ({ headers }) => {
      sent = headers;
      return { json: LEAST };
    });
    await get();
    assert.equal(sent.accept, "application/json");
    assert.equal(sent["x-tfs-fedauthredirect"], "Suppress");
  });

  it("gives a pull request's address", async () => {
    add();
    assert.equal((await get()).url, `${api.server.url}/org/_git/sdk/pullrequest/1`);
  });

  it("reads where a merge started", async () => {
    add({ commitBefore: "before" });
    assert.equal((await get()).commitBefore, "before");
  });

  it("repeats the query for a commit's pull request after a server error", async () => {
    interceptOnce(api.server, /^POST/, FAULTS["a 500"]);
    await api.forge.findMergedPullRequest(REPO, "abc", newCall());
    assert.deepEqual(api.writes(), [{ queries: [{ type: "lastMergeCommit", items: ["abc"] }] }]);
  });

  for (const [total, pages] of [
    [99, 1],
    [100, 2],
    [101, 2],
  ])
    it(`reads ${total} pull requests in ${pages} requests`, async () => {
      add();
      for (let i = 1; i < total; i++) add({ headRepo: "stranger/sdk" });
      assert.equal(await api.find(TARGET, "open"), 1);
      assert.equal(api.server.apiRequests.length, pages);
    });

  it("asks only for the fork's pull requests", async () => {
    await api.find(FROM_FORK, "open");
    const { searchParams } = api.server.apiRequests.at(-1).url;
    assert.equal(searchParams.get("searchCriteria.sourceRepositoryId"), "id:fork/sdk");
  });

  it("does not abandon a pull request twice", async () => {
    add({ state: "closed" });
    await update({ state: "closed" });
    assert.deepEqual(api.writes(), []);
  });

  it("accepts the refusal to abandon again after a lost reply", async () => {
    const pull = add();
    interceptOnce(api.server, /^PATCH/, FAULTS["a lost reply"]);
    await update({ state: "closed" });
    assert.equal(pull.state, "closed");
  });

  for (const status of [400, 409])
    it(`abandons again when HTTP ${status} has left the pull request active`, async () => {
      const pull = add();
      interceptOnce(api.server, /^PATCH/, { status });
      await update({ state: "closed" });
      assert.equal(pull.state, "closed");
    });

  it("comments in a closed thread, which blocks no merge", async () => {
    add();
    await api.comment();
    assert.deepEqual(api.writes(), [
      { status: "closed", comments: [{ parentCommentId: 0, commentType: "text", content: `${MARKER} text` }] },
    ]);
  });

  it("passes over deleted and empty threads, and comments with no author", async () => {
    add();
    const own = { id: 1, content: MARKER, author: { id: "bot" } };
    const value = [
      { id: 1, isDeleted: true, comments: [own] },
      { id: 2, comments: [{ ...own, isDeleted: true }] },
      { id: 3 },
      { id: 4, comments: [{ ...own, author: undefined }] },
    ];
    interceptOnce(api.server, /threads/, { json: { value } });
    assert.equal(await api.findComment(), undefined);
  });

  it("links to the page that creates a pull request", () =>
    assert.equal(
      api.forge.compareUrl(FROM_FORK),
      `${api.server.url}/fork/_git/sdk/pullrequestcreate?sourceRef=topic&targetRef=main`,
    ));
});
