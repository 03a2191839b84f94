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
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

describe("a pipeline of SDK tasks from the VSIX", () => {
  for (const kind of ["github", "azure-repos"]) {
    it(`publishes to ${kind} from a job of its own, in one trace, with the token nowhere to be found${kind === "github" ? "" : " @slow"}`, async () => {
      const world = await publishingWorld(kind, { scripts: { build: () => console.log(process.env) } });
      const exports = [];
      const collector = await serve(({ bytes }) => (exports.push(String(bytes)), { json: {} }));
      try {
        // A server that repeats the token back must not get it into a log either.
        let echoes = 0;
        world.server.intercept = (request, carryOut) =>
          /labels/.test(request.url.pathname) && ++echoes
            ? { status: 400, json: { message: `Bad ${TOKEN} ${basic(TOKEN)}` } }
            : carryOut();
        const env = {
          OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
          BUILD_BUILDID: "77",
          BUILD_REASON: "PullRequest",
          SYSTEM_PULLREQUEST_TARGETBRANCH: "main",
          ...(kind === "github"
            ? {
                BUILD_REPOSITORY_PROVIDER: "GitHubEnterprise",
                BUILD_REPOSITORY_NAME: "org/specs",
                BUILD_REPOSITORY_URI: `${world.server.url}/org/specs`,
                SYSTEM_PULLREQUEST_PULLREQUESTNUMBER: "1",
                SYSTEM_PULLREQUEST_PULLREQUESTID: "999",
                "ENDPOINT_AUTH_PARAMETER_c-1_ACCESSTOKEN": TOKEN,
              }
            : {
                BUILD_REPOSITORY_PROVIDER: "TfsGit",
                BUILD_REPOSITORY_NAME: "specs",
                SYSTEM_TEAMPROJECT: "org",
                SYSTEM_COLLECTIONURI: `${world.server.url}/`,
                SYSTEM_PULLREQUEST_PULLREQUESTID: "1",
                ENDPOINT_AUTH_PARAMETER_SYSTEMVSSCONNECTION_ACCESSTOKEN: TOKEN,
              }),
        };
        const inputs = { sdkName: SDK, ...(kind === "github" && { githubConnection: "c-1" }) };
        const [first, second] = [folderWith(), folderWith()];
        const runs = [];
        for (const task of ["SdkPlan", "SdkInit", "SdkGenerate", "SdkBuild", "SdkChangelog", "SdkInstallInstructions"])
          runs.push(await runTask(task, inputs, { cwd: world.spec, temp: first, env }));
        assert.deepEqual(
          runs.map(({ result }) => result),
          Array(6).fill("Succeeded"),
        );
        cpSync(join(first, "sdk-work/out"), join(second, "sdk-work/out"), { recursive: true });
        const published = await runTask("SdkPublish", inputs, { cwd: folderWith(), temp: second, env });
        assert.deepEqual(
          [published.outputs.pullRequestUrls.split(",").length, world.specPull.comments.length, echoes],
          [2, 1, 1],
        );
        assert.match(published.errors.join(), /Bad \*\*\* \*\*\*/);

        const spans = exports.flatMap((text) =>
          JSON.parse(text).resourceSpans.flatMap(({ scopeSpans }) => scopeSpans.flatMap((scope) => scope.spans)),
        );
        const names = spans.map(({ name }) => name);
        assert.equal(new Set(spans.map(({ traceId }) => traceId)).size, 1);
        assert.deepEqual(
          ["sdk plan", "sdk init", "sdk build", "sdk publish", "package @x/a", "script buildScript"].filter(
            (name) => !names.includes(name),
          ),
          [],
        );
        assert.equal(names.filter((name) => /^[A-Z]+$/.test(name)).length, world.server.apiRequests.length + echoes);
        const script = spans.find(({ name }) => name === "script generateScript");
        assert.equal(
          JSON.parse(read(first, "sdk-work/calls.jsonl").split("\n")[0]).env.TRACEPARENT,
          `00-${script.traceId}-${script.spanId}-01`,
        );

        const files = [first, second, world.spec].flatMap(filesUnder).map((path) => readFileSync(path, "latin1"));
        const everything = [...runs, published]
          .map(({ log }) => log)
          .concat(exports, files, JSON.stringify(world.server.pulls))
          .join();
        assert.deepEqual(
          [TOKEN, basic(TOKEN), btoa(TOKEN)].filter((form) => everything.includes(form)),
          [],
        );
      } finally {
        await Promise.all([world.server.close(), collector.close()]);
      }
    });
  }
});

describe("engsys sdk publish", () => {
  it("publishes nothing by default, prints a dry run, and remembers what init was told @slow", async () => {
    const world = await publishingWorld("github");
    try {
      const options = { cwd: world.root, env: world.env };
      await engsys(["sdk", "run", ...world.flags, "--pr", "1"], options);
      const publish = (...args) =>
        engsys(["sdk", "publish", "--work", "work", "--api-url", world.apiUrl, ...args], options);
      assert.match((await publish("--dry-run")).stdout, /^Would push \w+ to sdkAutomation\/1\/@x_a of fork\/sdk\.$/m);
      assert.deepEqual([(await publish()).code, world.branches()], [0, []]);

      // The token expires after the first request, and its file then has the next one.
      writeFiles(world.root, { token: TOKEN });
      world.server.intercept = (_, carryOut) => (
        writeFiles(world.root, { token: (world.server.token = "the-next-token") }),
        carryOut()
      );
      assert.deepEqual(
        [(await publish("--publish", "pull-requests", "--token-file", "token")).code, world.sdkPulls().length],
        [0, 2],
      );
    } finally {
      await world.server.close();
    }
  });
});

describe("tracing", () => {
  it("is not loaded when it is turned off, and fails no run when the collector refuses it", async () => {
    const world = sdkWorld();
    const plan = (env) => engsys(["sdk", "plan", ...world.flags], { cwd: world.root, env });
    const gone = await serve(() => ({ status: 400 }));
    const traced = await plan({ OTEL_EXPORTER_OTLP_ENDPOINT: gone.url });
    await gone.close();
    assert.deepEqual([traced.code, /could not be exported/.test(traced.stderr)], [0, true]);
    const coverage = folderWith();
    await plan({ NODE_V8_COVERAGE: coverage, OTEL_EXPORTER_OTLP_ENDPOINT: gone.url, OTEL_TRACES_EXPORTER: "none" });
    const loaded = readdirSync(coverage)
      .flatMap((name) => JSON.parse(read(coverage, name)).result.map(({ url }) => url))
      .filter((url) => url.startsWith("file:"));
    assert.deepEqual(
      [loaded.length > 1, loaded.filter((url) => readFileSync(new URL(url), "utf8").includes("BasicTracerProvider"))],
      [true, []],
    );
  });
});
