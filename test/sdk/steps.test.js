// Whole runs. Each step's own cases are in steps/, where they cost less.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { read, readJson } from "../support/folders.js";
import { git } from "../support/git.js";
import { BARE_ENV } from "../support/processes.js";
import { readmeOf, sdkWorld, states } from "../support/sdk-world.js";

const BOTH = ["succeeded", "@x/a succeeded", "@x/b succeeded"];

describe("an SDK run with every script", () => {
  const TOKENS = { GITHUB_TOKEN: "hidden-github-token", SYSTEM_ACCESSTOKEN: "hidden-job-token" };
  const download = {
    isPublic: true,
    downloadUrlPrefix: "https://files.example/run/",
    downloadCommandTemplate: 'curl -L "{URL}" -o {FILENAME}',
    trigger: "pullRequest",
  };
  const progress = [];
  let world, report;
  before(async () => {
    world = sdkWorld({
      scripts: {
        init: ({ output }) => output({ envs: { TOOL: "ready", ASKED: "init wins" } }),
        build: {
          run: ({ write, args }) => write(`${args[1]}/dist/p.tgz`, args[1]),
          path: "node 'eng/build.cjs' \"two words\"",
          envs: ["ASKED", "WANTED"],
        },
        changelog: () => {},
        installInstruction: ({ output, input }) => output({ full: input.artifacts.join() }),
      },
      config: { artifactOptions: { artifactPathFromFileSearch: { searchRegex: "\\.tgz$" } } },
    });
    report = await world.run({
      pr: 7,
      apiVersion: "v1",
      downloadUrlPrefix: "https://files.example/run",
      env: { ...BARE_ENV, ...TOKENS, ASKED: "x", WANTED: "y" },
      log: { ...world.options().log, progress: (activity) => progress.push(activity) },
    });
  });
  const firstCall = (name) => world.calls(name)[0];

  it("succeeds", () => assert.deepEqual(states(report), BOTH));

  it("calls init and generate once, and the others for each package", () =>
    assert.deepEqual(
      world.calls().map(({ name }) => name),
      ["init", "generate", "build", "build", "changelog", "changelog", "installInstruction", "installInstruction"],
    ));

  it("lets no token reach any script, in its environment, arguments or input", () => {
    assert.equal(new Set(world.calls().map(({ name }) => name)).size, 5, "every script was called");
    for (const call of world.calls()) {
      for (const [name, token] of Object.entries(TOKENS))
        assert.ok(!JSON.stringify(call).includes(token), `${name} reached the ${call.name} script`);
    }
  });

  it("passes the variables from init on to later scripts", () => assert.equal(firstCall("build").env.TOOL, "ready"));

  it("prefers a variable from init to the host's", () => assert.equal(firstCall("build").env.ASKED, "init wins"));

  it("passes a host's variable only to the script that asks for it", () => {
    assert.equal(firstCall("build").env.WANTED, "y");
    assert.equal(firstCall("generate").env.WANTED, undefined);
  });

  for (const name of ["init", "generate", "installInstruction"]) {
    it(`names the input and output files of ${name}`, () =>
      assert.deepEqual(firstCall(name).args, [`../sdk_tmp/${name}Input.json`, `../sdk_tmp/${name}Output.json`]));
  }

  it("gives generate the spec and what changed in it", () =>
    assert.deepEqual(firstCall("generate").input, {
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
    }));

  it("gives build its own arguments and then the package's paths", () =>
    assert.deepEqual(firstCall("build").args, ["two words", "sdk/a"]));

  it("gives installInstruction the package's artifacts and their URL", () =>
    assert.deepEqual(firstCall("installInstruction").input, {
      ...download,
      downloadUrlPrefix: "https://files.example/run/@x/a/",
      packageName: "@x/a",
      artifacts: ["p.tgz"],
    }));

  it("reports the last package's staged artifacts", () =>
    assert.equal(read(report.sdkArtifactFolder, "p.tgz"), "sdk/b"));

  it("reports the script's instructions in place of generate's", () =>
    assert.equal(report.packages[0].installInstructions, "p.tgz"));

  it("reports each package's service", () => assert.equal(report.packages[0].serviceName, "a"));

  it("reports no issue and no duplicated config", () => {
    assert.equal(read(report.vsoLogPath), "{}\n");
    assert.equal(report.isSdkConfigDuplicated, false);
  });

  it("logs what it selected and what it clones", () =>
    assert.deepEqual(world.log.slice(0, 2), [
      `2 files changed, selecting 2 configs for azure-sdk-for-js.\n  ${readmeOf("a")}\n  ${readmeOf("b")}`,
      "Cloning org/sdk.",
    ]));

  it("says which step it is at", () => assert.equal(progress[1], "azure-sdk-for-js: generate, step 2 of 5"));
});

describe("an SDK run with a pass for each config", () => {
  let world, report;
  before(async () => {
    const scripts = {
      init: ({ write }) => write("tools/venv", "1"),
      generate: ({ fs, generate, output, write }) => {
        fs.appendFileSync("shared.txt", `${fs.readFileSync("tools/venv")}${fs.readdirSync("sdk")}`);
        const [item] = generate();
        const artifacts = ["dist/p.tgz", `dist/${item.packageName.at(-1)}.tgz`];
        fs.rmSync("dist", { recursive: true, force: true });
        for (const path of artifacts) write(path, item.packageName);
        output({ packages: [{ ...item, path: [...item.path, "shared.txt"], artifacts }] });
      },
      changelog: ({ fs, args, write }) => {
        console.log(`${fs.readFileSync("shared.txt")} ${fs.readFileSync("sdk/a/api.txt")}`);
        write(`${args[0]}/CHANGELOG.md`, "");
      },
    };
    world = sdkWorld({ scripts, config: { advancedOptions: { generationCallMode: "one-per-config" } } });
    report = await world.run();
  });

  it("starts each pass from the files that init left, and runs later scripts on that pass's files", () =>
    assert.deepEqual(
      report.packages.map(({ changelog }) => changelog),
      ["1a -gone", "1a old"],
    ));

  it("gives each package the changes of its own pass", () =>
    assert.deepEqual(
      world.changes(),
      ["a", "b"].map((name) => [`sdk/${name}/CHANGELOG.md`, `sdk/${name}/api.txt`, "shared.txt"]),
    ));

  it("leaves every package in the checkout", () => {
    assert.equal(read(world.work, "sdk/sdk/a/api.txt"), "-gone");
    assert.equal(read(world.work, "sdk/sdk/b/api.txt"), "new");
  });

  it("stages a pass's own ignored artifacts, though a later pass overwrites or clears them", () => {
    assert.equal(read(report.stagedArtifactsFolder, "@x/a/p.tgz"), "@x/a");
    assert.equal(read(report.stagedArtifactsFolder, "@x/a/a.tgz"), "@x/a");
    assert.equal(read(report.stagedArtifactsFolder, "@x/b/p.tgz"), "@x/b");
  });
});

describe("an SDK run with a dry run", () => {
  let world, report;
  before(async () => {
    const generate = ({ generate, output, require }) => {
      const version = require("node:child_process").execSync("git branch --show-current").toString().trim();
      const packages = generate().map((item) => ({
        ...item,
        version,
        readmeMd: item.readmeMd[0].replace("specification/", ""),
      }));
      output({ packages });
    };
    world = sdkWorld({ scripts: { generate }, config: { generateOptions: { preprocessDryRunGetPackageName: true } } });
    report = await world.run({ pr: 7 });
  });

  it("generates each package on its branch", () =>
    assert.deepEqual(
      report.packages.map(({ version }) => version),
      ["sdkAutomation/7/@x_a", "sdkAutomation/7/@x_b"],
    ));

  it("gives the dry run all configs, and each pass its package's", () =>
    assert.deepEqual(
      world.calls().map(({ input }) => ({ dryRun: input.dryRun, configs: input.relatedReadmeMdFiles })),
      [
        { dryRun: true, configs: [readmeOf("a"), readmeOf("b")] },
        { dryRun: false, configs: [readmeOf("a")] },
        { dryRun: false, configs: [readmeOf("b")] },
      ],
    ));
});

describe("an SDK run", () => {
  it("needs no output when packages are found by file search", async () => {
    const config = {
      generateOptions: { parseGenerateOutput: false },
      packageOptions: { packageFolderFromFileSearch: { searchRegex: "^api\\.txt$", packageNamePrefix: "p-" } },
    };
    const generate = ({ generate, fs }) => {
      generate();
      fs.rmSync("sdk/c/deep/old");
    };
    const world = sdkWorld({
      scripts: { generate },
      config,
      sdk: { "sdk/c/api.txt": "", "sdk/c/deep/old": "", "sdk/d/api.txt": "" },
    });
    assert.deepEqual(states(await world.run()), ["succeeded", "p-a succeeded", "p-b succeeded", "p-c succeeded"]);
  });

  it("builds several packages at once, with their logs apart", async () => {
    // Neither build ends until both have started.
    const build = ({ fs, args, write }) => {
      console.log(`${args[0]} starts`);
      write(`dist/${args[0]}`, "");
      const timer = setInterval(() => {
        if (fs.readdirSync("dist/sdk").length < 2) return;
        console.log(`${args[0]} ends`);
        clearInterval(timer);
      }, 10);
    };
    const world = sdkWorld({ scripts: { build } });
    const report = await world.run({ parallel: 2, scriptTimeout: 0.5 });
    assert.deepEqual(states(report), BOTH);
    assert.match(read(report.fullLogPath), /\[Build\] sdk\/a starts\n\[Build\] sdk\/a ends\n/);
    assert.equal(readdirSync(join(world.work, "out/logs")).filter((name) => name.startsWith("build-")).length, 2);
  });
});

describe("an SDK run with packages that go wrong", () => {
  let world, report;
  before(async () => {
    const generate = ({ output, write, require }) => {
      for (const path of ["sdk/a/ok", "sdk/nested/x", "sdk/unbuilt/x"]) write(path, "");
      for (const command of ["init -q", "-c user.name=t -c user.email=t@example.invalid commit -q --allow-empty -m x"])
        require("node:child_process").execSync(`git ${command}`, { cwd: "sdk/nested" });
      const packages = [
        { path: ["sdk/a"], packageName: "../../escape", artifacts: ["sdk/a/ok"] },
        { path: ["sdk/nameless"], result: "failed" },
        { path: ["sdk/nested"] },
        { path: ["sdk/unbuilt"], artifacts: ["sdk/unbuilt/missing"] },
        { path: ["sdk/a"], artifacts: [`${process.cwd()}/sdk/a/ok`] },
      ];
      output({ packages });
    };
    world = sdkWorld({ scripts: { generate } });
    report = await world.run();
  });

  it("fails each in its own step, and goes on with the good one", () =>
    assert.deepEqual(
      report.packages.map(({ packageName, failedStep = "none" }) => `${packageName}: ${failedStep}`),
      ["../../escape: generate", "nameless: generate", "nested: install-instructions", "unbuilt: build", "a: none"],
    ));

  it("fails, without charging a step of its own", () => {
    assert.equal(report.executionResult, "failed");
    assert.equal(report.failedStep, undefined);
  });

  it("says that a package cannot hide in a repository of its own", () =>
    assert.match(report.packages[2].error, /^sdk\/nested is a git repository of its own/));

  it("stages only the good one, and nothing outside", () => {
    assert.deepEqual(readdirSync(report.stagedArtifactsFolder), ["a"]);
    assert.ok(!readdirSync(world.work).includes("escape"));
  });

  it("exports only the good one", () => assert.deepEqual(world.changes().filter(Boolean), [["sdk/a/ok"]]));

  it("lists each error in issues.json", () =>
    assert.match(readJson(report.vsoLogPath)["build unbuilt"].errors[0], /not a file/));
});
