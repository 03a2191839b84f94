import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { folderWith, readJson } from "../../support/folders.js";
import { commit, git } from "../../support/git.js";
import { engsys } from "../../support/processes.js";
import { publishingWorld } from "../../support/publishing.js";
import { states } from "../../support/sdk-world.js";

const LABEL = "BreakingChange-JavaScript-Sdk";
const api = (service) => `specification/${service}/resource-manager/api.txt`;
const generation = (state, name) => `${state} fork/sdk sdkAutomation/1/@x_${name} [AutoPR @x/${name}] A better API`;
const integration = (state, name) => `${state} org/sdk sdkAutomation/@x_${name} [ReleasePR @x/${name}] A better API`;

// Every case runs against both forges with git over HTTP. `npm test` takes the quickest variant.
const VARIANTS = [
  ["github", true, ""],
  ["github", false, ", with git over HTTP @slow"],
  ["azure-repos", false, ", with git over HTTP @slow"],
];

for (const [kind, isGitLocal, remark] of VARIANTS) {
  // Each stage starts from where the one before has left the forge.
  describe(`the life of a spec pull request on ${kind}${remark}`, () => {
    let world, specPull, server, mainTip, report;
    const fork = (...args) => git(world.remote("fork/sdk"), ...args);
    const publish = async () => (report = await world.generateAndPublish());
    before(async () => {
      world = await publishingWorld(kind, { isGitLocal });
      ({ specPull, server } = world);
      specPull.labels.push(`${LABEL}-Approved`);
      for (let i = 0; i < 120; i++) server.addComment(specPull, "someone", "Looks good");
      mainTip = commit(world.sdk, { newer: "" });
      git(world.sdk, "push", "-q", world.remote("org/sdk"), "main");
    });
    after(() => server.close());

    describe("when it is opened", () => {
      before(publish);

      it("publishes every package", () =>
        assert.deepEqual(states(report), ["succeeded", "@x/a succeeded", "@x/b succeeded"]));
      it("brings the fork up to date", () => assert.equal(fork("rev-parse", "main"), mainTip));
      it("reports the commit that it pushed", () =>
        assert.equal(fork("rev-parse", report.packages[0].branch), report.packages[0].commit));
      it("commits only the package's files, on the main branch's tip", () =>
        assert.equal(
          fork("show", "--name-only", "--format=%P%n%B", "sdkAutomation/1/@x_a"),
          `${mainTip}\nCodeGen from PR 1 in org/specs\n\nChange the API\n\n\nsdk/a/api.txt`,
        ));
      it("opens a draft with the install instructions", () => {
        assert.equal(server.pulls[1].isDraft, true);
        assert.match(server.pulls[1].body, /^Generated for preview from http.*\/1\.\n\nGet a in full$/);
      });
      it("labels the breaking change", () => assert.deepEqual(specPull.labels, [`${LABEL}-Approved`, LABEL]));
      it("links the SDK's pull request in a comment", () =>
        assert.ok(specPull.comments.at(-1).body.includes(report.packages[1].pullRequestUrl)));
    });

    describe("when it is run again", () => {
      before(publish);

      it("opens no second pull request", () =>
        assert.deepEqual(world.sdkPulls(), [generation("open", "a"), generation("open", "b")]));
      it("adds no second comment", () => assert.equal(specPull.comments.length, 121));
    });

    describe("when it is updated", () => {
      before(() => {
        world.update({ [api("a")]: "harmless", [api("b")]: "old" });
        return publish();
      });

      it("pushes the new code", () => assert.equal(fork("show", "sdkAutomation/1/@x_a:sdk/a/api.txt"), "harmless"));
      it("retires the package that it no longer changes", () => {
        assert.deepEqual(world.sdkPulls(), [generation("open", "a"), generation("closed", "b")]);
        assert.deepEqual(world.branches(), ["sdkAutomation/1/@x_a"]);
      });
      it("removes its own label, and not the reviewers'", () =>
        assert.deepEqual(specPull.labels, [`${LABEL}-Approved`]));
    });

    describe("when it is merged", () => {
      before(() => world.merge());

      for (const run of ["first", "second"])
        it(`has one closed integration pull request in place of the others after the ${run} run`, async () => {
          assert.deepEqual(states(await publish()), ["succeeded", "@x/a succeeded"]);
          assert.deepEqual(world.sdkPulls(), [
            generation("closed", "a"),
            generation("closed", "b"),
            integration("closed", "a"),
          ]);
          assert.match(server.pulls[3].body, /create it again/);
          assert.deepEqual(world.branches(), ["sdkAutomation/@x_a"]);
          assert.equal(specPull.comments.length, 121);
        });
    });
  });

  describe(`publishing to ${kind}${remark}`, () => {
    let world;
    const start = async (settings) => (world = await publishingWorld(kind, { isGitLocal, ...settings }));
    afterEach(() => world.server.close());

    it("reopens or replaces a closed integration pull request, and never reuses a merged one @slow", async () => {
      await start({ config: { advancedOptions: { closeIntegrationPR: false } }, change: { [api("a")]: "new" } });
      world.merge();
      const out = await world.generate();
      const [{ commit }] = (await world.publish(out)).packages;
      const publishAfterClosingAt = async (closedAt) => {
        Object.assign(world.server.pulls[1], { state: "closed", closedAt });
        await world.publish(out);
        return world.sdkPulls();
      };
      assert.deepEqual(await publishAfterClosingAt(commit), [integration("open", "a")]);
      assert.deepEqual(await publishAfterClosingAt("1".repeat(40)), [
        integration("closed", "a"),
        integration("open", "a"),
      ]);
      world.server.pulls.at(-1).state = "merged";
      await world.publish(out);
      assert.deepEqual(world.sdkPulls().slice(-2), [integration("merged", "a"), integration("open", "a")]);
    });

    it("closes the pull request of a package that no longer differs @slow", async () => {
      await start({ change: { [api("a")]: "new", "specification/a/resource-manager/note": "" } });
      await world.generateAndPublish();
      world.update({ [api("a")]: "old" });
      await world.generateAndPublish();
      assert.deepEqual(world.sdkPulls(), [generation("closed", "a")]);
      assert.deepEqual(world.branches(), []);
    });

    it("never lets an older run overwrite a newer one @slow", async () => {
      await start();
      const older = await world.generate();
      world.update({ [api("a")]: "newest" });
      await world.generateAndPublish();
      git(world.spec, "checkout", "-q", "HEAD~");
      const olderRunAgain = await world.generate();
      const before = JSON.stringify(world.server.pulls);
      for (const [out, publish] of [
        [older, "pull-requests"],
        [older, "branches"],
        [olderRunAgain, "pull-requests"],
      ]) {
        assert.equal((await world.publish(out, { publish })).executionResult, "warning");
        assert.equal(git(world.remote("fork/sdk"), "show", "sdkAutomation/1/@x_a:sdk/a/api.txt"), "newest");
        assert.equal(JSON.stringify(world.server.pulls), before);
      }
    });

    it("refuses a spec pull request that was abandoned @slow", async () => {
      const { specPull } = await start();
      specPull.state = "closed";
      assert.match((await world.generateAndPublish()).error, /closed without being merged/);
      assert.deepEqual(world.branches(), []);
    });

    it("refuses a spec pull request that was merged elsewhere", async () => {
      const { specPull } = await start();
      world.merge();
      specPull.base = "release";
      assert.match((await world.generateAndPublish()).error, /merged to release, and not to the default branch, main/);
      assert.deepEqual(world.branches(), []);
    });

    it("publishes the other packages when one fails, and then keeps the label", async () => {
      await start({ scripts: { build: ({ args }) => process.exit(Number(args[0] === "sdk/a")) } });
      world.specPull.labels.push(LABEL);
      assert.deepEqual(states(await world.generateAndPublish()), ["failed", "@x/a failed", "@x/b succeeded"]);
      assert.deepEqual(world.sdkPulls(), [generation("open", "b")]);
      assert.deepEqual(world.specPull.labels, [LABEL]);
      assert.match(world.specPull.comments[0].body, /`@x\/a` `2\.0\.0`: failed\n\nThe step `build` failed/);
    });

    it("retires nothing after a failure, nor after a merge that made fewer packages @slow", async () => {
      const generate = ({ output, generate }) =>
        output({
          packages: generate().map((item) =>
            item.changelog.content === "fail" ? { path: item.path, result: "failed" } : item,
          ),
        });
      await start({ scripts: { generate } });
      await world.generateAndPublish();
      world.update({ [api("b")]: "fail" });
      await world.generateAndPublish();
      assert.deepEqual(world.sdkPulls(), [generation("open", "a"), generation("open", "b")]);

      world.update({ [api("b")]: "mended" });
      world.merge();
      assert.equal((await world.publish(await world.generate({ base: "pr~" }))).executionResult, "warning");
      assert.deepEqual(world.sdkPulls().slice(0, 2), [generation("open", "a"), generation("closed", "b")]);
    });

    it("is not locked out by an attempt that failed early, or never finished @slow", async () => {
      await start();
      world.merge();
      await world.publish(await world.generate({ base: "no-such-branch" }), { pr: 1 });
      const folder = folderWith();
      await engsys(["sdk", "init", ...world.flags], { cwd: world.root });
      cpSync(join(world.work, "out"), join(folder, "unfinished"), { recursive: true });
      cpSync(await world.generate(), join(folder, "retry"), { recursive: true });
      assert.equal((await world.publish(folder)).executionResult, "succeeded");
      assert.equal(world.branches().length, 2);

      await world.publish(folder, { dryRun: true });
      assert.ok(readJson(folder, "execution-report.json").packages[0].pullRequestUrl);
    });

    it("names a missing permission @slow", async () => {
      const { server } = await start({ isGitLocal: false });
      const out = await world.generate();
      server.forbidden = /git-receive-pack/;
      assert.match(
        (await world.publish(out)).packages[0].error,
        kind === "github" ? /"Contents: write"/ : /"Force push"/,
      );
      server.forbidden = /^POST .*pull(s|requests)(\?|$)/;
      const [{ error, branch }] = (await world.publish(out)).packages;
      assert.match(
        error,
        kind === "github" ? /"Pull requests: write".*REQ:1/ : /"Contribute to pull requests".*TF401027.*ACTIVITY-1/,
      );
      assert.equal(branch, "sdkAutomation/1/@x_a");
    });

    it("cuts a comment and a description to the limits, with scripts' text kept as text @slow", async () => {
      const generate = ({ output, generate }) => {
        const text = "\u001b[31m<img src=x>\n".repeat(20_000);
        output({
          packages: generate().map((item) => ({
            ...item,
            changelog: { content: text },
            installInstructions: { full: `<b>\n\`\`\`xml\n${text}`, lite: "<script>" },
          })),
        });
      };
      await start({ scripts: { generate } });
      world.specPull.title = "t".repeat(500);
      assert.equal((await world.generateAndPublish()).executionResult, "succeeded");
      const [{ body }] = world.specPull.comments;
      assert.doesNotMatch(body, /<img|<script|\[31m/);
      assert.match(body, /`@x\/b`/);
      assert.match(body, /was cut to fit/);
      assert.match(
        world.server.pulls[1].body,
        /&lt;b>\n```xml\n<img src=x>\n.*\n```\n\nThe instructions were cut to fit\.$/s,
      );
    });

    it("takes no stranger's comment for its own", async () => {
      const { specPull, server } = await start();
      const forged = `<!-- engsys-run azure-sdk-for-js v1 merged ${specPull.headCommit} 1 1 -->`;
      server.addComment(specPull, "stranger", forged);
      await world.generateAndPublish();
      assert.deepEqual(
        specPull.comments.map(({ author }) => author),
        ["stranger", "bot"],
      );
      assert.equal(specPull.comments[0].body, forged);
      assert.equal(world.branches().length, 2);
    });

    it("lists every action of a dry run, and takes none", async () => {
      await start();
      await world.generateAndPublish({ dryRun: true });
      assert.deepEqual(
        world.log.filter((line) => line.startsWith("Would ")).map((line) => line.split(" ")[1]),
        ["push", "create", "push", "create", "add", "comment"],
      );
      assert.deepEqual(world.branches(), []);
      assert.deepEqual(
        world.server.apiRequests.filter(({ method }) => method !== "GET"),
        [],
      );
    });

    it("publishes batches together, and fails when one is missing @slow", async () => {
      await start();
      const folder = folderWith();
      for (const [batch, result] of [
        ["1/2", "failed"],
        ["2/2", "succeeded"],
      ]) {
        cpSync(await world.generate({ batch }), join(folder, batch[0]), { recursive: true });
        assert.equal((await world.publish(folder)).executionResult, result);
      }
      assert.equal(world.branches().length, 2);
      assert.equal(world.specPull.comments.length, 1);
      assert.deepEqual(world.specPull.labels, [LABEL]);
    });

    it("honours the prefix and createSdkPullRequests, and only warns of a fork that has diverged @slow", async () => {
      await start({
        mapping: { integrationRepository: "fork/sdk", integrationBranchPrefix: "auto" },
        config: { advancedOptions: { createSdkPullRequests: false } },
      });
      const forkTip = commit(world.sdk, { "only-in-fork": "" });
      git(world.sdk, "push", "-q", world.remote("fork/sdk"), "main");
      assert.equal((await world.generateAndPublish()).executionResult, "warning");
      assert.deepEqual(world.branches(), ["auto/1/@x_a", "auto/1/@x_b"]);
      assert.deepEqual(world.sdkPulls(), []);
      assert.equal(world.server.tip("fork/sdk", "main"), forkTip);
    });
  });
}
