import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { read, readJson } from "../support/folders.js";
import { git } from "../support/git.js";
import { BARE_ENV } from "../support/processes.js";
import { readmeOf, sdkWorld, states } from "../support/sdk-world.js";

const BOTH = ["succeeded", "@x/a succeeded", "@x/b succeeded"];
const onePerConfig = { advancedOptions: { generationCallMode: "one-per-config" } };

describe("SDK automation's scripts", () => {
  it("get real inputs, one init and a small environment", async () => {
    const world = sdkWorld({
      scripts: {
        init: ({ output }) => output({ envs: { TOOL: "ready", ASKED: "init wins" } }),
        build: {
          run: ({ write, args }) => write(`${args[1]}/dist/p.tgz`, args[1]),
          path: "node 'eng/build.cjs' \"two words\"",
          envs: ["ASKED", "WANTED"],
        },
        installInstruction: ({ output, input }) => output({ full: input.artifacts.join() }),
      },
      config: { artifactOptions: { artifactPathFromFileSearch: { searchRegex: "\\.tgz$" } } },
    });
    const report = await world.run({
      pr: 7,
      apiVersion: "v1",
      downloadUrlPrefix: "https://files.example/run",
      env: { ...BARE_ENV, GITHUB_TOKEN: "hidden-token", ASKED: "x", WANTED: "y" },
    });
    assert.deepEqual(states(report), BOTH);
    assert.deepEqual(
      world.calls().map(({ name }) => name),
      ["init", "generate", "build", "build", "installInstruction", "installInstruction"],
    );

    const download = {
      isPublic: true,
      downloadUrlPrefix: "https://files.example/run/",
      downloadCommandTemplate: 'curl -L "{URL}" -o {FILENAME}',
      trigger: "pullRequest",
    };
    const [generate] = world.calls("generate");
    assert.deepEqual(generate.args, ["../sdk_tmp/generateInput.json", "../sdk_tmp/generateOutput.json"]);
    assert.deepEqual(generate.input, {
      dryRun: false,
      specFolder: "../../spec",
      headSha: git(world.spec, "rev-parse", "HEAD"),
      headRef: "refs/pull/7/merge",
      repoHttpsUrl: "https://github.com/org/specs",
      trigger: "pullRequest",
      runMode: "spec-pull-request",
      apiVersion: "v1",
      installInstructionInput: download,
      changedFiles: ["a", "b"].map((name) => `specification/${name}/resource-manager/api.txt`),
      relatedReadmeMdFiles: [readmeOf("a"), readmeOf("b")],
    });
    assert.deepEqual(world.calls("installInstruction")[0].input, {
      ...download,
      downloadUrlPrefix: "https://files.example/run/@x/a/",
      packageName: "@x/a",
      artifacts: ["p.tgz"],
    });
    const [{ args, env }] = world.calls("build");
    assert.deepEqual(
      [args, env.TOOL, env.ASKED, env.WANTED, env.GITHUB_TOKEN, generate.env.WANTED],
      [["two words", "sdk/a"], "ready", "init wins", "y", undefined, undefined],
    );
    assert.deepEqual(
      [read(report.sdkArtifactFolder, "p.tgz"), report.packages[0].installInstructions, report.packages[0].serviceName],
      ["sdk/b", "p.tgz", "a"],
    );
  });

  it("start each pass from the files that init left, and build each package on its own pass's", async () => {
    const scripts = {
      init: ({ write }) => write("tools/venv", "1"),
      generate: ({ fs, generate, output }) => {
        fs.appendFileSync("shared.txt", `${fs.readFileSync("tools/venv")}${fs.readdirSync("sdk")}`);
        output({ packages: generate().map((item) => ({ ...item, path: [...item.path, "shared.txt"] })) });
      },
      changelog: ({ fs, args, write }) => (
        console.log(`${fs.readFileSync("shared.txt")} ${fs.readFileSync("sdk/a/api.txt")}`),
        write(`${args[0]}/CHANGELOG.md`, "")
      ),
    };
    const world = sdkWorld({ scripts, config: onePerConfig });
    assert.deepEqual(
      (await world.run()).packages.map(({ changelog }) => changelog),
      ["1a -gone", "1a old"],
    );
    assert.deepEqual(
      world.changes(),
      ["a", "b"].map((name) => [`sdk/${name}/CHANGELOG.md`, `sdk/${name}/api.txt`, "shared.txt"]),
    );
    assert.deepEqual(
      ["a", "b"].map((name) => read(world.work, `sdk/sdk/${name}/api.txt`)),
      ["-gone", "new"],
    );
  });

  it("stage each pass's own ignored artifacts, though a later pass overwrites or clears them", async () => {
    const generate = ({ fs, generate, output, write }) => {
      const [item] = generate();
      const artifacts = ["dist/p.tgz", `dist/${item.packageName.at(-1)}.tgz`];
      fs.rmSync("dist", { recursive: true, force: true });
      for (const path of artifacts) write(path, item.packageName);
      output({ packages: [{ ...item, artifacts }] });
    };
    const { stagedArtifactsFolder } = await sdkWorld({ scripts: { generate }, config: onePerConfig }).run();
    assert.deepEqual(
      ["a/p", "a/a", "b/p"].map((name) => read(stagedArtifactsFolder, `@x/${name}.tgz`)),
      ["@x/a", "@x/a", "@x/b"],
    );
  });

  it("cannot hide a package in a repository of its own", async () => {
    const generate = ({ generate, output, require }) => {
      output({ packages: generate() });
      for (const command of ["init -q", "-c user.name=t -c user.email=t@example.invalid commit -q --allow-empty -m x"])
        require("node:child_process").execSync(`git ${command}`, { cwd: "sdk/b" });
    };
    assert.deepEqual(states(await sdkWorld({ scripts: { generate } }).run()), [
      "failed",
      "@x/a succeeded",
      "@x/b failed",
    ]);
  });

  it("run a dry run, and then each package on its branch with its own configs", async () => {
    const generate = ({ generate, output, require }) => {
      const version = require("node:child_process").execSync("git branch --show-current").toString().trim();
      output({
        packages: generate().map((item) => ({
          ...item,
          version,
          readmeMd: item.readmeMd[0].replace("specification/", ""),
        })),
      });
    };
    const world = sdkWorld({
      scripts: { generate },
      config: { generateOptions: { preprocessDryRunGetPackageName: true } },
    });
    assert.deepEqual(
      (await world.run({ pr: 7 })).packages.map(({ version }) => version),
      ["sdkAutomation/7/@x_a", "sdkAutomation/7/@x_b"],
    );
    assert.deepEqual(
      world.calls().map(({ input }) => [input.dryRun, input.relatedReadmeMdFiles.length]),
      [
        [true, 2],
        [false, 1],
        [false, 1],
      ],
    );
  });

  it("need no output when packages are found by file search", async () => {
    const config = {
      generateOptions: { parseGenerateOutput: false },
      packageOptions: { packageFolderFromFileSearch: { searchRegex: "^api\\.txt$", packageNamePrefix: "p-" } },
    };
    const world = sdkWorld({
      scripts: { generate: ({ generate, fs }) => (generate(), fs.rmSync("sdk/c/deep/old")) },
      config,
      sdk: { "sdk/c/api.txt": "", "sdk/c/deep/old": "", "sdk/d/api.txt": "" },
    });
    assert.deepEqual(
      (await world.run()).packages.map(({ packageName }) => packageName),
      ["p-a", "p-b", "p-c"],
    );
  });

  it("default a package's name, pass its paths as given, and keep a nameless failure", async () => {
    const generate = ({ output, write }) => (
      write("lib/one/x", ""),
      output({ packages: [{ path: ["", "lib/one", "-rf"] }, { path: ["sdk/two"], result: "failed" }] })
    );
    const world = sdkWorld({ scripts: { generate, build: () => {} } });
    assert.deepEqual(states(await world.run()), ["failed", "one succeeded", "two failed"]);
    assert.deepEqual(
      world.calls("build").map(({ args }) => args),
      [["lib/one", "./-rf"]],
    );
  });

  it("skip a build script that is another tool's, or on request", async () => {
    assert.deepEqual(
      states(
        await sdkWorld({
          config: { packageOptions: { buildScript: { command: "make {packagePath}", path: "" } } },
        }).run(),
      ),
      BOTH,
    );
    assert.deepEqual(
      states(await sdkWorld({ scripts: { build: () => process.exit(1) } }).run({ skipBuild: true })),
      BOTH,
    );
  });

  it("build several packages at once, with their logs apart", async () => {
    const build = ({ fs, args, write }) => {
      console.log(`${args[0]} starts`);
      write(`dist/${args[0]}`, "");
      const timer = setInterval(
        () => fs.readdirSync("dist/sdk").length === 2 && (console.log(`${args[0]} ends`), clearInterval(timer)),
        10,
      );
    };
    const world = sdkWorld({ scripts: { build } });
    const report = await world.run({ parallel: 2, scriptTimeout: 0.5 });
    assert.deepEqual(states(report), BOTH);
    assert.match(read(report.fullLogPath), /\[Build\] sdk\/a starts\n\[Build\] sdk\/a ends\n/);
    assert.equal(readdirSync(join(world.work, "out/logs")).filter((name) => name.startsWith("build-")).length, 2);
  });
});

describe("SDK automation's results", () => {
  const forA = (body) => `({ args }) => { if (args[0] === "sdk/a") { ${body} } }`;
  const cases = [
    [
      "an error line without a break",
      { run: forA('process.stdout.write("[ERROR] bad")'), stdout: { scriptError: "^\\[ERROR\\]" } },
      "failed",
      "[ERROR] bad",
    ],
    [
      "an exit code",
      { run: forA('throw new Error("boom")') },
      "failed",
      "buildScript exited with code 1. It said: Error: boom",
    ],
    ["stderr by default", { run: forA('console.error("hm")') }, "warning"],
    ["stderr with filters of its own", { run: forA('console.error("hm")'), stderr: {} }, "succeeded"],
    ["an exit code that is a warning", { run: forA("process.exit(3)"), exitCode: { result: "warning" } }, "warning"],
    ["an exit code that is ignored", { run: forA("process.exit(3)"), exitCode: { result: "ignore" } }, "succeeded"],
    [
      "a hang, whatever is ignored",
      { run: forA("setInterval(() => {}, 1000)"), exitCode: { result: "ignore" } },
      "failed",
      "buildScript was stopped at its time limit of 3 seconds.",
    ],
  ];
  for (const [name, build, result, error] of cases) {
    it(`judge ${name}`, async () => {
      const world = sdkWorld({ scripts: { build, changelog: () => {} } });
      const report = await world.run({ scriptTimeout: 0.05 });
      assert.deepEqual(
        [...states(report), report.packages[0].error],
        [result, `@x/a ${result}`, "@x/b succeeded", error],
      );
      assert.equal(world.calls("changelog").length, result === "failed" ? 1 : 2);
    });
  }

  const failures = [
    [
      "a failed init, after which nothing runs",
      { scripts: { init: () => process.exit(1) } },
      "init",
      /initScript exited/,
    ],
    [
      "a missing script",
      { scripts: { generate: { run: () => {}, path: "./eng/none.sh" } } },
      "generate",
      /"\.\/eng\/none\.sh" does not exist/,
    ],
    ["a missing output", { scripts: { generate: () => {} } }, "generate", /did not write its output/],
    [
      "an invalid output",
      { scripts: { generate: ({ output }) => output({ packages: {} }) } },
      "generate",
      /generateOutput\.json:1:\d+: "packages" must be a list/,
    ],
    [
      "a bad regex",
      { scripts: { build: { run: () => {}, stdout: { scriptError: "(" } } } },
      "init",
      /swagger_to_sdk_config\.json:\d+:\d+: .*packageOptions\.buildScript\.stdout\.scriptError/,
    ],
    [
      "a clone folder outside",
      { config: { advancedOptions: { cloneDir: "../x" } } },
      "init",
      /cloneDir" must be a relative path/,
    ],
    ["a missing repository", { mapping: { mainRepository: "org/none" } }, "init", /Cannot clone/],
  ];
  for (const [name, settings, step, error] of failures) {
    it(`report ${name}`, async () => {
      const world = sdkWorld(settings);
      await world.run();
      const report = readJson(
        world.work,
        readdirSync(world.work).findLast((folder) => folder.endsWith("_tmp")),
        "execution-report.json",
      );
      assert.deepEqual([report.executionResult, report.failedStep, report.packages], ["failed", step, []]);
      assert.match(report.error, error);
      if (step === "init") assert.deepEqual(world.calls("generate"), []);
    });
  }

  it("keep the packages of a failed script and of other passes", async () => {
    const generate = ({ input, output, generate }) => (
      output({ packages: generate() }),
      process.exit(Number(input.relatedReadmeMdFiles[0].includes("/a/")))
    );
    assert.deepEqual(states(await sdkWorld({ scripts: { generate }, config: onePerConfig }).run()), [
      "failed",
      ...BOTH.slice(1),
    ]);
  });

  it("charge the install script's failure to its package", async () => {
    const report = await sdkWorld({
      scripts: { installInstruction: ({ input, output }) => input.packageName === "@x/b" && output({ full: "" }) },
    }).run();
    assert.deepEqual(
      [report.failedStep, report.packages[0].failedStep, report.packages[1].result],
      [undefined, "install-instructions", "succeeded"],
    );
  });

  it("warn of no package and of no changed file", async () => {
    assert.deepEqual(
      states(await sdkWorld({ scripts: { generate: ({ output }) => output({ packages: [] }) } }).run()),
      ["warning"],
    );
    assert.deepEqual(
      states(
        await sdkWorld({ scripts: { generate: ({ output }) => output({ packages: [{ path: ["sdk/a"] }] }) } }).run(),
      ),
      ["warning", "a succeeded"],
    );
  });

  it("are notEnabled for a language that is not configured, naming the setting", async () => {
    const world = sdkWorld();
    const report = await world.run({ sdkName: "azure-sdk-for-go" });
    assert.deepEqual([states(report), world.calls()], [["notEnabled"], []]);
    assert.match(read(report.filteredLogPath), /readme\.md: .*has no "- repo: azure-sdk-for-go"/);
  });

  it("fail a package whose paths or name lead outside, and only that one", async () => {
    const generate = ({ fs, output, write }) => {
      write("sdk/a/ok", "");
      fs.symlinkSync(process.env.TMPDIR, "link", "junction");
      const bad = [
        { path: ["../x"] },
        { path: ["sdk/a/../../.git/hooks"] },
        { path: ["link/new"] },
        { artifacts: ["link/generateInput.json"] },
        { apiViewArtifact: process.execPath },
        { artifacts: ["sdk/a/missing"] },
        { packageName: "../../escape", artifacts: ["sdk/a/ok"] },
        { packageName: "C:\\x" },
      ];
      output({
        packages: [...bad, { artifacts: [`${process.cwd()}/sdk/a/ok`] }].map((item, i) => ({
          packageName: `p${i}`,
          path: ["sdk/a"],
          ...item,
        })),
      });
    };
    const world = sdkWorld({ scripts: { generate } });
    const report = await world.run();
    assert.deepEqual(
      report.packages.map(({ result }) => result),
      [...Array(8).fill("failed"), "succeeded"],
    );
    assert.deepEqual(
      [readdirSync(report.stagedArtifactsFolder), existsSync(join(world.work, "escape"))],
      [["p8"], false],
    );
    assert.deepEqual(world.changes().at(-1), ["sdk/a/ok"]);
  });
});
