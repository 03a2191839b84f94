import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import sinon from "sinon";
import { simulate } from "../../scripts/bench/verdicts.ts";
import { runPerfTests } from "../../shared/index.ts";
import { loopFor, resultLine } from "../../shared/perf/harness/loop.ts";
import { parseResultLine } from "../../shared/perf/run/result-line.ts";
import { compare } from "../../shared/perf/run/verdict.ts";
import { runTask } from "../support/agent.js";
import { folderWith, read, readJson, ROOT, writeFiles } from "../support/folders.js";
import { engsys, runNode } from "../support/processes.js";

const line = (rate, seconds = "30.00", each = "0.042") =>
  `Completed 721 operations in a weighted-average of ${seconds}s (${rate} ops/s, ${each} s/op)`;
/** Its first argument is the rate to report. */
const PROGRAM = `const [rate, ...args] = process.argv.slice(2);
  require("fs").appendFileSync("calls", [rate, ...args].join(" ") + "\\n");
  if (args.includes("--test-results")) require("fs").writeFileSync(args.at(-1), JSON.stringify({ operations_per_second: 100.25 }));
  if (args[0] !== "Silent") process.stderr.write(${JSON.stringify(line(1))} + "\\n" + ${JSON.stringify(line("RATE"))}.replace("RATE", rate));
  process.exitCode = Number(args[0] === "Crash");`;
const project = (files) => folderWith({ "t.cjs": PROGRAM, ...files });
const calls = (cwd) => read(cwd, "calls").trim().split("\n");

describe("a result line", () => {
  const cases = [
    [line("24.033"), 24.033],
    [`[x] \u001b[32m${line("1,234,567.5").replace("721", "1,721")}`, 1234567.5],
    [line("1,234"), 1234],
    [line("1.234,5", "30,00", "0,001"), 1234.5],
    [line("2.5E+06", "1.00", "4E-07").replace(")", ", 12% CPU)"), 2.5e6],
    [line("0.000", "8,000.00", "4,000.000"), 0.00025],
    [line("24,033", "30,000", "0,042"), 24.033],
    [line("24,03333", "30", "0,04161"), 24.03333],
    [line("1,234", "584,279", "810,373E-03"), 1.234],
    [line("1.235", "1,000").replace("721", "1.235").replace("0.042", "0,001"), 1235],
    [line("12,34,567.5"), 1234567.5],
    ["Completed test iteration 1/1 - 1234.25 operations/second", 1234.25],
    ["Completed test iteration 1/1 - 500 iterations run in 2.5 seconds - 0.005 seconds/iteration", 200],
    ["Completed 721 operations", undefined],
  ];
  for (const [text, rate] of cases) it(`gives ${rate}`, () => assert.equal(parseResultLine(text), rate));
});

describe("a verdict", () => {
  const cases = [
    ["a clear slowdown", [80, 81, 79], [100, 101, 99], "failed"],
    ["exactly the threshold", [0.9], [1], "passed"],
    ["a small slowdown with a little noise", [92, 93, 94], [100, 100, 100], "passed"],
    ["a slowdown within its own noise", [60, 80, 100], [100, 100, 100], "inconclusive"],
    ["a slowdown within the baseline's noise", [80, 80, 80], [85, 100, 115], "inconclusive"],
    ["no change, under noise that could hide one", [70, 100, 130], [100, 100, 100], "inconclusive"],
    ["a slowdown beyond even wide noise", [30, 40, 50], [90, 100, 110], "failed"],
    ["a noisy speed-up", [180, 200, 220], [100, 100, 100], "passed"],
    ["no baseline", [1], [], "no-baseline"],
  ];
  for (const [name, samples, baseline, verdict] of cases)
    it(`of ${name} is ${verdict}`, () => assert.equal(compare(samples, baseline, 10).verdict, verdict));

  it("has the interval of Student's t on the logarithms", () => {
    // The logarithms differ by 0.1, with a standard error of 0.1 * sqrt(2 / 3) and t = 2.776.
    const around = (mean) => [-0.1, 0, 0.1].map((offset) => Math.exp(mean + offset));
    assert.deepEqual(compare(around(0.1), around(0), 10).interval.map(Math.round), [-12, 39]);
  });

  it("meets its targets at 5% noise, and detects no less with more samples", () => {
    const rates = (slowdown, iterations) => simulate({ noise: 0.05, slowdown, iterations }, 2000);
    assert.deepEqual([rates(0).failed <= 1, rates(0).passed >= 95, rates(0.15).failed >= 95], [true, true, true]);
    const caught = [2, 3, 5, 10, 30].map((iterations) => rates(0.15, iterations).failed);
    assert.deepEqual(
      caught,
      caught.toSorted((a, b) => a - b),
    );
  });
});

describe("running performance tests", () => {
  it("runs each entry once an iteration, in turns with a baseline command, with only the options given", async () => {
    const cwd = project({ "t.yml": "Tests:\n  - { Test: get, Class: Get, Arguments: [--size 1, --parallel 64] }" });
    const { verdict } = await runPerfTests({
      cwd,
      command: "node t.cjs 50",
      baseline: "node t.cjs 100",
      testsFile: "t.yml",
      iterations: 2,
      parallel: 2,
      warmup: 0,
    });
    const turns = (args) => [100, 50, 100, 50].map((rate) => `${rate} Get ${args} --warmup 0`);
    assert.deepEqual([verdict, calls(cwd)], ["failed", [...turns("--size 1 --parallel 2"), ...turns("--parallel 64")]]);
  });

  it("goes on past three iterations only while the answer is open @slow", async () => {
    const swinging = `const fs = require("fs"); fs.appendFileSync("n", "x");
      console.log(${JSON.stringify(line("RATE"))}.replace("RATE", fs.readFileSync("n").length % 2 ? 60 : 140));`;
    const cwd = project({ "swing.cjs": swinging });
    const outcome = async (command) => {
      const [{ samples, verdict }] = (await runPerfTests({ cwd, command, baseline: "node t.cjs 100" })).tests;
      return `${verdict} after ${samples.length}`;
    };
    assert.deepEqual(
      [await outcome("node t.cjs 95"), await outcome("node swing.cjs")],
      ["passed after 3", "inconclusive after 15"],
    );
  });

  it("fails a test with no result line or a bad exit, and goes on", async () => {
    const cwd = project({
      "t.yml": { Tests: ["Silent", "Crash", "Fine"].map((name) => ({ Test: name, Class: name })) },
    });
    const { tests } = await runPerfTests({
      cwd,
      command: "node t.cjs 100",
      testsFile: "t.yml",
      testResults: "exact.json",
      iterations: 2,
    });
    assert.deepEqual(
      tests.map(({ error, samples }) => error?.slice(0, 21) ?? samples),
      ["It printed no result ", "It exited with code 1", [100.25, 100.25]],
    );
  });

  it("prints results that serve as a baseline", async () => {
    const cwd = project();
    const perf = (rate, ...args) =>
      engsys(["perf", "--command", `node t.cjs ${rate}`, "--iterations", "1", ...args], { cwd });
    writeFiles(cwd, { "base.json": (await perf(100, "--format", "json", "--no-progress")).stdout });
    assert.deepEqual(calls(cwd), ["100 --no-progress"]);
    const codes = [
      await perf(95, "--baseline", "base.json"),
      await perf(85, "--baseline", "base.json"),
      await perf(85, "--baseline", "base.json", "--threshold", "20%"),
      await perf(1, "--baseline", "none.json"),
    ];
    assert.deepEqual(
      codes.map(({ code }) => code),
      [0, 1, 0, 2],
    );
    assert.match(
      (await perf(100, "--baseline", "base.json", "--sync")).stderr,
      /measured with the options "", and this run has "--sync"/,
    );
  });

  it("refuses a bad tests file or baseline before running anything", async () => {
    const cwd = project({ "t.yml": "Tests:\n  - Test: a\n    Clas: A", "new.json": { formatVersion: 2 } });
    await assert.rejects(
      runPerfTests({ cwd, command: "node t.cjs 1", testsFile: "t.yml" }),
      /t\.yml:2:5: .*lacks the key "Class"\. Is "Clas"/,
    );
    await assert.rejects(runPerfTests({ cwd, command: "node t.cjs 1", baseline: "new.json" }), /format version 2/);
  });

  it("refuses a path that it could not use before running anything", async () => {
    const cwd = project();
    for (const args of [
      ["--report", "."],
      ["--results", "t.cjs/x.json"],
      ["--baseline", "my results/none.json"],
    ]) {
      assert.equal((await engsys(["perf", "--command", "node t.cjs 1", ...args], { cwd })).code, 2, args[0]);
    }
    assert.throws(() => calls(cwd), /ENOENT/);
  });

  it("RunPerfTests sets its outputs, attaches a table and writes a report", async () => {
    const baseline = {
      formatVersion: 1,
      options: [],
      tests: [{ name: "<b>", arguments: "", samples: [80, 100, 120] }],
    };
    const cwd = project({ "t.yml": { Tests: [{ Test: "<b>", Class: "A" }] }, "base.json": baseline });
    const { result, outputs, summary } = await runTask(
      "RunPerfTests",
      { command: "node t.cjs 85", testsFile: "t.yml", baseline: "base.json", iterations: 3 },
      { cwd },
    );
    assert.deepEqual(
      [result, outputs.verdict, readJson(outputs.resultsPath).tests[0].samples],
      ["SucceededWithIssues", "inconclusive", [85, 85, 85]],
    );
    assert.match(summary, /\| &lt;b&gt; \| 85 \| 98\.65 \| -13\.8% \| -37\.8% to \+19\.3% \| 3 \| inconclusive \|/);
    assert.deepEqual(
      [read(outputs.reportPath).match(/<circle|<rect/g).length, /<b>|NaN/.test(read(outputs.reportPath))],
      [7, false],
    );
  });
});

describe("the harness", () => {
  it("gives the rate of one thread, and reports once a second", async () => {
    let now = 0;
    const clock = sinon.stub(performance, "now").callsFake(() => now);
    try {
      const lines = [];
      const alone = await loopFor(3, [() => (now += 250)], (text) => lines.push(text));
      assert.deepEqual(lines.slice(1), ["4\t\t4\t\t4.00", "4\t\t8\t\t4.00", "4\t\t12\t\t4.00"]);
      assert.equal(
        resultLine(alone),
        "Completed 12 operations in a weighted-average of 3.00s (4.000 ops/s, 0.250 s/op)",
      );
      const busy = () => (now += 100);
      const foreignPromise = () => ({ then: (resolve) => resolve(busy()) });
      for (const operation of [busy, foreignPromise])
        assert.equal((await loopFor(1, Array(16).fill(operation))).perSecond, 10);
    } finally {
      clock.restore();
    }
  });

  const cwd = folderWith({
    "p.mjs": `import { runPerfProgram } from ${JSON.stringify(pathToFileURL(join(ROOT, "dist/node/index.js")).href)};
      const say = (word) => (...args) => (console.error(word, JSON.stringify(args[0])), 7);
      await runPerfProgram([{ name: "T", options: { size: { default: 1 }, boom: { default: false } },
        globalSetup: say("globalSetup"), setup: say("setup"), cleanup(state, { boom }) { say("cleanup")(state); if (boom) throw new Error("in cleanup"); }, globalCleanup: say("globalCleanup"),
        async run(state, { boom }) { if (boom) throw new Error("boom"); } }]);`,
  });
  const program = (args) => runNode(["p.mjs", ...`T --duration 0.02 --warmup 0.01 ${args}`.trim().split(" ")], { cwd });
  const hooks = ({ stderr }) => stderr.match(/^(global)?(setup|cleanup)/gim).join(" ");

  it("takes the standard flags and a test's own", async () => {
    const run = await program("--size 5 --parallel 2 --iterations 2 --no-progress --test-results r.json");
    assert.deepEqual(
      [hooks(run), run.stdout.split("\n").filter(parseResultLine).length, run.stdout.includes("Current")],
      ["globalSetup setup setup cleanup cleanup globalCleanup", 2, false],
    );
    assert.match(run.stderr, /setup \{"size":5,"boom":false\}\ncleanup 7/);
    assert.deepEqual(Object.keys(readJson(cwd, "r.json")), ["test_name", "operations_per_second"]);
    assert.equal(hooks(await program("--no-cleanup")), "globalSetup setup");
  });

  it("cleans up after a failure, and refuses bad usage", async () => {
    const failed = await program("--boom");
    assert.deepEqual([failed.code, hooks(failed)], [1, "globalSetup setup cleanup globalCleanup"]);
    assert.match(failed.stderr, /Error: boom/);
    for (const args of ["--size big", "--nope", "--parallel 0", "--sync"])
      assert.equal((await program(args)).code, 2, args);
  });

  it("runs the example under engsys perf", async () => {
    const args = [
      "--command",
      "node examples/perf/json.perf.js",
      "--tests-file",
      "examples/perf/perf-tests.yml",
      "--iterations",
      "1",
      "--duration",
      "0.02",
      "--warmup",
      "0",
      "--sync",
    ];
    assert.match(
      (await engsys(["perf", ...args], { cwd: ROOT })).stdout,
      /^Verdict: passed\. 2 tests.*parse --size 1000 +[\d,.]+ +1 +no baseline/s,
    );
  });
});
