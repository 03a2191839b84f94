import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { openSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { StepEnvironment } from "../../shared/hosts/azure-pipelines/step-environment.ts";
import { readNetwork } from "../../shared/hosts/azure-pipelines/task-lib.ts";
import { runTask } from "../support/agent.js";
import { folderWith, read, ROOT } from "../support/folders.js";
import { capture } from "../support/in-this-process.js";
import { ENGSYS, runNode } from "../support/processes.js";

const adapter = (name) => JSON.stringify(pathToFileURL(join(ROOT, "shared/hosts/azure-pipelines", name)));
const OURS = `const { StepEnvironment } = await import(${adapter("step-environment.ts")});
  process.on("unhandledRejection", () => process.exit(1));
  const step = new StepEnvironment(process.env);
  const pipeline = (await import(${adapter("pipeline.ts")})).describePipeline(process.env, step);
  const given = (name, kind) => step.inputs.given(name, { label: name, kind });
  console.log(JSON.stringify({
    text: given("configPath")[0], list: given("filters", "list"), branch: pipeline.branch, job: pipeline.jobToken,
    secrets: step.secretValues().sort(), connection: pipeline.connection("0a1b-c2"), proxy: pipeline.network().proxy,
    caFile: pipeline.network().caFile, left: Object.keys(process.env).filter((name) => /SECRET_|INPUT_|_AUTH_/.test(name) && !name.startsWith("VSTS")),
    clientCertificate: pipeline.network().clientCertificate, isRemembered: pipeline.network() === pipeline.network(),
    apiConnection: pipeline.connection("api"), unknownConnection: pipeline.connection("none"),
    hooks: ["uncaughtException", "unhandledRejection"].map((event) => process.listenerCount(event)),
  }));`;
const THEIRS = `const library = require("azure-pipelines-task-lib/task");
  console.log(JSON.stringify({
    text: library.getInput("configPath"), list: library.getDelimitedInput("filters", "\\n"), branch: library.getVariable("Build.SourceBranch"),
    job: library.getEndpointAuthorizationParameter("SYSTEMVSSCONNECTION", "AccessToken"),
    secrets: library.getVariables().filter(({ secret }) => secret).map(({ value }) => value),
  }));`;

describe("the agent's settings", () => {
  let ours, theirs;
  before(async () => {
    const temp = folderWith({ "ca.pem": "The agent's authority", "extra.pem": "An extra authority" });
    const env = {
      AGENT_TEMPDIRECTORY: temp,
      INPUT_CONFIGPATH: "a b.json",
      INPUT_FILTERS: "a=1\nb=2",
      BUILD_SOURCEBRANCH: "refs/heads/x",
      ENDPOINT_AUTH_PARAMETER_SYSTEMVSSCONNECTION_ACCESSTOKEN: "job-token",
      "ENDPOINT_URL_0a1b-c2": "https://git.example",
      "ENDPOINT_AUTH_PARAMETER_0a1b-c2_ACCESSTOKEN": "connection-token",
      AGENT_PROXYURL: "http://proxy.example",
      AGENT_PROXYUSERNAME: "me",
      AGENT_PROXYBYPASSLIST: '["inside"]',
      SECRET_AGENT_PROXYPASSWORD: "proxy-password",
      VSTS_SECRET_VARIABLES: '["agent.proxypassword"]',
      AGENT_CAINFO: join(temp, "ca.pem"),
      NODE_EXTRA_CA_CERTS: join(temp, "extra.pem"),
      AGENT_CLIENTCERT: "client.pem",
      AGENT_CLIENTCERTKEY: "client.key",
      ENDPOINT_AUTH_PARAMETER_api_APITOKEN: "api-token",
    };
    const [{ stdout }, reference] = await Promise.all([
      runNode(["--import=tsx", "--input-type=module", "-e", OURS], { cwd: ROOT, env }),
      runNode(["--input-type=commonjs", "-e", THEIRS], { cwd: ROOT, env }),
    ]);
    theirs = JSON.parse(reference.stdout.trim().split("\n").at(-1));
    // This also fails if one of task-lib's debug lines gets through.
    ours = JSON.parse(stdout);
  });

  for (const setting of ["text", "list", "branch", "job"])
    it(`give the same ${setting} as task-lib does`, () => assert.deepEqual(ours[setting], theirs[setting]));

  it("give task-lib's secrets, and the tokens too", () =>
    assert.deepEqual(ours.secrets, ["api-token", "connection-token", "job-token", ...theirs.secrets]));
  it("give a service connection", () =>
    assert.deepEqual(ours.connection, { url: "https://git.example", token: "connection-token" }));
  it("give a connection's API token", () => assert.deepEqual(ours.apiConnection, { token: "api-token" }));
  it("give nothing for an unknown connection", () => assert.deepEqual(ours.unknownConnection, {}));
  it("give the proxy", () =>
    assert.deepEqual(ours.proxy, {
      url: "http://proxy.example",
      username: "me",
      password: "proxy-password",
      bypass: ["inside"],
    }));
  it("give the client certificate", () =>
    assert.deepEqual(ours.clientCertificate, { file: "client.pem", keyFile: "client.key" }));
  it("give the agent's authority before the extra and the usual ones", () =>
    assert.match(read(ours.caFile), /^The agent's authority\nAn extra authority\n-----BEGIN CERTIFICATE[^]*-\n$/));
  it("are read once", () => assert.equal(ours.isRemembered, true));
  it("leave no input or secret in the environment", () => assert.deepEqual(ours.left, []));
  it("leave only the crash handlers that were there before task-lib", () => assert.deepEqual(ours.hooks, [0, 1]));

  it("have no network settings on most agents", async () => {
    let network;
    await capture(() => {
      network = readNetwork(new StepEnvironment({}));
    });
    assert.deepEqual(network, {});
  });

  it("allow a sourcepath only inside the agent's folder", async () => {
    const configPath = join(folderWith({ "m.json": "{" }), "m.json");
    const { commands } = await runTask("GenerateMatrix", { configPath }, { cwd: folderWith() });
    assert.deepEqual(commands[0].properties, { type: "error" });
    assert.match(commands[0].data, /m\.json:1:2: Invalid JSON/);
  });
});

describe("a full disk on standard output", () => {
  it("is one line", function () {
    if (process.platform !== "linux") this.skip();
    const cwd = folderWith({ "m.json": { matrix: { a: 1 } } });
    const stdio = ["ignore", openSync("/dev/full", "w"), "pipe"];
    const { status, stderr } = spawnSync(process.execPath, [ENGSYS, "matrix", "--config", "m.json"], {
      cwd,
      stdio,
      encoding: "utf8",
    });
    assert.equal(stderr, "error: Cannot write the output: the disk is full.\n");
    assert.equal(status, 1);
  });
});
