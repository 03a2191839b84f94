import assert from "node:assert/strict";
import { join } from "node:path";
import { runTask } from "../../support/agent.js";
import { TOKEN } from "../../support/forge-server.js";
import { commit, git } from "../../support/git.js";
import { publishingWorld } from "../../support/publishing.js";

const api = (service) => `specification/${service}/resource-manager/api.txt`;

describe("a run after a merge", () => {
  let world;
  afterEach(() => world.server.close());
  const land = (service, subject) => commit(world.spec, { [api(service)]: subject }, subject);

  for (const kind of ["github", "azure-repos"]) {
    it(`releases every package of a rebase merge on ${kind} @slow`, async () => {
      world = await publishingWorld(kind, { isGitLocal: true });
      await world.generateAndPublish();
      git(world.spec, "checkout", "-q", "main");
      const commitBefore = commit(world.spec, { "note.txt": "" });
      const rebased = [land("a", "Change a, as asked in (#9)"), land("b", "Change b")];
      Object.assign(world.specPull, { state: "merged", mergeCommit: rebased[1], rebased, commitBefore });
      const report = await world.publish(await world.generate({ apiUrl: world.apiUrl, env: world.env }));
      assert.equal(report.executionResult, "succeeded");
      assert.deepEqual(world.branches(), ["sdkAutomation/@x_a", "sdkAutomation/@x_b"]);
    });
  }

  it("warns when it cannot ask the forge", async () => {
    world = await publishingWorld("github", { isGitLocal: true });
    const { executionResult } = await world.run({ trigger: "continuousIntegration" });
    assert.equal(executionResult, "warning");
    assert.ok(world.log.some((line) => /may stand for several commits/.test(line)));
  });

  it("links a pull request that shows the new commit, on a package's second merge @slow", async () => {
    world = await publishingWorld("github", { isGitLocal: true });
    world.merge();
    await world.generateAndPublish();
    const second = world.server.addPull({ repo: "org/specs", title: "More", base: "main", state: "merged" });
    second.mergeCommit = land("a", `More (#${second.number})`);
    const [{ pullRequestUrl, commit: pushed }] = (await world.generateAndPublish()).packages;
    assert.equal(world.server.pulls[pullRequestUrl.split("/").at(-1) - 1].closedAt, pushed);
  });

  it("stands for every merge of a batch @slow", async () => {
    world = await publishingWorld("github", { isGitLocal: true });
    await world.generateAndPublish();
    git(world.spec, "checkout", "-q", "main");
    const second = world.server.addPull({ repo: "org/specs", title: "More", base: "main", state: "merged" });
    const ids = [land("a", "A better API (#1)"), land("b", `More (#${second.number})`)];
    second.mergeCommit = ids[1];
    world.specPull.state = "merged";
    world.server.intercept = (request, carryOut) =>
      request.url.pathname === "/project/_apis/build/builds/7/changes"
        ? { json: { value: ids.map((id) => ({ id })) } }
        : carryOut();
    const env = {
      BUILD_REASON: "BatchedCI",
      BUILD_BUILDID: "7",
      SYSTEM_TEAMPROJECTID: "project",
      SYSTEM_COLLECTIONURI: `${world.server.url}/`,
      ENDPOINT_AUTH_PARAMETER_SYSTEMVSSCONNECTION_ACCESSTOKEN: TOKEN,
    };
    const inputs = { sdkName: "azure-sdk-for-js", specFolder: "spec", specRepo: "org/specs", gitUrl: "remotes" };
    for (const name of ["Init", "Generate", "Build", "Changelog", "InstallInstructions"])
      await runTask(`Sdk${name}`, { workFolder: "work", ...(name === "Init" && inputs) }, { cwd: world.root, env });
    await world.publish(join(world.work, "out"));
    assert.deepEqual(world.branches(), ["sdkAutomation/@x_a", "sdkAutomation/@x_b"]);
    for (const { comments } of [world.specPull, second]) assert.match(comments[0].body, /v1 merged/);
  });
});
