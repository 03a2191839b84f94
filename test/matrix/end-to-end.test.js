import assert from "node:assert/strict";
import { commandsIn, runTask } from "../support/agent.js";
import { read, folderWith } from "../support/folders.js";
import { blockOf } from "../support/matrix.js";
import { engsys } from "../support/processes.js";

const cwd = folderWith({
  "m.json": { matrix: { os: ["linux", "mac"], v: ["a", "env:B"] } },
  "broken.json": '{\n  "matrix": {\n    "a": 1\n    "b": 2\n  }\n}',
  "marker.json": { "##vso[task.setvariable variable=x;isOutput=true]y": 1 },
  "long.json": { matrix: { a: `${"a".repeat(60)}!` } },
  "big.json": { matrix: blockOf([100, 100]) },
});
const task = (inputs) => runTask("GenerateMatrix", { configPath: "m.json", ...inputs }, { cwd, env: { B: "b" } });

describe("GenerateMatrix from the VSIX", () => {
  it("sets its outputs, logs the jobs and attaches a table", async () => {
    const run = await task({
      selection: "Sparse",
      nonSparseParameters: "v",
      filters: "os=linux \r\n\r\nv=.",
      replace: "v=a/z",
    });
    assert.equal(run.result, "Succeeded");
    assert.deepEqual(run.outputs, {
      matrix: '{"z_linux":{"v":"z","os":"linux"},"b_linux":{"v":"b","os":"linux"}}',
      jobCount: "2",
    });
    assert.match(run.log, /^z_linux +v=z, os=linux$/m);
    assert.match(run.summary, /\| Job \| v \| os \|\n.*\n\| z\\_linux \| z \| linux \|/);
  });

  it("explains the jobs in its summary without being asked", async () => {
    assert.match((await task({})).summary, /These jobs cover 4 of 4 allowed values/);
  });

  it("sets exactly {} for no jobs", async () => {
    const run = await task({ displayNameFilter: "none" });
    assert.equal(run.result, "Succeeded");
    assert.deepEqual(run.outputs, { matrix: "{}", jobCount: "0" });
    assert.equal(run.warnings.length, 1);
  });

  it("delivers a large matrix whole, and warns that it can break later steps", async () => {
    const run = await task({ configPath: "big.json" });
    assert.equal(Object.keys(JSON.parse(run.outputs.matrix)).length, 10_000);
    assert.match(run.warnings.join(), /variable matrix holds .* cannot start on Linux/);
  });

  it("keeps secret variables out of the reach of env:", async () => {
    const options = {
      cwd: folderWith({ "m.json": { matrix: { a: "env:SECRET_KEY" } } }),
      env: { SECRET_KEY: "hunter2" },
    };
    const run = await runTask("GenerateMatrix", { configPath: "m.json" }, options);
    assert.equal(run.result, "Failed");
    assert.doesNotMatch(run.log, /hunter2/);
  });

  const badInputs = [
    [{ configPath: "broken.json" }, /^broken\.json:4:5 Invalid JSON/],
    [{ configPath: "marker.json" }, /Unknown key "##_vso/],
    [{ configPath: "" }, /input configPath is required/],
    [{ filters: "os=$(Missing.Variable)" }, /input filters holds "\$\(Missing\.Variable\)"/],
    [{ skipEnvironmentVariables: "yes" }, /must be true or false, but is "yes"/],
    [{ configPath: "long.json", filters: "a=^(a+)+$" }, /"\^\(a\+\)\+\$".*was stopped/],
  ];
  for (const [inputs, message] of badInputs) {
    it(`fails once, with no outputs, on ${JSON.stringify(inputs)}`, async () => {
      const run = await task(inputs);
      assert.equal(run.result, "Failed");
      assert.deepEqual(run.outputs, {});
      assert.equal(run.errors.length, 1);
      assert.match(run.errors[0], message);
    });
  }
});

describe("engsys matrix", () => {
  const names = async (...args) =>
    Object.keys(JSON.parse((await engsys(["matrix", ...args], { cwd, env: { B: "b" } })).stdout));

  it("takes the script's parameters, with arrays as PowerShell passes them", async () => {
    assert.deepEqual(
      await names("-ConfigPath", "m.json", "-selection", "all", "-Filters", ",os=^m{1,2},v=a", "-Replace", ""),
      ["mac_a"],
    );
  });

  it("takes the script's switches, and values after a colon", async () => {
    assert.deepEqual(
      await names("-ConfigPath:m.json", "-Filters", "os=mac", "v=env", "-SkipEnvironmentVariables", "-CI:$false"),
      ["mac_envB"],
    );
  });

  it("takes the script's parameters for a sparse selection", async () => {
    assert.deepEqual(
      await names(
        "-ConfigPath",
        "m.json",
        "-Selection",
        "sparse",
        "-NonSparseParameters",
        "os,v",
        "-DisplayNameFilter",
        "_b",
      ),
      ["linux_b", "mac_b"],
    );
  });

  it("explains on standard error, and leaves standard output JSON", async () => {
    const { stdout, stderr } = await engsys(["matrix", "--config", "m.json", "--filter", "v=a", "--explain"], { cwd });
    assert.deepEqual(Object.keys(JSON.parse(stdout)), ["linux_a", "mac_a"]);
    assert.match(stderr, /^mac_envB +the filter "v=a"$/m);
  });

  it("sets the outputs from a script step on request", async () => {
    const { stderr } = await engsys(
      ["matrix", "--config", "m.json", "--filter", "v=a", "--replace", "os=.*/100%", "-CI"],
      { cwd },
    );
    assert.deepEqual(
      commandsIn(stderr).map(({ data }) => data),
      ['{"job_100_a":{"os":"100%","v":"a"}}', "1"],
    );
  });

  it("exits 2 with one message and no result on a bad config", async () => {
    const broken = await engsys(["matrix", "--config", "broken.json"], { cwd });
    assert.deepEqual(broken, {
      code: 2,
      stdout: "",
      stderr: "broken.json:4:5: error: Invalid JSON: a comma is missing before this.\n",
    });
  });

  for (const args of [
    [],
    ["matrx"],
    ["matrix"],
    ["matrix", "--confg", "x"],
    ["matrix", "--config", "m.json", "--format", "xml"],
  ])
    it(`exits 2 with a message and no result on "${["engsys", ...args].join(" ")}"`, async () => {
      const { code, stdout, stderr } = await engsys(args, { cwd });
      assert.equal(code, 2);
      assert.equal(stdout, "");
      assert.notEqual(stderr, "");
    });
});

describe("the packaged task", () => {
  it("reads neither the YAML parser nor the covering search until it needs them", async () => {
    const cwd = folderWith({
      "m.json": { matrix: { a: [1, 2], b: [1, 2], c: [1, 2] } },
      "spy.cjs": 'process.on("exit", () => require("fs").writeFileSync("loaded", Object.keys(require.cache).join()));',
    });
    const loaded = async (selection) => {
      await runTask(
        "GenerateMatrix",
        { configPath: "m.json", selection },
        { cwd, env: { NODE_OPTIONS: "-r ./spy.cjs" } },
      );
      return read(cwd, "loaded").match(/\w+(?=\.bundle)/g) ?? [];
    };
    assert.deepEqual(await loaded("sparse"), []);
    assert.deepEqual(await loaded("pairwise"), ["search"]);
  });
});
