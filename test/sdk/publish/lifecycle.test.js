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
  describe(`publishing to ${kind}${remark}`, () => {
    let world;
    const start = async (settings) => (world = await publishingWorld(kind, { isGitLocal, ...settings }));
    afterEach(() => world.server.close());

    it("follows a spec pull request that is opened, rerun, updated and merged", async () => {
      const { specPull, server } = await start();
      specPull.labels.push(`${LABEL}-Approved`);
      for (let i = 0; i < 120; i++) server.addComment(specPull, "someone", "Looks good");
      const mainTip = commit(world.sdk, { newer: "" });
      git(world.sdk, "push", "-q", world.remote("org/sdk"), "main");
      const fork = (...args) => git(world.remote("fork/sdk"), ...args);

      const opened = await world.generateAndPublish();
      assert.deepEqual(states(opened), ["succeeded", "@x/a succeeded", "@x/b succeeded"]);
      assert.deepEqual(
        [fork("rev-parse", "main"), fork("rev-parse", `${opened.packages[0].branch}`)],
        [mainTip, opened.packages[0].commit],
      );
      assert.equal(
        fork("show", "--name-only", "--format=%P%n%B", "sdkAutomation/1/@x_a"),
        `${mainTip}\nCodeGen from PR 1 in org/specs\n\nChange the API\n\n\nsdk/a/api.txt`,
      );
      assert.match(server.pulls[1].body, /^Generated for preview from http.*\/1\.\n\nGet a in full$/);
      assert.deepEqual([server.pulls[1].isDraft, specPull.labels], [true, [`${LABEL}-Approved`, LABEL]]);
      assert.ok(specPull.comments.at(-1).body.includes(opened.packages[1].pullRequestUrl));

      await world.generateAndPublish();
      assert.deepEqual(
        [world.sdkPulls(), specPull.comments.length],
        [[generation("open", "a"), generation("open", "b")], 121],
      );

      world.update({ [api("a")]: "harmless", [api("b")]: "old" });
      await world.generateAndPublish();
      assert.deepEqual(
        [world.sdkPulls(), world.branches()],
        [[generation("open", "a"), generation("closed", "b")], ["sdkAutomation/1/@x_a"]],
      );
      assert.deepEqual(
        [fork("show", "sdkAutomation/1/@x_a:sdk/a/api.txt"), specPull.labels],
        ["harmless", [`${LABEL}-Approved`]],
      );

      world.merge();
      for (let i = 0; i < 2; i++) {
        assert.deepEqual(states(await world.generateAndPublish()), ["succeeded", "@x/a succeeded"]);
        assert.deepEqual(
          [world.sdkPulls(), world.branches()],
          [[generation("closed", "a"), generation("closed", "b"), integration("closed", "a")], ["sdkAutomation/@x_a"]],
        );
      }
      assert.match(server.pulls[3].body, /create it again/);
      assert.equal(specPull.comments.length, 121);
    });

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
      assert.deepEqual([world.sdkPulls(), world.branches()], [[generation("closed", "a")], []]);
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
        assert.deepEqual(
          [
            git(world.remote("fork/sdk"), "show", "sdkAutomation/1/@x_a:sdk/a/api.txt"),
            JSON.stringify(world.server.pulls),
          ],
          ["newest", before],
        );
      }
    });

    it("refuses a spec pull request that was abandoned, or merged elsewhere", async () => {
      const { specPull } = await start();
      const out = await world.generate();
      specPull.state = "closed";
      assert.match((await world.publish(out)).error, /closed without being merged/);
      world.merge();
      specPull.base = "release";
      assert.match((await world.generateAndPublish()).error, /merged to release, and not to the default branch, main/);
      assert.deepEqual(world.branches(), []);
    });

    it("publishes the other packages when one fails, and then keeps the label", async () => {
      await start({ scripts: { build: ({ args }) => process.exit(Number(args[0] === "sdk/a")) } });
      world.specPull.labels.push(LABEL);
      assert.deepEqual(states(await world.generateAndPublish()), ["failed", "@x/a failed", "@x/b succeeded"]);
      assert.deepEqual([world.sdkPulls(), world.specPull.labels], [[generation("open", "b")], [LABEL]]);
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
      assert.deepEqual([(await world.publish(folder)).executionResult, world.branches().length], ["succeeded", 2]);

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
      assert.deepEqual(
        [/<img|<script|\[31m/.test(body), body.includes("`@x/b`"), body.includes("was cut to fit")],
        [false, true, true],
      );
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
        [specPull.comments.map(({ author }) => author), specPull.comments[0].body, world.branches().length],
        [["stranger", "bot"], forged, 2],
      );
    });

    it("lists every action of a dry run, and takes none", async () => {
      await start();
      await world.generateAndPublish({ dryRun: true });
      assert.deepEqual(
        world.log.filter((line) => line.startsWith("Would ")).map((line) => line.split(" ")[1]),
        ["push", "create", "push", "create", "add", "comment"],
      );
      assert.deepEqual([world.branches(), world.server.apiRequests.filter(({ method }) => method !== "GET")], [[], []]);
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
      assert.deepEqual(
        [world.branches().length, world.specPull.comments.length, world.specPull.labels],
        [2, 1, [LABEL]],
      );
    });

    it("honours the prefix and createSdkPullRequests, and only warns of a fork that has diverged @slow", async () => {
      await start({
        mapping: { integrationRepository: "fork/sdk", integrationBranchPrefix: "auto" },
        config: { advancedOptions: { createSdkPullRequests: false } },
      });
      const forkTip = commit(world.sdk, { "only-in-fork": "" });
      git(world.sdk, "push", "-q", world.remote("fork/sdk"), "main");
      assert.equal((await world.generateAndPublish()).executionResult, "warning");
      assert.deepEqual(
        [world.branches(), world.sdkPulls(), world.server.tip("fork/sdk", "main")],
        [["auto/1/@x_a", "auto/1/@x_b"], [], forkTip],
      );
    });
  });
}
