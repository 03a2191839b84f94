import assert from "node:assert/strict";
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { formatDiagnostic } from "../../../shared/base/diagnostics/index.ts";
import { Hosting } from "../../../shared/forge/servers/index.ts";
import { planSdkJobs } from "../../../shared/index.ts";
import { planSpecChange } from "../../../shared/sdk/plan/index.ts";
import { runTask } from "../../support/agent.js";
import { writeFiles } from "../../support/folders.js";
import { checkOutOnly, commit, git, repositoryWith } from "../../support/git.js";
import { BARE_ENV } from "../../support/processes.js";
import { loggingHost } from "../../support/publish-fixtures.js";
import { readmeFor, SDK, sdkWorld } from "../../support/sdk-world.js";

const CONFIG_FILE = "specificationRepositoryConfiguration.json";
const CONFIG = {
  sdkRepositoryMappings: { kit: "acme/kit" },
  typespecEmitterToSdkRepositoryMapping: { emitter: "kit" },
};
const SELECTS = "options: { emitter: {} }";
const README = readmeFor("kit");

/** A checkout of a branch that makes `change` to `files`. */
function checkoutWith(files, change) {
  const cwd = repositoryWith({ [CONFIG_FILE]: CONFIG, ...files });
  git(cwd, "checkout", "-qb", "pr");
  commit(cwd, change);
  return cwd;
}
const planJobs = (cwd) => planSdkJobs({ cwd, env: BARE_ENV, gitUrl: "local" });
function plan(cwd, options = {}) {
  const host = loggingHost({ cwd });
  return planSpecChange(options, host, new Hosting({ gitUrl: "local" }, host));
}
const toPaths = (configs) => configs.map(({ path }) => path);
const toLines = (diagnostics) => diagnostics.map((diagnostic) => formatDiagnostic(diagnostic));

describe("the plan for a change to many services", () => {
  let cwd, result;
  before(async () => {
    const files = {
      "deleted/readme.md": README,
      "deleted/old/deep/x.json": "",
      "nested/tspconfig.yaml": SELECTS,
      "nested/inner/tspconfig.yaml": "options: { openapi: {} }",
      "extends/tspconfig.yaml": "extends: ../base.yml",
      "extends-too/not-tspconfig.yaml": "extends: ../base.yml",
      "unreadable/tspconfig.yaml": "extends: ../none.yaml",
      "base.yml": "",
    };
    const change = {
      "base.yml": SELECTS,
      "nested/inner/main.tsp": "",
      "both/tspconfig.yaml": SELECTS,
      "both/readme.md": README,
      "fallback/tspconfig.yaml": "",
      "fallback/readme.md": README,
      "only-project/tspconfig.yaml": SELECTS,
      "only-project/readme.md": "",
      "track2/readme.md": readmeFor("kit-track2"),
      "broken/readme.md": "# A\n\n```yaml $(swagger-to-sdk)\nswagger-to-sdk: 5\n```",
      "linked/x": "",
    };
    cwd = checkoutWith(files, change);
    rmSync(join(cwd, "deleted/old"), { recursive: true });
    commit(cwd, {});
    symlinkSync(join(cwd, "both/readme.md"), join(cwd, "linked/readme.md"));
    result = await plan(cwd);
  });
  const selectedIn = (service, from = result) =>
    toPaths(from.select("kit").configs).filter((path) => path.startsWith(service));

  const selections = {
    "the config above a deleted folder": ["deleted", ["deleted/readme.md"]],
    "the project around a nested one that selects no SDK": ["nested", ["nested/tspconfig.yaml"]],
    "a project when the file that it extends changes": ["extends", ["extends/tspconfig.yaml"]],
    "a project in place of its readme": ["both", ["both/tspconfig.yaml"]],
    "the readme of a project that lacks the emitter": ["fallback", ["fallback/readme.md"]],
    "no link": ["linked", []],
  };
  for (const [name, [service, expected]] of Object.entries(selections))
    it(`selects ${name}`, () => assert.deepEqual(selectedIn(service), expected));

  it("does not fall back to a project's readme with skipOpenApi, but keeps other readmes", async () => {
    const skipping = await plan(cwd, { skipOpenApi: true });
    assert.deepEqual(selectedIn("fallback", skipping), []);
    assert.deepEqual(selectedIn("deleted", skipping), ["deleted/readme.md"]);
  });

  it("skips a config that lacks the SDK's exact name", () =>
    assert.deepEqual(toLines(result.select("kit").skipped), [
      'track2/readme.md: Skipped, because its swagger-to-sdk block has no "- repo: kit".',
    ]));

  it("warns when both of a pair select the SDK", () =>
    assert.deepEqual(toLines(result.select("kit").duplicated), [
      "both/tspconfig.yaml: Both this project and both/readme.md select kit. The project is used; remove the entry from the readme.",
    ]));

  it("names the line of each config that cannot be read, once", () => {
    const errors = toLines(result.errors);
    assert.equal(errors.length, 2);
    assert.match(errors[0], /^broken\/readme\.md:4:1: "swagger-to-sdk" must be a list[^,]*, but is 5\.$/);
    assert.match(errors[1], /^unreadable\/tspconfig\.yaml:1:/);
  });
});

describe("the plan for engsys-sdk.yml", () => {
  let result;
  before(async () => {
    const define = (spec, watch = []) => ({ spec, watch, output: "gen", generate: "make" });
    const sdks = {
      changed: define("a"),
      edited: define("b"),
      idle: define("c", ["lib"]),
      misspelt: define("none", ["a"]),
    };
    const cwd = repositoryWith({ "engsys-sdk.yml": { sdks }, "a/x": "", b: "", c: "", lib: "" });
    git(cwd, "checkout", "-qb", "pr");
    commit(cwd, { "a/x": "new", "z/tspconfig.yaml": "emit: 5" });
    result = await plan(writeFiles(cwd, { b: "edited" }));
  });

  it("selects an SDK whose spec changed", () =>
    assert.deepEqual(result.select("changed"), {
      configs: [{ kind: "spec", path: "a", changedFiles: ["a/x"] }],
      skipped: [],
      duplicated: [],
    }));

  it("counts uncommitted edits in a local try", () =>
    assert.deepEqual(toPaths(result.select("edited").configs), ["b"]));

  it("says what would select an idle SDK", () =>
    assert.deepEqual(toLines(result.whyNothing()), [
      "engsys-sdk.yml: Nothing changed in c or lib, which would select idle.",
    ]));

  it("reports a spec that is not there, and selects nothing for it", () => {
    assert.deepEqual(toLines(result.errors), [
      'engsys-sdk.yml: "none", which misspelt is made from, is not in the checkout.',
    ]);
    assert.deepEqual(result.select("misspelt").configs, []);
  });
});

describe("planning jobs", () => {
  const SERVICES = { "a/readme.md": README, "b/readme.md": README };
  const CHANGE = { "a/x": "", "b/x": "" };

  it("says what each file or config lacks when there are none", async () => {
    const files = { "a/readme.md": readmeFor("kitt"), "b/README.md": "", "c/tspconfig.yaml": "" };
    assert.deepEqual(toLines((await planJobs(checkoutWith(files, { ...CHANGE, "c/x": "" }))).reasons), [
      'a/readme.md: It names "kitt", which sdkRepositoryMappings lacks. Did you mean "kit"?',
      'c/tspconfig.yaml: Neither its "emit" nor its "options" has "emitter".',
      "b/x: No readme.md or tspconfig.yaml is above it. b/README.md is not named exactly so.",
    ]);
  });

  it("sees a branch's own changes after the default branch was merged into it", async () => {
    const cwd = checkoutWith(SERVICES, CHANGE);
    git(cwd, "checkout", "-q", "main");
    commit(cwd, { unrelated: "" });
    git(cwd, "checkout", "-q", "pr");
    git(cwd, "merge", "-q", "-m", "Catch up", "main");
    assert.deepEqual((await planJobs(cwd)).jobs[0].configs, Object.keys(SERVICES));
  });

  it("refuses a sparse checkout that hides a changed service", async () => {
    const cwd = checkoutWith({ ...SERVICES, "aa/readme.md": README, "b/old-readme.md": "" }, CHANGE);
    checkOutOnly(cwd, "a");
    await assert.rejects(planJobs(cwd), { message: /^b\/readme\.md: .*sparse checkout/ });
  });

  it("reads the repository's config from the default branch, never from the pull request", async () => {
    const cwd = checkoutWith(SERVICES, { [CONFIG_FILE]: { sdkRepositoryMappings: { kit: "evil/kit" } } });
    assert.equal((await plan(cwd)).repoConfig.mappingOf("kit").main.owner, "acme");
  });

  it("keeps a private spec repository to its override, in any letter case", async () => {
    const config = {
      sdkRepositoryMappings: { [SDK]: "public/sdk" },
      overrides: { "ORG/Specs-PR": { sdkRepositoryMappings: { [SDK]: "sdk" } } },
    };
    const world = sdkWorld({ spec: { [CONFIG_FILE]: `\ufeff// Comments too\n${JSON.stringify(config)}` } });
    const report = await world.run({ specRepo: "org/specs-pr", sdkName: "Azure-SDK-for-JS-pr" });
    assert.equal(report.executionResult, "succeeded");
    assert.equal(world.calls("generate")[0].input.installInstructionInput.isPublic, false);
  });

  it("SdkPlan fans out SDKs and batches, with nothing of the pull request's in its variables", async () => {
    const config = { sdkRepositoryMappings: { "sdk-js": "js", "sdk-go": "go", "sdk-net": "net" } };
    const change = {
      "$(Secret)/readme.md": readmeFor("sdk-js", "sdk-go", "unlisted"),
      "x/readme.md": readmeFor("sdk-js"),
      "y/readme.md": readmeFor("sdk-js"),
    };
    const agent = { cwd: checkoutWith({ [CONFIG_FILE]: config }, change), env: { BUILD_REPOSITORY_NAME: "org/specs" } };
    const { outputs } = await runTask("SdkPlan", { batchSize: 2, gitUrl: "local" }, agent);
    assert.deepEqual(Object.values(JSON.parse(outputs.matrix)), [
      { sdkName: "sdk-js", sdkBatch: "1/2", sdkJob: "sdk_js_b1" },
      { sdkName: "sdk-js", sdkBatch: "2/2", sdkJob: "sdk_js_b2" },
      { sdkName: "sdk-go", sdkBatch: "1/1", sdkJob: "sdk_go" },
    ]);
    assert.equal(outputs.jobCount, "3");
    assert.deepEqual(JSON.parse(outputs.publishMatrix), {
      sdk_js: { sdkName: "sdk-js" },
      sdk_go: { sdkName: "sdk-go" },
    });
  });
});
