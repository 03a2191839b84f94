import assert from "node:assert/strict";
import { libraryHost } from "../../shared/base/command/index.ts";
import { sdkPlanCommand } from "../../shared/sdk/commands/index.ts";
import { withDefaults } from "../../shared/sdk/commands/defaults.ts";
import { sdkOutcome } from "../../shared/sdk/commands/outcome.ts";
import { requireTokenForLater } from "../../shared/sdk/commands/publishable.ts";
import { folderWith } from "../support/folders.js";
import { commit, git, repositoryWith } from "../support/git.js";
import { breaking, loggingHost, packageOutcome, runOutcome } from "../support/publish-fixtures.js";
import { readmeFor } from "../support/sdk-world.js";

const CONFIG_FILE = "specificationRepositoryConfiguration.json";

describe("the SDK plan command", () => {
  const LONG = "l".repeat(98);
  const MAPPINGS = { "1st.kit": "kit", go: "go", [LONG]: "long", bad: "a/b/c" };
  function checkoutWith(change) {
    const cwd = repositoryWith({ [CONFIG_FILE]: { sdkRepositoryMappings: MAPPINGS } });
    git(cwd, "checkout", "-qb", "pr");
    commit(cwd, change);
    return cwd;
  }
  const numbered = (count, toPath, content) =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => [toPath(i + 100), content]));
  async function plan(cwd, inputs) {
    const host = loggingHost({ cwd });
    return {
      lines: host.lines,
      ...(await sdkPlanCommand.run({ specRepo: "org/specs", gitUrl: "local", ...inputs }, host)),
    };
  }

  describe("with configs to generate", () => {
    let cwd, outcome;
    before(async () => {
      cwd = checkoutWith({
        ...numbered(21, (i) => `${i}/readme.md`, readmeFor("1st.kit", LONG)),
        "go/readme.md": readmeFor("go"),
      });
      outcome = await plan(cwd, { batchSize: 20 });
    });

    it("makes legal job names of at most 100 characters", () =>
      assert.deepEqual(Object.keys(JSON.parse(outcome.outputs.matrix)), [
        "job_1st_kit_b1",
        "job_1st_kit_b2",
        "go",
        `${LONG.slice(1)}_b1`,
        `${LONG.slice(1)}_b2`,
      ]));

    it("prints the matrix, and logs nothing", () => {
      assert.deepEqual(JSON.parse(outcome.print()), JSON.parse(outcome.outputs.matrix));
      assert.deepEqual(outcome.lines, []);
      assert.equal(outcome.result, "succeeded");
    });

    it("shows a table in a pipeline", () => {
      const { log, summary } = outcome.pipelineView();
      assert.match(
        log,
        /^22 files changed, which makes 5 jobs\.\n\nSDK +Batch +Configs\n[^]*\ngo +1\/1 +go\/readme\.md\n/,
      );
      assert.doesNotMatch(log, /Why|And/);
      assert.equal(summary.title, "SDK plan");
    });

    it("plans one SDK, in one batch when that is just full, and lists 20 of its configs", async () => {
      const { print } = await plan(cwd, { sdkName: "1st.KIT", batchSize: 21, format: "text" });
      assert.match(print(), /makes 1 job\.[^]*119\/readme\.md and 1 more\n$/);
    });

    it("says what each config lacks for an SDK that none names", async () => {
      const { lines, outputs } = await plan(cwd, { sdkName: "bad" });
      assert.equal(outputs.matrix, "{}");
      assert.match(lines[0], /^File +Why it makes no job\n[^]*go\/readme\.md +Skipped, because .* "- repo: bad"\.$/);
    });
  });

  for (const [count, ending] of [
    [100, /199 .*above it\.\n$/],
    [101, /199 .*above it\.\nAnd 1 more file\.\n$/],
  ])
    it(`gives 100 reasons for ${count} files`, async () => {
      const { print, lines } = await plan(checkoutWith(numbered(count, String, "")), { format: "text" });
      assert.match(print(), ending);
      assert.deepEqual(lines, []);
    });

  it("fails for a config that cannot be read, and gives no other reason for it", async () => {
    const { result, lines } = await plan(checkoutWith({ "a/tspconfig.yaml": "emit: 5" }), { sdkName: "go" });
    assert.equal(result, "failed");
    assert.match(lines.join("\n"), /^error: "emit" must be[^\n]*$/);
  });

  it("warns when a merge may have more commits", async () => {
    const { result, lines } = await plan(checkoutWith({}), { trigger: "continuousIntegration" });
    assert.equal(result, "warning");
    assert.match(lines[0], /^warning: This run may stand for several commits/);
  });

  it("refuses a bad mapping once its SDK has a job", () =>
    assert.rejects(plan(checkoutWith({ "a/readme.md": readmeFor("bad") })), /"a\/b\/c" is not a repository/));
});

describe("the defaults of a repository that has only engsys-sdk.yml", () => {
  const sdks = (...names) => ({
    "engsys-sdk.yml": {
      sdks: Object.fromEntries(names.map((name) => [name, { spec: "api", output: name, generate: "make" }])),
    },
  });
  const LOCAL = { gitUrl: "local" };
  const fill = (cwd, options = LOCAL, pipeline = undefined) => withDefaults(options, loggingHost({ cwd, pipeline }));

  it("name its one SDK", async () => {
    const cwd = folderWith(sdks("kit"));
    assert.deepEqual(await fill(cwd), { ...LOCAL, sdkName: "kit", specFolder: cwd });
  });

  it("name none of two", async () => assert.equal((await fill(folderWith(sdks("a", "b")))).sdkName, undefined));

  it("keep the name that is given", async () =>
    assert.equal((await fill(folderWith(sdks("kit")), { ...LOCAL, sdkName: "given" })).sdkName, "given"));

  it("do not apply in a pipeline", async () => assert.deepEqual(await fill(folderWith(sdks("kit")), LOCAL, {}), LOCAL));

  it("do not apply beside the other config", async () =>
    assert.deepEqual(await fill(folderWith({ ...sdks("kit"), [CONFIG_FILE]: {} })), LOCAL));

  it("ask for the server of an origin that is not known, unless it is given", async () => {
    const cwd = repositoryWith(sdks("kit"));
    // The origin is only read from the config.
    git(cwd, "remote", "add", "origin", "https://git.example/org/specs");
    await assert.rejects(fill(cwd, {}), /Name its server with gitUrl/);
    assert.equal((await fill(cwd, { apiUrl: "given" })).apiUrl, "given");
  });
});

describe("the outcome of an SDK step", () => {
  const show = (more, format) =>
    sdkOutcome({ outcome: runOutcome(more), report: { a: 1 }, reportPath: "path" }, format);

  it("sets the outputs", () => {
    const packages = [packageOutcome(), packageOutcome({ packageName: "b", breaking: breaking(true) })];
    assert.deepEqual(show({ packages }).outputs, {
      result: "succeeded",
      packages: "a,b",
      hasBreakingChange: "true",
      reportPath: "path",
    });
  });

  it("succeeds when there was nothing to do", () => assert.equal(show({ result: "notEnabled" }).result, "succeeded"));
  it("prints the report as JSON", () => assert.deepEqual(JSON.parse(show({}, "json").print()), { a: 1 }));

  const titles = {
    "at the end": [{}, "kit"],
    "for a batch": [{ batch: { number: 1, of: 2 } }, "kit (batch 1)"],
    "after a failure": [{ nextStep: "build", result: "failed" }, "kit"],
    "while the run goes well": [{ nextStep: "build" }, undefined],
  };
  for (const [name, [more, title]] of Object.entries(titles))
    it(`has ${title ? "a" : "no"} summary ${name}`, () =>
      assert.equal(show(more).pipelineView().summary?.title, title));
});

describe("the token that a later step will publish with", () => {
  const check = (options, isRelease) => () =>
    requireTokenForLater({ publish: "pull-requests", ...options }, libraryHost({ env: {} }), isRelease);

  it("is required for a pull request", () => assert.throws(check({ pr: 1 }), /GITHUB_TOKEN/));
  it("is required after a merge", () => assert.throws(check({ trigger: "continuousIntegration" }), /GITHUB_TOKEN/));
  it("is required for a release by hand", () => assert.throws(check({}, true), /GITHUB_TOKEN/));
  it("is not required of a run that will not be published", () => assert.doesNotThrow(check({})));
  it("is not required for branches alone", () => assert.doesNotThrow(check({ pr: 1, publish: "branches" })));
});
