import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { openSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runTask } from "../support/agent.js";
import { folderWith, read, ROOT } from "../support/folders.js";
import { ENGSYS, runNode } from "../support/processes.js";

const adapter = (name) => JSON.stringify(pathToFileURL(join(ROOT, "shared/hosts/azure-pipelines", name)));
const OURS = `const { StepEnvironment } = await import(${adapter("step-environment.ts")});
  const step = new StepEnvironment(process.env);
  const pipeline = (await import(${adapter("pipeline.ts")})).describePipeline(process.env, step);
  const given = (name, kind) => step.inputs.given(name, { label: name, kind });
  console.log(JSON.stringify({
    text: given("configPath")[0], list: given("filters", "list"), branch: pipeline.branch, job: pipeline.jobToken,
    secrets: step.secretValues().sort(), connection: pipeline.connection("0a1b-c2"), proxy: pipeline.network().proxy,
    caFile: pipeline.network().caFile, left: Object.keys(process.env).filter((name) => /SECRET_|INPUT_|_AUTH_/.test(name) && !name.startsWith("VSTS")),
    hooks: process.listenerCount("uncaughtException"),
  }));`;
const THEIRS = `const library = require("azure-pipelines-task-lib/task");
  console.log(JSON.stringify({
    text: library.getInput("configPath"), list: library.getDelimitedInput("filters", "\\n"), branch: library.getVariable("Build.SourceBranch"),
    job: library.getEndpointAuthorizationParameter("SYSTEMVSSCONNECTION", "AccessToken"),
    secrets: library.getVariables().filter(({ secret }) => secret).map(({ value }) => value),
  }));`;

describe("the agent's settings", () => {
  it("are read as task-lib reads them, with none of its side effects", async () => {
    const temp = folderWith({ "ca.pem": "The agent's authority" });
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
    };
    const [{ stdout }, reference] = await Promise.all([
      runNode(["--import=tsx", "--input-type=module", "-e", OURS], { cwd: ROOT, env }),
      runNode(["--input-type=commonjs", "-e", THEIRS], { cwd: ROOT, env }),
    ]);
    const { secrets, ...theirs } = JSON.parse(reference.stdout.trim().split("\n").at(-1));
    const { caFile, ...ours } = JSON.parse(stdout);
    assert.deepEqual(ours, {
      ...theirs,
      secrets: ["connection-token", "job-token", ...secrets],
      connection: { url: "https://git.example", token: "connection-token" },
      proxy: { url: "http://proxy.example", username: "me", password: "proxy-password", bypass: ["inside"] },
      left: [],
      hooks: 0,
    });
    assert.match(read(caFile), /^The agent's authority\n-----BEGIN CERTIFICATE/);
  });

  it("allow a sourcepath only inside the work folder", async () => {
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
    assert.deepEqual([status, stderr], [1, "error: Cannot write the output: the disk is full.\n"]);
  });
});
