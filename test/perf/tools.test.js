// outputs/ holds what the real tools wrote, less the description of the machine and some of the benchmarks.
import assert from "node:assert/strict";
import { runPerfTests } from "../../shared/index.ts";
import { folderWith, read } from "../support/folders.js";

/** Copies its first argument to wherever a tool's flags say, or else prints it. */
const TOOL = `const fs = require("fs"), [source, ...flags] = process.argv.slice(2);
  const [, target] = /(?:-rff |--export-json |--benchmark-json=|--benchmark_out=|--artifacts )(\\S+)/.exec(flags.join(" ")) ?? [];
  if (!target) process.stdout.write(fs.readFileSync(source));
  else fs.copyFileSync(source, flags.includes("--artifacts") ? target + "/Text-report-full.json" : target);`;

async function perf(files, options) {
  const warnings = [];
  const log = { info() {}, error() {}, warn: ({ message }) => warnings.push(message) };
  const cwd = folderWith({ "tool.cjs": TOOL, ...files });
  return { ...(await runPerfTests({ cwd, log, command: "node tool.cjs new", iterations: 1, ...options })), warnings };
}
const hyperfine = (means) => ({ results: Object.entries(means).map(([command, mean]) => ({ command, mean })) });

describe("a benchmark tool's results", () => {
  const cases = {
    benchmarkdotnet: { "Text.Repeat(Size: 10)": 3.0e7, "Other.Broken": "BenchmarkDo" },
    "google-benchmark": { "Copy/65536": 1.08e6, Broken: "no database" },
    hyperfine: { nap: 70.1, "sleep 0.02": 41.8 },
    jmh: { "demo.Text.repeat thrpt size=10": 9.65e6, "demo.Text.repeat avgt size=10": 1.17e7 },
    "pytest-benchmark": { "test_sort.py::test_sort[10]": 1.17e6 },
    go: {
      "example.com/join BenchmarkJoin/size=10-2": 1.69e7,
      "example.com/join BenchmarkJoin/size=1000-2": 2.13e5,
      "example.com/join BenchmarkChatty-2": 3.54e7,
    },
  };
  for (const [tool, expected] of Object.entries(cases)) {
    it(`are read from ${tool}`, async () => {
      const output = read(import.meta.dirname, "outputs", tool === "go" ? "go.txt" : `${tool}.json`);
      const { tests } = await perf({ new: output }, { tool });
      const figures = tests.map(({ name, median, error }) => [
        name,
        error?.slice(0, 11) ?? Number(median.toPrecision(3)),
      ]);
      assert.deepEqual(Object.fromEntries(figures), expected);
    });
  }

  it("are judged one by one, and a benchmark that has gone is named", async () => {
    const files = { old: hyperfine({ a: 1, b: 1, gone: 1 }), new: hyperfine({ b: 2, a: 1, added: 1 }) };
    const { tests, warnings } = await perf(files, {
      tool: "hyperfine",
      baseline: "node tool.cjs old",
      iterations: undefined,
    });
    assert.deepEqual(
      tests.map(({ name, verdict, samples }) => `${name} ${verdict} ${samples.length}`),
      ["b failed 3", "a passed 3", "added no-baseline 3"],
    );
    assert.deepEqual(warnings, ['The baseline has "gone", which this run lacks.']);
  });

  it("may lie where the command puts them, but not be left from an earlier run or be another tool's", async () => {
    const files = { new: hyperfine({ a: 0.5 }), "out.json": hyperfine({ a: 1 }) };
    const outcome = async (options) => {
      const [{ median, error }] = (await perf(files, { tool: "hyperfine", ...options })).tests;
      return median ?? error.slice(0, 19);
    };
    assert.equal(await outcome({ command: "node tool.cjs new --export-json out.json", testResults: "out.json" }), 2);
    assert.equal(await outcome({ testResults: "out.json" }), "It wrote no results");
    assert.equal(await outcome({ tool: "jmh" }), "It wrote no results");
    await assert.rejects(outcome({ duration: 1 }), /--duration means nothing to the tool hyperfine/);
  });

  it("are found in go's output after text with no line break", async () => {
    const { tests } = await perf({ new: ".BenchmarkQ-2 \t.   5\t 1000 ns/op\n" }, { tool: "go" });
    assert.deepEqual([tests[0].name, tests[0].median], ["BenchmarkQ-2", 1e6]);
  });

  it("name what a stored baseline has and a tests file does not", async () => {
    const stored = { formatVersion: 1, options: [], tests: [{ name: "old", arguments: "", samples: [1] }] };
    const files = { "b.json": stored, "t.yml": { Tests: [{ Test: "new", Class: "0" }] } };
    const { warnings } = await perf(files, {
      tool: "time",
      command: "node -e",
      testsFile: "t.yml",
      baseline: "b.json",
    });
    assert.deepEqual(warnings, ['The baseline has "old", which this run lacks.']);
  });

  it("are not compared with a benchmark that failed in a stored baseline, and say so", async () => {
    const tests = [
      { name: "a", arguments: "", samples: [1] },
      { name: "b", arguments: "", samples: [], error: "no database" },
    ];
    const files = { "b.json": { formatVersion: 1, options: [], tests }, new: hyperfine({ a: 1, b: 1 }) };
    const { warnings } = await perf(files, { tool: "hyperfine", baseline: "b.json" });
    assert.deepEqual(warnings, ["b failed in the baseline, so it is not compared."]);
  });

  it("may have a NaN beside them, as Google Benchmark writes for a counter that stays at zero", async () => {
    const output = '{"benchmarks": [{"name": "a", "real_time": 2, "time_unit": "s", "misses": NaN}]}';
    assert.equal((await perf({ new: output }, { tool: "google-benchmark" })).tests[0].median, 0.5);
  });

  it("are not needed to time a command", async () => {
    const [{ median }] = (await perf({}, { tool: "time", command: 'node -e "setTimeout(() => {}, 100)"' })).tests;
    assert.match((await perf({}, { tool: "time", command: "node -e 0 && node -e 0" })).warnings[0], /no shell/);
    assert.ok(median > 0 && median < 10);
    assert.equal((await perf({}, { tool: "time", command: "node -e process.exit(3)" })).verdict, "failed");
  });
});

describe("the Azure SDK's Rust framework", () => {
  it("is given the options that it takes only before the test's name", async () => {
    const program = `const args = process.argv.slice(2), misplaced = args.slice(args.indexOf("get")).find((word) => /test-results|no-progress/.test(word));
      if (misplaced) console.error("error: unexpected argument '" + misplaced + "' found"), process.exit(2);
      console.log("Completed test iteration 1/1 - 1234.5 operations/second");`;
    const files = { "rust.cjs": program, "t.yml": { Tests: [{ Test: "get", Class: "get" }] } };
    for (const more of [{ command: "node rust.cjs", testsFile: "t.yml" }, { command: "node rust.cjs -- get" }]) {
      const { tests } = await perf(files, { ...more, testResults: "r.json", noProgress: true, iterations: 2 });
      assert.deepEqual(tests[0].samples, [1234.5, 1234.5]);
    }
  });
});
