import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runTask } from "../support/agent.js";
import { folderWith, read, readJson, writeFiles } from "../support/folders.js";
import { BARE_ENV, engsys, ENGSYS, hasEnded } from "../support/processes.js";
import { SDK, sdkWorld, states } from "../support/sdk-world.js";

const STEPS = {
  init: "init",
  generate: "generate",
  build: "build",
  changelog: "changelog",
  "install-instructions": "installInstruction",
};
const TASKS = ["SdkInit", "SdkGenerate", "SdkBuild", "SdkChangelog", "SdkInstallInstructions"];

async function runTasks(world, env) {
  const options = { cwd: world.spec, temp: folderWith(), env: { BUILD_REPOSITORY_NAME: "org/specs", ...env } };
  const runs = [];
  for (const task of TASKS)
    runs.push(
      await runTask(task, task === "SdkInit" ? { sdkName: SDK, gitUrl: join(world.root, "remotes") } : {}, options),
    );
  return runs;
}

describe("the SDK tasks from the VSIX", () => {
  it("run one process each, and set their outputs", async () => {
    const runs = await runTasks(sdkWorld());
    assert.deepEqual(
      runs.map(({ result }) => result),
      Array(5).fill("Succeeded"),
    );
    const { reportPath, ...outputs } = runs[4].outputs;
    assert.deepEqual(
      [outputs, readJson(reportPath).executionResult],
      [{ result: "succeeded", packages: "@x/a,@x/b", hasBreakingChange: "true" }, "succeeded"],
    );
  });

  it("go on past a failed package, never back to green, and say how to repeat the run", async () => {
    const build = ({ args }) => args[0] === "sdk/a" && (console.error("fatal: no compiler"), process.exit(2));
    const runs = await runTasks(sdkWorld({ scripts: { build } }), {
      BUILD_REASON: "PullRequest",
      SYSTEM_PULLREQUEST_PULLREQUESTNUMBER: "9",
      SYSTEM_PULLREQUEST_TARGETBRANCH: "main",
    });
    assert.deepEqual(
      runs.map(({ result }) => result),
      ["Succeeded", "Succeeded", "Failed", "Failed", "Failed"],
    );
    assert.match(
      runs[4].summary,
      /\| @x\/a \| 2\.0\.0 \| failed \| {2}\| yes \| build \| buildScript exited with code 2\. It said: fatal: no compiler \|\n\| @x\/b \| 2\.0\.0 \| succeeded/,
    );
    assert.match(runs[4].summary, /engsys sdk run --sdk azure-sdk-for-js --base \w{40} --spec-repo org\/specs --pr 9/);
  });

  it("keep a script's text from acting as a command or a macro", async () => {
    const generate = ({ output, write }) => {
      console.error("x\r##vso[task.setvariable variable=evil;isOutput=true]1");
      write("x", "");
      output({ packages: [{ packageName: "$(System.AccessToken)", path: ["x"] }] });
    };
    const [, run] = await runTasks(sdkWorld({ scripts: { generate } }));
    assert.deepEqual(
      [run.result, run.outputs.evil, run.outputs.packages],
      ["SucceededWithIssues", undefined, "$_(System.AccessToken)"],
    );
  });

  it("mask a secret in a script's prose, but not in its paths", async () => {
    const generate = ({ output, write }) => (
      write("sdk/contoso/x", ""),
      output({ packages: [{ packageName: "p", path: ["sdk/contoso"], changelog: { content: "by contoso" } }] })
    );
    const { outputs } = (await runTasks(sdkWorld({ scripts: { generate } }), { SECRET_USER: "contoso" })).at(-1);
    const [{ serviceName, changelog }] = readJson(outputs.reportPath).packages;
    assert.deepEqual([serviceName, changelog], ["contoso", "by ***"]);
  });

  it("succeed with notEnabled when there is no work", async () => {
    const runs = await runTasks(sdkWorld({ change: { "other.txt": "" } }));
    assert.deepEqual(
      runs.map(({ result, outputs }) => `${result} ${outputs.result}`),
      Array(5).fill("Succeeded notEnabled"),
    );
  });
});

describe("engsys sdk", () => {
  const step = (world, name, ...more) => engsys(["sdk", name, ...world.flags, ...more], { cwd: world.root });

  it("names the step that is missing, and refuses a newer release's state", async () => {
    const world = sdkWorld();
    assert.match((await step(world, "build")).stderr, /Run SdkInit \(engsys sdk init\)/);
    await step(world, "init");
    for (const name of ["changelog", "publish"]) {
      const { code, stderr } = await step(world, name);
      assert.deepEqual([code, /The step generate has not finished/.test(stderr)], [2, true]);
    }
    writeFiles(world.work, { "state.json": { formatVersion: 2 } });
    assert.match((await step(world, "generate")).stderr, /format version 2.*Update/);
  });

  // Each script leaves a mark, and hangs after doing so while a file tells it to.
  const script = (rest) => `(tools) => {
    const { fs } = tools, signal = process.env.TMPDIR + "/../hang";
    fs.appendFileSync("sdk/a/marks", "x");
    if (fs.existsSync(signal)) { fs.writeFileSync(signal, String(process.pid)); setInterval(() => {}, 1000); } else { ${rest} }
  }`;
  const scripts = {
    init: { run: script("") },
    build: { run: script("") },
    changelog: { run: script("") },
    generate: { run: script("tools.output({ packages: tools.generate() })") },
    installInstruction: { run: script('tools.output({ full: "" })') },
  };
  for (const [victim, signal] of [...Object.keys(STEPS).map((name) => [name, "SIGKILL"]), ["build", "SIGINT"]]) {
    it(`runs ${victim} again after ${signal}, as if for the first time${victim === "generate" ? "" : " @slow"}`, async () => {
      const world = sdkWorld({ scripts });
      for (const name of Object.keys(STEPS)) {
        if (name === victim) {
          const hang = join(writeFiles(world.work, { hang: "" }), "hang");
          const running = step(world, name);
          while (read(hang) === "" && running.child.exitCode === null) await sleep(20);
          running.child.kill(signal);
          await running;
          assert.ok(await hasEnded(read(hang)), "the script outlived its step");
          assert.notEqual(readJson(world.work, "out/execution-report.json").executionResult, "succeeded");
          rmSync(hang);
        }
        assert.equal((await step(world, name)).code, 0, name);
      }
      assert.deepEqual(states(readJson(world.work, "sdk_tmp/execution-report.json")), [
        "succeeded",
        "@x/a succeeded",
        "@x/b succeeded",
      ]);
      assert.equal(read(world.work, "sdk/sdk/a/marks"), "x".repeat(8));
    });
  }

  it("forgets a failure when its step is run again, and keeps an edit made between steps", async () => {
    const world = sdkWorld({ scripts: { build: ({ fs }) => process.exit(Number(!fs.existsSync("dist/fixed"))) } });
    for (const name of ["init", "generate"]) await step(world, name);
    writeFiles(world.work, { "sdk/sdk/b/by-hand": "" });
    assert.equal((await step(world, "build")).code, 1);
    writeFiles(world.work, { "sdk/dist/fixed": "" });
    for (const name of ["build", "changelog", "install-instructions"]) assert.equal((await step(world, name)).code, 0);
    assert.deepEqual(world.changes()[1], ["sdk/b/api.txt", "sdk/b/by-hand"]);
  });

  it("stays under 150 MB while a script prints 1 GB @slow", async function () {
    if (!existsSync("/proc/self/status")) this.skip();
    const run = ({ fs, output, generate }) => {
      const [lines, endless] = [`${"x".repeat(99)}\n`.repeat(1e4), "y".repeat(1e6)];
      for (let i = 0; i < 1000; i++) fs.writeSync(1, i < 800 ? lines : endless);
      output({ packages: generate() });
    };
    const world = sdkWorld({ scripts: { generate: { run, stdout: { showInComment: true, scriptError: "ERROR" } } } });
    const probe =
      'process.on("exit", () => require("fs").writeFileSync("peak", require("fs").readFileSync("/proc/self/status")))';
    const child = spawn(
      process.execPath,
      ["--require", join(folderWith({ "p.cjs": probe }), "p.cjs"), ENGSYS, "sdk", "run", ...world.flags],
      { cwd: world.root, env: BARE_ENV },
    );
    let printed = 0;
    child.stderr.on("data", (chunk) => (printed += chunk.length));
    child.stdout.resume();
    assert.deepEqual([(await once(child, "close"))[0], printed > 1e9], [0, true]);
    const megabytes = (Number(/VmHWM:\s*(\d+)/.exec(read(world.root, "peak"))[1]) * 1024) / 1e6;
    assert.ok(megabytes < 150, `${megabytes} MB`);
  });
});
