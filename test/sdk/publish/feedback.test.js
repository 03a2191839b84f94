import assert from "node:assert/strict";
import { Feedback } from "../../../shared/sdk/publish/feedback.ts";
import { formatStamp } from "../../../shared/sdk/publish/stamp.ts";
import { newCall, useForge } from "../../support/forge-client.js";
import { breaking, newSession, packageOutcome, runOutcome, SPEC_REPO, STAMP } from "../../support/publish-fixtures.js";

describe("feedback on the spec pull request", () => {
  const world = useForge("github");
  let pull, session, feedback;
  beforeEach(async () => {
    const { server, forge } = world;
    pull = server.addPull({ repo: "org/specs", base: "main", labels: ["Old", "Old-Approved", "Old-suppression"] });
    session = newSession({ forge, env: { GITHUB_TOKEN: "the-secret-token" } });
    feedback = new Feedback(session, forge, await forge.getPullRequest(SPEC_REPO, 1, newCall()), STAMP);
  });
  const url = () => `${world.server.url}/org/specs/pull/1`;
  const comment = async (more) => feedback.writeComment(await feedback.findComment(), runOutcome(more));

  it("adds the label that any package earns, even in a failed run", async () => {
    const packages = [packageOutcome(), packageOutcome({ breaking: breaking(true) })];
    await feedback.updateLabel("New", runOutcome({ result: "failed", packages }));
    assert.equal(pull.labels.at(-1), "New");
    assert.deepEqual(session.host.lines, [`Add the label New on ${url()}.`]);
  });

  it("removes a label that no package earns", async () => {
    await feedback.updateLabel("Old", runOutcome({ packages: [packageOutcome()] }));
    assert.deepEqual(pull.labels, ["Old-Approved", "Old-suppression"]);
    assert.deepEqual(session.host.lines, [`Remove the label Old on ${url()}.`]);
  });

  const failure = { step: "build", error: "", isInherited: true };
  const kept = {
    "after a failed run": ["Old", { result: "failed" }],
    "after an inherited failure": ["Old", { failure }],
    "after a package's inherited failure": ["Old", { packages: [packageOutcome(), packageOutcome({ failure })] }],
    "that approves": ["Old-Approved"],
    "that suppresses": ["Old-suppression"],
  };
  for (const [name, [label, more]] of Object.entries(kept))
    it(`keeps a label ${name}`, async () => {
      await feedback.updateLabel(label, runOutcome(more));
      assert.ok(pull.labels.includes(label));
    });

  it("comments once, and edits that comment later", async () => {
    await comment();
    await comment({ result: "notEnabled" });
    assert.equal(pull.comments.length, 1);
    assert.deepEqual(session.host.lines, [`Comment on ${url()}.`, `Edit the comment on ${url()}.`]);
  });

  it("starts the comment with the stamp, and masks secrets in it", async () => {
    await comment({ notes: ["the-secret-token"] });
    assert.ok(pull.comments[0].body.startsWith(`<!-- ${formatStamp(STAMP)} -->\n\n`));
    assert.doesNotMatch(pull.comments[0].body, /the-secret-token/);
  });

  it("counts the stamp towards the forge's limit", async () => {
    const packages = [packageOutcome({ changelog: "line\n".repeat(200) })];
    await comment({ packages });
    const limit = pull.comments[0].body.length - 1;
    world.forge.limits.comment = limit;
    await comment({ packages });
    assert.ok(pull.comments[0].body.length <= limit);
  });

  it("makes no first comment for an SDK that had nothing to do", async () => {
    await comment({ result: "notEnabled" });
    assert.deepEqual(pull.comments, []);
  });

  it("leaves alone the comment of an SDK whose name starts alike", async () => {
    world.server.addComment(pull, "bot", `<!-- ${formatStamp({ ...STAMP, sdkName: "kit2" })} -->`);
    assert.equal(await feedback.findComment(), undefined);
  });
});
