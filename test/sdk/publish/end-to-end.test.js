import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runTask } from "../../support/agent.js";
import { folderWith, read, writeFiles } from "../../support/folders.js";
import { basic, TOKEN } from "../../support/forge-server.js";
import { serve } from "../../support/http-server.js";
import { engsys } from "../../support/processes.js";
import { publishingWorld } from "../../support/publishing.js";
import { SDK, sdkWorld } from "../../support/sdk-world.js";

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((item) => item.isFile())
    .map((item) => join(item.parentPath, item.name));

const STEP_TASKS = ["SdkPlan", "SdkInit", "SdkGenerate", "SdkBuild", "SdkChangelog", "SdkInstallInstructions"];

/** The variables of a build of spec pull request 1. */
function buildVariables(kind, serverUrl) {
  const common = { BUILD_BUILDID: "77", BUILD_REASON: "PullRequest", SYSTEM_PULLREQUEST_TARGETBRANCH: "main" };
  if (kind === "github")
    return {
      ...common,
      BUILD_REPOSITORY_PROVIDER: "GitHubEnterprise",
      BUILD_REPOSITORY_NAME: "org/specs",
      BUILD_REPOSITORY_URI: `${serverUrl}/org/specs`,
      SYSTEM_PULLREQUEST_PULLREQUESTNUMBER: "1",
      SYSTEM_PULLREQUEST_PULLREQUESTID: "999",
      "ENDPOINT_AUTH_PARAMETER_c-1_ACCESSTOKEN": TOKEN,
    };
  return {
    ...common,
    BUILD_REPOSITORY_PROVIDER: "TfsGit",
    BUILD_REPOSITORY_NAME: "specs",
    SYSTEM_TEAMPROJECT: "org",
    SYSTEM_COLLECTIONURI: `${serverUrl}/`,
    SYSTEM_PULLREQUEST_PULLREQUESTID: "1",
    ENDPOINT_AUTH_PARAMETER_SYSTEMVSSCONNECTION_ACCESSTOKEN: TOKEN,
  };
}

for (const kind of ["github", "azure-repos"]) {
  describe(`a pipeline of SDK tasks from the VSIX, on ${kind}${kind === "github" ? "" : " @slow"}`, () => {
    const exports = [];
    const runs = [];
    let world, collector, generatingJob, publishingJob, published, spans;
    let echoes = 0;

    before(async () => {
      world = await publishingWorld(kind, { scripts: { build: () => console.log(process.env) } });
      collector = await serve(({ bytes }) => {
        exports.push(String(bytes));
        return { json: {} };
      });
      // The server refuses the label, and repeats the token back.
      world.server.intercept = (request, carryOut) => {
        if (!request.url.pathname.includes("labels")) return carryOut();
        echoes++;
        return { status: 400, json: { message: `Bad ${TOKEN} ${basic(TOKEN)}` } };
      };
      const env = { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, ...buildVariables(kind, world.server.url) };
      const inputs = { sdkName: SDK, ...(kind === "github" && { githubConnection: "c-1" }) };
      generatingJob = folderWith();
      publishingJob = folderWith();
      for (const task of STEP_TASKS)
        runs.push(await runTask(task, inputs, { cwd: world.spec, temp: generatingJob, env }));
      cpSync(join(generatingJob, "sdk-work/out"), join(publishingJob, "sdk-work/out"), { recursive: true });
      published = await runTask("SdkPublish", inputs, { cwd: folderWith(), temp: publishingJob, env });
      spans = exports
        .flatMap((text) => JSON.parse(text).resourceSpans)
        .flatMap(({ scopeSpans }) => scopeSpans)
        .flatMap((scope) => scope.spans);
    });
    after(() => Promise.all([world.server.close(), collector.close()]));

    it("succeeds in every step", () =>
      assert.deepEqual(
        runs.map(({ result }) => result),
        Array(6).fill("Succeeded"),
      ));

    it("opens the pull requests from a job of its own", () =>
      assert.equal(published.outputs.pullRequestUrls.split(",").length, 2));

    it("comments though the label is refused, which it does not try again", () => {
      assert.equal(world.specPull.comments.length, 1);
      assert.equal(echoes, 1);
    });

    it("masks a token that the server repeats", () => assert.match(published.errors.join(), /Bad \*\*\* \*\*\*/));

    it("leaves the token in no log, trace, file or pull request", () => {
      const files = [generatingJob, publishingJob, world.spec]
        .flatMap(filesUnder)
        .map((path) => readFileSync(path, "latin1"));
      const logs = [...runs, published].map(({ log }) => log);
      const everything = [...logs, ...exports, ...files, JSON.stringify(world.server.pulls)].join();
      for (const form of [TOKEN, basic(TOKEN), btoa(TOKEN)]) assert.ok(!everything.includes(form), form);
    });

    it("makes one trace", () => assert.equal(new Set(spans.map(({ traceId }) => traceId)).size, 1));

    it("traces the steps, packages and scripts", () => {
      const names = spans.map(({ name }) => name);
      for (const name of ["sdk plan", "sdk init", "sdk build", "sdk publish", "package @x/a", "script buildScript"])
        assert.ok(names.includes(name), name);
    });

    it("traces every request", () =>
      assert.equal(spans.filter(({ name }) => /^[A-Z]+$/.test(name)).length, world.server.apiRequests.length + echoes));

    it("tells a script its span", () => {
      const { traceId, spanId } = spans.find(({ name }) => name === "script generateScript");
      const [firstCall] = read(generatingJob, "sdk-work/calls.jsonl").split("\n");
      assert.equal(JSON.parse(firstCall).env.TRACEPARENT, `00-${traceId}-${spanId}-01`);
    });
  });
}

describe("engsys sdk publish, after a run in the same work folder @slow", () => {
  let world;
  const run = (...args) => engsys(["sdk", ...args], { cwd: world.root, env: world.env });
  const publish = (...args) => run("publish", "--work", "work", "--api-url", world.apiUrl, ...args);
  before(async () => {
    world = await publishingWorld("github");
    await run("run", ...world.flags, "--pr", "1");
  });
  after(() => world.server.close());

  it("prints a dry run, with what init was told", async () =>
    assert.match((await publish("--dry-run")).stdout, /^Would push \w+ to sdkAutomation\/1\/@x_a of fork\/sdk\.$/m));

  it("publishes nothing by default", async () => {
    assert.equal((await publish()).code, 0);
    assert.deepEqual(world.branches(), []);
  });

  it("reads the token's file again when the token expires", async () => {
    writeFiles(world.root, { token: TOKEN });
    world.server.intercept = (_, carryOut) => {
      world.server.token = "the-next-token";
      writeFiles(world.root, { token: world.server.token });
      return carryOut();
    };
    assert.equal((await publish("--publish", "pull-requests", "--token-file", "token")).code, 0);
    assert.equal(world.sdkPulls().length, 2);
  });
});

describe("tracing", () => {
  let world, collector;
  before(async () => {
    world = sdkWorld();
    collector = await serve(() => ({ status: 400 }));
  });
  after(() => collector.close());
  const plan = (env) =>
    engsys(["sdk", "plan", ...world.flags], {
      cwd: world.root,
      env: { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, ...env },
    });

  it("fails no run when the collector refuses it", async () => {
    const { code, stderr } = await plan();
    assert.equal(code, 0);
    assert.match(stderr, /could not be exported/);
  });

  it("is not loaded when it is turned off", async () => {
    const coverage = folderWith();
    await plan({ NODE_V8_COVERAGE: coverage, OTEL_TRACES_EXPORTER: "none" });
    const loaded = readdirSync(coverage)
      .flatMap((name) => JSON.parse(read(coverage, name)).result.map(({ url }) => url))
      .filter((url) => url.startsWith("file:"));
    assert.ok(loaded.length > 1);
    assert.deepEqual(
      loaded.filter((url) => readFileSync(new URL(url), "utf8").includes("BasicTracerProvider")),
      [],
    );
  });
});
