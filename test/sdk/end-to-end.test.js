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

const STEPS = ["init", "generate", "build", "changelog", "install-instructions"];
const TASKS = ["SdkInit", "SdkGenerate", "SdkBuild", "SdkChangelog", "SdkInstallInstructions"];

async function runTasks(world, env, tasks = TASKS) {
  const options = { cwd: world.spec, temp: folderWith(), env: { BUILD_REPOSITORY_NAME: "org/specs", ...env } };
  const runs = [];
  for (const task of tasks)
    runs.push(
      await runTask(task, task === "SdkInit" ? { sdkName: SDK, gitUrl: join(world.root, "remotes") } : {}, options),
    );
  return runs;
}

describe("the SDK tasks from the VSIX", () => {
  describe("in a good run", () => {
    let runs;
    before(async () => (runs = await runTasks(sdkWorld())));

    it("each succeed in a process of their own", () =>
      assert.deepEqual(
        runs.map(({ result }) => result),
        Array(5).fill("Succeeded"),
      ));

    it("set their outputs", () => {
      const { reportPath, ...outputs } = runs[4].outputs;
      assert.deepEqual(outputs, { result: "succeeded", packages: "@x/a,@x/b", hasBreakingChange: "true" });
      assert.equal(readJson(reportPath).executionResult, "succeeded");
    });
  });

  describe("with a package that fails to build", () => {
    let runs;
    before(async () => {
      const build = ({ args }) => {
        if (args[0] !== "sdk/a") return;
        console.error("fatal: no compiler");
        process.exit(2);
      };
      runs = await runTasks(sdkWorld({ scripts: { build } }), {
        BUILD_REASON: "PullRequest",
        SYSTEM_PULLREQUEST_PULLREQUESTNUMBER: "9",
        SYSTEM_PULLREQUEST_TARGETBRANCH: "main",
      });
    });

    it("never go back to green", () =>
      assert.deepEqual(
        runs.map(({ result }) => result),
        ["Succeeded", "Succeeded", "Failed", "Failed", "Failed"],
      ));

    it("go on with the other package, and summarize both", () =>
      assert.match(
        runs[4].summary,
        /\| @x\/a \| 2\.0\.0 \| failed \| {2}\| yes \| build \| buildScript exited with code 2\. It said: fatal: no compiler \|\n\| @x\/b \| 2\.0\.0 \| succeeded/,
      ));

    it("say how to repeat the run", () =>
      assert.match(
        runs[4].summary,
        /engsys sdk run --sdk azure-sdk-for-js --base \w{40} --spec-repo org\/specs --pr 9/,
      ));
  });

  describe("with a script whose text is dangerous", () => {
    let generateRun;
    before(async () => {
      const generate = ({ output, write }) => {
        console.error("x\r##vso[task.setvariable variable=evil;isOutput=true]1");
        write("sdk/contoso/x", "");
        const changelog = { content: "by contoso" };
        output({ packages: [{ packageName: "$(System.AccessToken)", path: ["sdk/contoso"], changelog }] });
      };
      [, generateRun] = await runTasks(
        sdkWorld({ scripts: { generate } }),
        { SECRET_USER: "contoso" },
        TASKS.slice(0, 2),
      );
    });

    it("keep it from acting as a logging command", () => {
      assert.equal(generateRun.result, "SucceededWithIssues");
      assert.equal(generateRun.outputs.evil, undefined);
    });

    it("keep it from acting as a macro", () => assert.equal(generateRun.outputs.packages, "$_(System.AccessToken)"));

    it("mask a secret in its prose, but not in its paths", () => {
      const [{ serviceName, changelog }] = readJson(generateRun.outputs.reportPath).packages;
      assert.equal(changelog, "by ***");
      assert.equal(serviceName, "contoso");
    });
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

  it("names init when nothing has run", async () =>
    assert.match((await step(sdkWorld(), "build")).stderr, /Run SdkInit \(engsys sdk init\)/));

  describe("after init", () => {
    let world;
    before(() => {
      world = sdkWorld();
      return step(world, "init");
    });

    for (const name of ["changelog", "publish"]) {
      it(`refuses ${name} as bad input, naming the step that is missing`, async () => {
        const { code, stderr } = await step(world, name);
        assert.equal(code, 2);
        assert.match(stderr, /The step generate has not finished/);
      });
    }
  });

  it("refuses a newer release's state", async () => {
    const cwd = folderWith({ "sdk-work/state.json": { formatVersion: 2 } });
    assert.match((await engsys(["sdk", "generate"], { cwd })).stderr, /format version 2.*Update/);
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
  for (const [victim, signal] of [...STEPS.map((name) => [name, "SIGKILL"]), ["build", "SIGINT"]]) {
    it(`runs ${victim} again after ${signal}, as if for the first time${victim === "generate" ? "" : " @slow"}`, async () => {
      const world = sdkWorld({ scripts });
      for (const name of STEPS) {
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

  it("exits with 1 when a script fails", async () => {
    const world = sdkWorld({ scripts: { init: () => process.exit(3) } });
    assert.equal((await step(world, "init")).code, 1);
  });

  it("stays under 150 MB while a script prints 1 GB @slow", async function () {
    if (!existsSync("/proc/self/status")) this.skip();
    const run = ({ fs, output, generate }) => {
      const lines = `${"x".repeat(99)}\n`.repeat(1e4);
      const endless = "y".repeat(1e6);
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
    const [code] = await once(child, "close");
    assert.equal(code, 0);
    assert.ok(printed > 1e9, `only ${printed} bytes were passed on`);
    const megabytes = (Number(/VmHWM:\s*(\d+)/.exec(read(world.root, "peak"))[1]) * 1024) / 1e6;
    assert.ok(megabytes < 150, `${megabytes} MB`);
  });
});
