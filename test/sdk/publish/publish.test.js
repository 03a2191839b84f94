// Publishing from a hand-written outcome, with no generator run before it.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { NO_SPAN } from "../../../shared/base/tracing/index.ts";
import { sdkPublishCommand } from "../../../shared/sdk/commands/index.ts";
import { publish } from "../../../shared/sdk/publish/index.ts";
import { formatStamp } from "../../../shared/sdk/publish/stamp.ts";
import { folderWith, readJson } from "../../support/folders.js";
import { interceptOnce, useForge } from "../../support/forge-client.js";
import { TOKEN } from "../../support/forge-server.js";
import { copyAsBare, git, repositoryWith } from "../../support/git.js";
import { BARE_ENV } from "../../support/processes.js";
import {
  breaking,
  claimedSpec,
  COMMIT,
  loggingHost,
  packageOutcome,
  runOutcome,
  STAMP,
} from "../../support/publish-fixtures.js";

describe("publishing a run", () => {
  const world = useForge("github");
  let specFolder, gitUrl, baseCommit, host, pull;
  before(() => {
    specFolder = repositoryWith({
      "specificationRepositoryConfiguration.json": {
        sdkRepositoryMappings: { kit: { mainRepository: "sdk", mainBranch: "main" } },
      },
      "engsys-sdk.yml": "sdks: { own: { spec: api, output: gen, repository: sdk, generate: make } }",
    });
    const config = {
      generateOptions: { generateScript: { path: "make" } },
      packageOptions: { breakingChangeLabel: "Breaks" },
    };
    const sdk = repositoryWith({ "swagger_to_sdk_config.json": config, "sdk/a/old": "" });
    baseCommit = git(sdk, "rev-parse", "HEAD");
    gitUrl = folderWith();
    copyAsBare(sdk, join(gitUrl, "org/sdk.git"));
  });
  beforeEach(() => {
    host = loggingHost({ cwd: folderWith(), env: { ...BARE_ENV, GITHUB_TOKEN: TOKEN } });
    pull = world.server.addPull({
      repo: "org/specs",
      base: "main",
      title: "Title",
      headCommit: COMMIT,
      mergeCommit: COMMIT,
    });
  });
  const optionsWith = (more) => ({
    specFolder,
    gitUrl,
    apiUrl: world.hosting.apiUrl,
    specRepo: "org/specs",
    pr: 1,
    publish: "pull-requests",
    ...more,
  });
  const run = (outcome, more) => publish({ outcome: runOutcome(outcome), packs: [] }, optionsWith(more), host, NO_SPAN);
  const deleting = (more) =>
    packageOutcome({ baseCommit, changes: [{ path: "sdk/a/old", mode: "000000", blob: "0".repeat(40) }], ...more });
  const NEWER_COMMENT = `<!-- ${formatStamp({ ...STAMP, startedAt: 1e6 })} -->`;
  const IDLE = { sdkName: "unlisted", result: "notEnabled" };

  it("does nothing by default", async () => {
    assert.deepEqual(await run({}, { publish: undefined }), {
      outcome: runOutcome(),
      plannedActions: [],
      isBadInput: false,
    });
    assert.deepEqual(host.lines, ["Nothing is published, because publish (--publish) is none."]);
  });

  it("takes a missing token for bad input", async () => {
    host = loggingHost();
    const { outcome, isBadInput } = await run();
    assert.match(outcome.failure.error, /There is no token/);
    assert.equal(isBadInput, true);
  });

  it("removes its temporary folder, also after a failure", async () => {
    const folder = folderWith();
    const name = process.platform === "win32" ? "TEMP" : "TMPDIR";
    const usual = process.env[name];
    process.env[name] = folder;
    try {
      await run({}, { pr: 2 });
    } finally {
      if (usual === undefined) delete process.env[name];
      else process.env[name] = usual;
    }
    assert.deepEqual(readdirSync(folder), []);
  });

  it("does not take the forge's refusal for bad input", async () => {
    pull.state = "closed";
    const { outcome, isBadInput } = await run();
    assert.equal(outcome.result, "failed");
    assert.equal(isBadInput, false);
  });

  it("stops when the pull request has been merged since the run", async () => {
    pull.state = "merged";
    assert.deepEqual((await run()).outcome.notes, [
      "Nothing is published, because the spec pull request has been merged since this run.",
    ]);
  });

  it("stops when a newer run has commented", async () => {
    world.server.addComment(pull, "bot", NEWER_COMMENT);
    assert.deepEqual((await run()).outcome.notes, ["Nothing is published, because a newer run has published."]);
  });

  it("leaves the comment that a newer run writes in the meantime", async () => {
    interceptOnce(world.server, /comments$/, () => {
      world.server.addComment(pull, "bot", NEWER_COMMENT);
      return { json: [] };
    });
    await run(IDLE);
    assert.equal(pull.comments[0].body, NEWER_COMMENT);
  });

  it("asks the forge nothing when only branches are published, and passes over an idle SDK that is not listed", async () => {
    assert.equal((await run(IDLE, { publish: "branches" })).outcome.result, "notEnabled");
    assert.deepEqual(world.server.apiRequests, []);
  });

  it("comments on every pull request of a batch of merges, and labels none", async () => {
    pull.state = "merged";
    const earlier = world.server.addPull({ repo: "org/specs", base: "main", state: "merged" });
    const packages = [packageOutcome({ result: "failed", breaking: breaking(true) })];
    await run(
      { spec: claimedSpec({ isMerged: true, earlierPrs: [2] }), packages },
      { trigger: "continuousIntegration" },
    );
    for (const { comments, labels } of [pull, earlier]) {
      assert.equal(comments.length, 1);
      assert.deepEqual(labels, []);
    }
  });

  it("keeps an SDK of engsys-sdk.yml to its output folder", async () => {
    const { outcome } = await run({ sdkName: "own", packages: [deleting()] }, { allowedPaths: [] });
    assert.match(outcome.packages[0].failure.error, /not among the allowed paths/);
    assert.equal(outcome.result, "failed");
  });

  describe("as a command", () => {
    async function runCommand(outcome, more) {
      const outFolder = folderWith({ "outcome.json": runOutcome(outcome) });
      return { outFolder, ...(await sdkPublishCommand.run(optionsWith({ outFolder, ...more }), host)) };
    }

    it("gives the pull requests' URLs, and reports in the work folder under the repository's name", async () => {
      const inherited = deleting({
        packageName: "c",
        result: "warning",
        failure: { step: "build", error: "", isInherited: true },
      });
      const { outputs } = await runCommand({ packages: [deleting(), deleting({ packageName: "b" }), inherited] });
      assert.equal(
        outputs.pullRequestUrls,
        [2, 3].map((number) => `${world.server.url}/org/sdk/pull/${number}`).join(","),
      );
      assert.equal(outputs.reportPath, join(host.cwd, "sdk-work/sdk_tmp/execution-report.json"));
      assert.equal(readJson(outputs.reportPath).packages[0].branch, "sdkAutomation/1/a");
    });

    // An SDK that is not listed fails early, and the comment is then the only action.
    const dryRun = (more) => runCommand({ sdkName: "unlisted" }, { publish: undefined, dryRun: true, ...more });

    it("prints a dry run's actions, and writes no report", async () => {
      const { print, outputs, outFolder } = await dryRun();
      assert.match(print(String), /^Would comment on \S+\.\n\w/);
      assert.equal(outputs.reportPath, join(outFolder, "execution-report.json"));
      assert.equal(existsSync(outputs.reportPath), false);
      assert.doesNotMatch(host.lines.join(), /Would/);
    });

    it("logs those actions when it prints JSON", async () => {
      const { print } = await dryRun({ format: "json" });
      assert.equal(JSON.parse(print()).executionResult, "failed");
      assert.match(host.lines.at(-1), /^Would comment on \S+\.$/);
    });

    /** Publishes a folder for another pull request, so that the refusal shows what the command took this one to be. */
    async function publishWithState(spec, inputs) {
      const cwd = folderWith({
        "sdk-work/state.json": { formatVersion: 1, spec },
        "sdk-work/out/outcome.json": runOutcome({ spec: claimedSpec({ repo: "other/specs", pr: 9 }) }),
      });
      const { outputs } = await sdkPublishCommand.run({ publish: "branches", gitUrl, ...inputs }, { ...host, cwd });
      return readJson(outputs.reportPath).error;
    }
    const remembered = {
      "an open pull request": [{ repo: "org/specs", pr: 5 }, {}, /this is open pull request 5 of org\/specs/],
      "a merge, but not its number": [
        { repo: "org/specs", pr: 5, isMerged: true },
        {},
        /this is merged pull request 9 of/,
      ],
      "nothing over an input": [
        { repo: "org/specs", pr: 5 },
        { specRepo: "x/y", pr: 6 },
        /this is open pull request 6 of x\/y/,
      ],
      "no repository without an owner": [{ repo: "specs", pr: 5 }, {}, /The spec repository is not known/],
      "nothing for a separate out/ folder": [
        { repo: "org/specs", pr: 5 },
        { outFolder: "sdk-work/out" },
        /repository is not known/,
      ],
    };
    for (const [name, [spec, inputs, message]] of Object.entries(remembered))
      it(`remembers from init ${name}`, async () => assert.match(await publishWithState(spec, inputs), message));
  });

  it("pushes nothing for an SDK that is held back", async () => {
    await run({ spec: claimedSpec({ heldBack: "this change adds it" }), packages: [deleting()] });
    assert.ok(host.lines.includes("No branch is pushed until the merge, because this change adds it."));
    assert.equal(git(join(gitUrl, "org/sdk.git"), "branch", "--list", "*/1/a"), "");
  });

  describe("by hand", () => {
    const release = async (sdkName, commit = git(specFolder, "rev-parse", "HEAD")) => {
      const spec = claimedSpec({ pr: undefined, isMerged: true, commit });
      return (await run({ sdkName, spec }, { pr: undefined, trigger: "manual" })).outcome.failure?.error;
    };
    const REFUSAL = /^Nothing is published: a manual run releases only an SDK of engsys-sdk\.yml, from the default/;

    it("releases an SDK of engsys-sdk.yml from the default branch's last commit", async () =>
      assert.equal(await release("own"), undefined));
    it("refuses another commit", async () => assert.match(await release("own", COMMIT), REFUSAL));
    it("refuses another kind of SDK", async () => assert.match(await release("kit"), REFUSAL));
  });
});
