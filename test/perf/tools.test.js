// outputs/ holds what the real tools wrote, less the description of the machine and some of the benchmarks.
import assert from "node:assert/strict";
import { join } from "node:path";
import { FILE_READERS, GoOutput, readToolJson } from "../../shared/perf/tools/index.ts";
import { folderWith, read } from "../support/folders.js";

function readingsFrom(tool, output) {
  if (tool !== "go") return FILE_READERS[tool].read(readToolJson(join(folderWith({ output }), "output"), "output"));
  const go = new GoOutput();
  for (const line of output.split("\n")) go.add(line);
  return go.readings;
}
const figuresFrom = (tool, output) =>
  readingsFrom(tool, output).map(({ name, rate, error }) => `${name}: ${error ?? Number(rate.toPrecision(3))}`);

describe("a benchmark tool's real output", () => {
  const cases = {
    benchmarkdotnet: [
      "Text.Repeat(Size: 10): 30000000",
      "Other.Broken: BenchmarkDotNet has no statistics for it, so it did not build or it threw.",
    ],
    jmh: ["demo.Text.repeat thrpt size=10: 9650000", "demo.Text.repeat avgt size=10: 11700000"],
    "pytest-benchmark": ["test_sort.py::test_sort[10]: 1170000"],
    "google-benchmark": [
      "Copy/65536: 1070000",
      "Copy/65536: 1090000",
      "Copy/65536: 1080000",
      "Broken: no database",
      "Broken: no database",
    ],
    hyperfine: ["nap: 70.1", "sleep 0.02: 41.8"],
    go: [
      "example.com/join BenchmarkJoin/size=10-2: 18200000",
      "example.com/join BenchmarkJoin/size=10-2: 15700000",
      "example.com/join BenchmarkJoin/size=1000-2: 221000",
      "example.com/join BenchmarkJoin/size=1000-2: 206000",
      "example.com/join BenchmarkChatty-2: 37700000",
      "example.com/join BenchmarkChatty-2: 33200000",
    ],
  };
  for (const [tool, expected] of Object.entries(cases))
    it(`is read from ${tool}`, () => {
      const output = read(import.meta.dirname, "outputs", tool === "go" ? "go.txt" : `${tool}.json`);
      assert.deepEqual(figuresFrom(tool, output), expected);
    });

  for (const tool of Object.keys(FILE_READERS))
    it(`gives ${tool} nothing when it is another tool's`, () => {
      assert.deepEqual(figuresFrom(tool, { benchmarks: [{ name: "a" }] }), []);
      assert.deepEqual(figuresFrom(tool, [{ name: "a" }]), []);
    });
});

describe("a benchmark tool's flags", () => {
  const flags = {
    benchmarkdotnet: "--exporters json --artifacts FOLDER",
    jmh: "-rf json -rff FILE -foe true",
    "pytest-benchmark": "--benchmark-json=FILE",
    "google-benchmark": "--benchmark_out=FILE --benchmark_out_format=json",
    hyperfine: "--export-json FILE",
  };
  for (const [tool, expected] of Object.entries(flags))
    it(`make ${tool} write JSON`, () =>
      assert.deepEqual(FILE_READERS[tool].flags("FILE", "FOLDER"), expected.split(" ")));
});

describe("reading a benchmark tool's results", () => {
  const google = (...runs) => ({
    benchmarks: runs.map((run) => ({ name: "a", real_time: 2, time_unit: "s", ...run })),
  });
  const dotNet = (...names) => ({
    Benchmarks: names.map(([FullName, DisplayInfo]) => ({ FullName, DisplayInfo, Statistics: { Mean: 1e9 } })),
  });
  const pytest = (...names) => ({ benchmarks: names.map((fullname) => ({ fullname, stats: { mean: 2 } })) });
  const cases = [
    ["skips a skipped run", "google-benchmark", google({ skipped: true }), []],
    [
      "takes only the mean of the aggregates",
      "google-benchmark",
      google({ name: "a_mean", run_name: "a", aggregate_name: "mean" }, { aggregate_name: "stddev" }),
      ["a: 0.5"],
    ],
    ["gives no rate for an unknown unit", "google-benchmark", google({ time_unit: "weeks" }), ["a: NaN"]],
    [
      "tells a method's jobs apart",
      "benchmarkdotnet",
      dotNet(["a", "a 1"], ["a", "a 2"], ["b", "b 1"]),
      ["a 1: 1", "a 2: 1", "b: 1"],
    ],
    ["does without a full name", "benchmarkdotnet", dotNet([undefined, "a 1"]), ["a 1: 1"]],
    [
      "drops the folders",
      "pytest-benchmark",
      pytest("x/y/a.py::t[1/2]", "x/b.py::t"),
      ["a.py::t[1/2]: 0.5", "b.py::t: 0.5"],
    ],
    [
      "keeps the folders that tell files apart",
      "pytest-benchmark",
      pytest("x/a.py::t", "y/a.py::t"),
      ["x/a.py::t: 0.5", "y/a.py::t: 0.5"],
    ],
    [
      "finds a name after text with no line break",
      "go",
      ".BenchmarkQ-2 \t.   5\t 1000 ns/op",
      ["BenchmarkQ-2: 1000000"],
    ],
    [
      "ignores chatter that resembles a package or a name",
      "go",
      "BenchmarkQ\t\nno pkg: x\nBenchmarking now\n5\t1 ns/op",
      ["BenchmarkQ: 1000000000"],
    ],
    [
      "uses a name only once",
      "go",
      "pkg: p\nBenchmarkQ\t5\t1e ns/op\n5\t1000 ns/op\n5\t1000 ns/op",
      ["p BenchmarkQ: 1000000", "p: A result has no name before it."],
    ],
    ["refuses a first result without a name", "go", "5\t1000 ns/op", [": A result has no name before it."]],
  ];
  for (const [name, tool, output, expected] of cases)
    it(`${name}, for ${tool}`, () => assert.deepEqual(figuresFrom(tool, output), expected));

  for (const [unit, seconds] of Object.entries({ ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, hr: 3600, day: 86_400 }))
    it(`converts from ${unit}, on either side of JMH's unit`, () => {
      const rate = (scoreUnit) => readingsFrom("jmh", [{ primaryMetric: { score: 2, scoreUnit } }])[0].rate;
      assert.equal(rate(`ops/${unit}`), 2 / seconds);
      assert.equal(rate(`${unit}/op`), 1 / (2 * seconds));
    });

  const parse = (text) => readToolJson(join(folderWith({ text }), "text"), "text").plain();
  it("takes NaN and Infinity for null, but not inside a string", () =>
    assert.deepEqual(parse('{"a": NaN, "b": "x NaN, y", "c": -inf, "d": Infinity\n}'), {
      a: null,
      b: "x NaN, y",
      c: null,
      d: null,
    }));
  it("drops the time of each round", () => assert.deepEqual(parse('{"data": [\n1.5e-6, 2e+1\n]}'), { data: [] }));
  it("refuses YAML", () => assert.throws(() => parse("a: 1"), { name: "InputError" }));
});
