import assert from "node:assert/strict";
import { copyAsBare } from "../../support/git.js";
import { publishingWorld } from "../../support/publishing.js";

describe("the forges' own rules", () => {
  let world;
  afterEach(() => world.server.close());

  it("finds the pull request of a fork that has its parent's owner", async () => {
    const config = { advancedOptions: { closeIntegrationPR: false } };
    world = await publishingWorld("github", {
      isGitLocal: true,
      config,
      mapping: { integrationRepository: "org/sdk-bot" },
    });
    copyAsBare(world.sdk, world.remote("org/sdk-bot"));
    world.merge();
    const out = await world.generate();
    const results = [await world.publish(out), await world.publish(out)].map(({ executionResult }) => executionResult);
    assert.deepEqual(results, ["succeeded", "succeeded"]);
    assert.deepEqual(
      world.server.pulls.slice(1).map(({ headRepo }) => headRepo),
      ["org/sdk-bot", "org/sdk-bot"],
    );
  });

  it("refuses a merge that the forge does not confirm", async () => {
    world = await publishingWorld("github", { isGitLocal: true });
    world.merge();
    world.specPull.mergeCommit = undefined;
    assert.match((await world.generateAndPublish()).error, /the forge does not say which commit it was merged as/);
    assert.deepEqual(world.branches(), []);
  });

  it("names the permission behind a repository that git cannot find", async () => {
    world = await publishingWorld("azure-repos");
    // The other tests use a job's token.
    world.env.SYSTEM_ACCESSTOKEN = world.server.token = "a-personal-access-token";
    world.server.hidden.push("org/sdk");
    assert.match(
      (await world.generateAndPublish()).error,
      /org\/sdk does not exist, or the token lacks the permission "Read".*`uses`/,
    );
  });
});
