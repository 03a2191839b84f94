// The tests that start real programs.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { libraryHost } from "../../shared/base/command/index.ts";
import { perfCommand, runPerfTests } from "../../shared/perf/run/index.ts";
import { measureOnce, MisplacedOption } from "../../shared/perf/run/measure.ts";
import { runTask } from "../support/agent.js";
import { effectiveInputs, recordingLog, runCommand } from "../support/command-outcome.js";
import { folderWith, read, readJson, ROOT, writeFiles } from "../support/folders.js";
import { engsys } from "../support/processes.js";

const resultLine = (rate) => `Completed 721 operations in a weighted-average of 30.00s (${rate} ops/s, 0.042 s/op)`;
const print = (text) => `console.log(${JSON.stringify(text)});`;
/** `path` is code. */
const write = (path, content) => `require("fs").writeFileSync(${path}, ${JSON.stringify(JSON.stringify(content))});`;

describe("measuring a program once", () => {
  function measure(tool, program, { files, resultsPath, log } = {}) {
    const cwd = folderWith({ "p.cjs": program, ...files });
    const host = libraryHost({ cwd, log });
    return measureOnce(["node", "p.cjs"], {
      tool,
      host,
      timeoutMs: 60_000,
      resultsPath: resultsPath && join(cwd, resultsPath),
    });
  }
  const hyperfine = (command, mean) => ({ results: [{ command, mean }] });

  it("takes the last result line on either stream, and logs the output", async () => {
    const log = recordingLog();
    const output = [resultLine(1), resultLine(2), "Done"].join("\n");
    assert.deepEqual(await measure("azure-sdk", `console.error(${JSON.stringify(output)})`, { log }), [
      { name: "", rate: 2 },
    ]);
    assert.equal(log.lines.info.join("\n"), output);
  });

  const exact = [
    [
      "prefers the last figure in the test's results file",
      [1, 2.25].map((rate) => ({ operations_per_second: rate })),
      2.25,
    ],
    ["takes the printed figure when the file's is zero", { operations_per_second: 0 }, 2],
    ["takes the printed figure when the file has none", [], 2],
  ];
  for (const [name, content, rate] of exact)
    it(name, async () =>
      assert.deepEqual(
        await measure("azure-sdk", print(resultLine(2)) + write('"r.json"', content), { resultsPath: "r.json" }),
        [{ name: "", rate }],
      ),
    );

  it("times a command", async () => {
    const start = performance.now();
    const [{ name, rate }] = await measure("time", "setTimeout(() => {}, 10)");
    assert.equal(name, "");
    assert.ok(1000 / rate >= 10, "it took at least as long as the program waited");
    assert.ok(1000 / rate <= performance.now() - start, "it took no longer than the whole call");
  });

  it("reads go's output", async () =>
    assert.deepEqual(await measure("go", print("BenchmarkQ\t5\t1000 ns/op")), [{ name: "BenchmarkQ", rate: 1e6 }]));

  it("has a tool write to a temporary file, which it removes", async () => {
    const log = recordingLog();
    const program = `console.log(process.argv[3]); ${write("process.argv[3]", hyperfine("a", 0.5))}`;
    assert.deepEqual(await measure("hyperfine", program, { log }), [{ name: "a", rate: 2 }]);
    assert.equal(existsSync(dirname(log.lines.info[0])), false);
  });

  it("reads the JSON files that a command wrote below its own folder, and gives it no flags", async () => {
    const files = { "out/deep.json/stale.json": hyperfine("stale", 1) };
    const program = [
      "if (process.argv.length > 2) process.exit(1);",
      write('"out/z.json"', hyperfine("z", 1)),
      write('"out/deep.json/a.json"', hyperfine("a", 1)),
      write('"out/other.txt"', hyperfine("other", 1)),
    ];
    assert.deepEqual(await measure("hyperfine", program.join("\n"), { files, resultsPath: "out" }), [
      { name: "a", rate: 1 },
      { name: "z", rate: 1 },
    ]);
  });

  const failures = [
    ["no result line", "azure-sdk", "", /^It printed no result line, such as "Completed 721 .* set tool \(--tool\)\.$/],
    ["a rate of zero", "azure-sdk", print(resultLine(0)), /^It completed no operations\.$/],
    ["no benchmark from go", "go", "", /^It printed no benchmark's result\. Give go test its -bench flag/],
    [
      "results left from an earlier run",
      "hyperfine",
      "",
      /^It wrote no results that hyperfine would\./,
      { files: { "r.json": hyperfine("a", 1) }, resultsPath: "r.json" },
    ],
    [
      "results that are not JSON",
      "hyperfine",
      'require("fs").writeFileSync(process.argv[3], "{")',
      /^Its results cannot be read: /,
    ],
  ];
  for (const [name, tool, program, message, options] of failures)
    it(`fails for ${name}`, () => assert.rejects(measure(tool, program, options), { name: "RunError", message }));

  it("fails for a bad exit", async () => {
    const error = await measure("hyperfine", `${print("unexpected argument '--other'")} process.exit(3)`).catch(
      (thrown) => thrown,
    );
    assert.equal(error.message, "It exited with code 3.");
    assert.equal(error instanceof MisplacedOption, false);
  });

  it("recognizes Rust's refusal of a misplaced option, in colour", () =>
    assert.rejects(
      measure("azure-sdk", `${print("error: unexpected argument '\u001b[33m--test-results' found")} process.exit(2)`),
      MisplacedOption,
    ));
});

/** The program t.cjs reports the rate that its first argument gives. */
const project = (files) =>
  folderWith({
    "t.cjs": `console.log(${JSON.stringify(resultLine("RATE"))}.replace("RATE", process.argv[2]));`,
    ...files,
  });
const stored = (...tests) => ({
  formatVersion: 1,
  options: [],
  tests: tests.map((test) => ({ arguments: "", ...test })),
});

describe("the perf command", () => {
  it("has its defaults", () =>
    assert.deepEqual(effectiveInputs(perfCommand, { command: "a" }), {
      command: "a",
      tool: "azure-sdk",
      threshold: 10,
      timeout: 60,
      format: "text",
    }));

  let cwd;
  let first;
  const perf = (rate, inputs) =>
    runCommand(perfCommand, { command: `node t.cjs ${rate}`, iterations: 1, ...inputs }, { cwd });
  before(async () => {
    cwd = project();
    first = await perf(100, { format: "json" });
    writeFiles(cwd, { "base.json": first.printed });
  });

  it("succeeds without a baseline", () => assert.equal(first.result, "succeeded"));
  it("has empty paths for files that it was not asked for", () =>
    assert.deepEqual(first.outputs, { verdict: "passed", resultsPath: "", reportPath: "" }));
  it("warns of nothing when it passes", () => assert.deepEqual(first.logged.warn, []));
  it("logs a table in a pipeline, whatever the format", () =>
    assert.match(first.pipelineView().log, /^Verdict: passed\. 1 test/));

  it("passes a slowdown within a threshold that has a percent sign", async () => {
    const { result, printed, logged } = await perf(85, {
      baseline: "base.json",
      threshold: "15 %",
      resultsFile: "r.json",
    });
    assert.equal(result, "succeeded");
    assert.match(printed, /^Verdict: passed\. 1 test, 1 compared with a baseline at a threshold of 15%/);
    assert.deepEqual(logged.error, []);
  });

  describe("after a slowdown", () => {
    let outcome;
    before(async () => {
      writeFiles(cwd, { "same.json": stored({ name: "node t.cjs 85", samples: [100] }) });
      outcome = await perf(85, {
        baseline: "./same.json",
        resultsFile: "same.json",
        reportFile: "r.html",
        format: "html",
      });
    });

    it("fails", () => assert.equal(outcome.result, "failed"));
    it("logs the reason as an error", () =>
      assert.match(outcome.logged.error.join(), /^node t\.cjs 85 is 15\.0% slower/));
    it("gives the reason in its summary", () => {
      const { title, markdown } = outcome.pipelineView().summary;
      assert.equal(title, "Performance tests");
      assert.match(markdown, /^Verdict: failed.*15\.0% slower/s);
    });
    it("writes the results", () => assert.equal(readJson(outcome.outputs.resultsPath).verdict, "failed"));
    it("writes the report that it prints", () => assert.equal(read(outcome.outputs.reportPath), outcome.printed));
    it("warns that the results replace the baseline", () =>
      assert.deepEqual(outcome.logged.warn, [
        "These failed results replace the baseline, so a retry will be compared with them.",
      ]));
  });

  it("warns when the baseline has none of its tests", async () => {
    writeFiles(cwd, { "other.json": stored() });
    const { result, logged } = await perf(85, { baseline: "other.json", resultsFile: "other.json" });
    assert.equal(result, "warning");
    assert.deepEqual(logged.warn, ["The baseline has none of these tests, so nothing was compared."]);
  });

  it("does not warn of replacing a baseline that it leaves alone", async () => {
    const { result, logged } = await perf(1, {
      command: "no-such-program",
      baseline: "base.json",
      resultsFile: "r.json",
    });
    assert.equal(result, "failed");
    assert.doesNotMatch(logged.warn.join(), /replace/);
  });

  for (const inputs of [{ reportFile: "." }, { resultsFile: "t.cjs/x.json" }])
    it(`refuses ${JSON.stringify(inputs)} before running anything`, async () => {
      await assert.rejects(perf(1, { command: `node -e "fs.writeFileSync('ran', '')"`, ...inputs }), {
        name: "InputError",
      });
      assert.equal(existsSync(join(cwd, "ran")), false);
    });

  const limits = [
    ["threshold", [0, 0.5, 100], [-0.1, 100.1]],
    ["iterations", [1, 1000], [0, 1.5, 1001]],
    ["parallel", [1], [0, 1.5]],
    ["duration", [0, 0.5], [-0.1]],
    ["warmup", [0, 0.5], [-0.1]],
    ["timeout", [0.001, 10_000], [0.0009, 10_001]],
  ];
  for (const [name, accepted, refused] of limits) {
    const parse = (value) => perfCommand.inputs[name].parse([String(value)]);
    it(`takes ${accepted.join(", ")} as ${name}`, () => assert.deepEqual(accepted.map(parse), accepted));
    it(`refuses ${refused.join(", ")} as ${name}`, () => {
      for (const value of refused) assert.throws(() => parse(value), /must be/, String(value));
    });
  }
});

describe("RunPerfTests from the VSIX", () => {
  let run;
  before(async () => {
    const cwd = project({
      "t.yml": { Tests: [{ Test: "<b>", Class: "A" }] },
      "base.json": stored({ name: "<b>", samples: [80, 100, 120] }),
    });
    const inputs = { command: "node t.cjs 85", testsFile: "t.yml", baseline: "base.json", iterations: 3 };
    run = await runTask("RunPerfTests", inputs, { cwd });
  });

  it("succeeds with issues when it is inconclusive", () => {
    assert.equal(run.result, "SucceededWithIssues");
    assert.equal(run.outputs.verdict, "inconclusive");
  });
  it("gives the reason as its only warning", () => assert.match(run.warnings.join("\n"), /^<b> is inconclusive: .*$/));
  it("writes the results", () => assert.deepEqual(readJson(run.outputs.resultsPath).tests[0].samples, [85, 85, 85]));
  it("attaches a table", () =>
    assert.match(
      run.summary,
      /\| &lt;b&gt; \| 85 \| 98\.65 \| -13\.8% \| -37\.8% to \+19\.3% \| 3 \| inconclusive \|/,
    ));
  it("writes a report with every sample", () => {
    assert.equal(read(run.outputs.reportPath).match(/<circle/g).length, 6);
    assert.doesNotMatch(read(run.outputs.reportPath), /<b>|NaN/);
  });
});

describe("performance tests end to end", () => {
  it("run from the library", async () =>
    assert.deepEqual(
      (await runPerfTests({ cwd: project(), command: "node t.cjs 7", iterations: 1 })).tests[0].samples,
      [7],
    ));

  it("run the example, with its harness, under engsys perf", async () => {
    const flags = "--tests-file examples/perf/perf-tests.yml --iterations 1 --duration 0.02 --warmup 0 --sync".split(
      " ",
    );
    assert.match(
      (await engsys(["perf", "--command", "node examples/perf/json.perf.js", ...flags], { cwd: ROOT })).stdout,
      /^Verdict: passed\. 2 tests.*parse --size 1000 +[\d,.]+ +1 +no baseline/s,
    );
  });
});
