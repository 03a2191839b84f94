import assert from "node:assert/strict";
import { join } from "node:path";
import { readState, runSteps, WorkFolder } from "../../../shared/sdk/steps/index.ts";
import { formatRepeatCommand } from "../../../shared/sdk/steps/init/repeat-command.ts";
import { read, readJson, writeFiles } from "../../support/folders.js";
import { git } from "../../support/git.js";
import { loggingHost, recordingSpan, runState } from "../../support/sdk-context.js";
import { numbered } from "../../support/sdk-outcome.js";
import { readmeFor, SDK, sdkWorld } from "../../support/sdk-world.js";

async function run(world, steps, options, hostSettings) {
  const host = loggingHost({ cwd: world.root, ...hostSettings });
  const spans = [];
  const result = await runSteps(steps, world.options(options), host, recordingSpan(spans));
  return { ...result, spans, logged: host.logged };
}

describe("an init that fails", () => {
  const failures = [
    ["a script's exit code", { scripts: { init: () => process.exit(1) } }, /initScript exited/, false],
    [
      "a script's invalid output",
      { scripts: { init: ({ output }) => output({ envs: { A: 1 } }) } },
      /initOutput\.json:1:\d+: /,
      false,
    ],
    [
      "a bad regex",
      { scripts: { build: { run: () => {}, stdout: { scriptError: "(" } } } },
      /swagger_to_sdk_config\.json:\d+:\d+: .*packageOptions\.buildScript\.stdout\.scriptError/,
      true,
    ],
    [
      "a missing repository",
      { mapping: { mainRepository: "org/none" } },
      /Cannot clone .*Check the name and gitUrl/,
      false,
    ],
    [
      "a config outside the repository",
      { mapping: { configFilePath: "../x" } },
      /The SDK config "\.\.\/x" must be a path inside/,
      true,
    ],
  ];
  for (const [name, settings, error, isBadInput] of failures) {
    it(`for ${name} is reported, and ends the run`, async () => {
      const result = await run(sdkWorld(settings), ["init", "generate"]);
      const report = readJson(result.reportPath);
      assert.equal(report.executionResult, "failed");
      assert.equal(report.failedStep, "init");
      assert.match(report.error, error);
      assert.equal(result.isBadInput, isBadInput);
      assert.equal(result.outcome.nextStep, undefined);
      const spans = result.spans.filter((span) => span.name.startsWith("sdk"));
      assert.deepEqual(spans, [{ name: "sdk init", attributes: { "sdk.name": SDK }, failure: report.error }]);
    });
  }

  it("because it is cancelled must be run again", async () => {
    const { outcome } = await run(sdkWorld(), ["init"], {}, { signal: AbortSignal.abort() });
    assert.equal(outcome.nextStep, "init");
  });
});

describe("an init with nothing to do", () => {
  it("is notEnabled for a language that is not configured, naming the setting", async () => {
    const world = sdkWorld();
    const { report } = await run(world, ["init", "generate"], { sdkName: "azure-sdk-for-go" });
    assert.equal(report.executionResult, "notEnabled");
    assert.deepEqual(world.calls(), []);
    assert.match(read(report.filteredLogPath), /readme\.md: .*has no "- repo: azure-sdk-for-go"/);
  });

  it("gives 20 reasons why the changed files select nothing", async () => {
    const change = Object.fromEntries(numbered("specification/s", 21).map((folder) => [`${folder}/api.json`, ""]));
    const { outcome } = await run(sdkWorld({ change }), ["init"]);
    assert.equal(outcome.notes[0], "No changed file belongs to a config that selects this SDK.");
    assert.equal(outcome.notes.length, 21);
    assert.match(outcome.notes[1], /specification\/s1\b/);
  });
});

describe("an init of an uncommitted project that duplicates a readme", () => {
  let result;
  before(async () => {
    const project = "specification/a/A.Management";
    const world = sdkWorld({
      change: {
        "specification/a/resource-manager/readme.md": `${readmeFor(SDK)}\n`,
        [`${project}/tspconfig.yaml`]: { options: { "@azure-tools/typespec-ts": {} } },
        [`${project}/main.tsp`]: "",
      },
    });
    writeFiles(world.spec, { [`${project}/main.tsp`]: "edited" });
    result = await run(world, ["init"]);
  });

  it("warns of the duplicate", () => {
    assert.equal(result.report.isSdkConfigDuplicated, true);
    assert.match(result.outcome.notes.join(), /Both this project and .* select azure-sdk-for-js/);
  });

  it("says that it cannot be published", () =>
    assert.match(result.logged.join("\n"), /^This run cannot be published, because .*main\.tsp/m));

  it("gives no command to repeat it", () => assert.equal(result.outcome.repeatCommand, undefined));
});

describe("steps that run one at a time", () => {
  const setAside = (world) => git(join(world.work, "sdk"), "for-each-ref", "refs/engsys");

  describe("with a build that fails until it is mended", () => {
    let world, first, last;
    before(async () => {
      const build = ({ fs }) => {
        fs.cpSync("../state.json", "../state-in-build.json");
        process.exitCode = Number(!fs.existsSync("dist/fixed"));
      };
      world = sdkWorld({ scripts: { build }, change: { "specification/b/resource-manager/api.txt": "new" } });
      await run(world, ["init", "generate"]);
      writeFiles(world.work, { "sdk/sdk/b/by-hand": "" });
      first = await run(world, ["build", "changelog"]);
      writeFiles(world.work, { "sdk/dist/fixed": "", "sdk/sdk/b/too-late": "" });
      last = await run(world, ["build", "changelog", "install-instructions"]);
    });

    it("forget the failure when its step is run again", () => {
      assert.equal(first.outcome.result, "failed");
      assert.equal(last.report.executionResult, "succeeded");
    });

    it("keep an edit made between two steps, but not one made before a step is repeated", () =>
      assert.deepEqual(world.changes(), [["sdk/b/api.txt", "sdk/b/by-hand"]]));

    it("set the latter aside", () => assert.equal(setAside(world).split("\n").length, 1));

    it("store no tree for the checkout while a script may change it", () =>
      assert.equal(readJson(world.work, "state-in-build.json").worktree, undefined));

    it("fail no span of a step that went well", () =>
      assert.deepEqual(
        last.spans.filter(({ failure }) => failure),
        [],
      ));
  });

  it("forget the passes and the later steps when generate is run again", async () => {
    const world = sdkWorld();
    await run(world, ["init", "generate", "build"]);
    const { outcome } = await run(world, ["generate"]);
    assert.equal(outcome.result, "succeeded");
    assert.equal(outcome.nextStep, "build");
    assert.equal(outcome.packages.length, 2);
    assert.equal(readState(new WorkFolder(world.root, "work")).passes.length, 1);
    assert.equal(setAside(world), "");
  });
});

describe("the command that repeats a run", () => {
  const START = "git fetch origin c && git checkout c && engsys sdk run";

  it("has no base for a first commit, and no repository for one on no server", () => {
    const spec = { commit: "c", baseCommit: "4b825dc642cb6eb9a060e54bf8d69288fbee4904", repo: "specs" };
    assert.equal(formatRepeatCommand(spec, runState(), {}), `${START} --sdk ${SDK}`);
  });

  it("has every option that shapes the run, quoted for a shell", () => {
    const spec = { commit: "c", baseCommit: "b", repo: "org/specs", pr: 7, isMerged: true };
    const settings = {
      runMode: "batch",
      apiVersion: "it's",
      sdkReleaseType: "beta",
      skipBuild: true,
      compareWithBase: true,
    };
    const state = runState({ batch: { number: 1, of: 2 }, settings });
    assert.equal(
      formatRepeatCommand(spec, state, { gitUrl: "https://x.example", sdkConfigPath: "a b", skipOpenApi: true }),
      `${START} --sdk ${SDK} --base b --spec-repo org/specs --pr 7 --trigger continuousIntegration --git-url https://x.example --sdk-config 'a b' --batch 1/2 --run-mode batch --api-version 'it'\\''s' --sdk-release-type beta --skip-openapi --skip-build --compare-with-base`,
    );
  });
});
