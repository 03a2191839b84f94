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
  readingsFrom(tool, output).map(
    ({ name, rate, error, skipped }) => `${name}: ${error ?? skipped ?? Number(rate.toPrecision(3))}`,
  );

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
      assert.deepEqual(FILE_READERS[tool].exportJson([], "FILE", "FOLDER").words, expected.split(" ")));

  const exportJson = (tool, command) => FILE_READERS[tool].exportJson(command.split(" "), "FILE", "FOLDER");
  for (const [tool, command, path, expected = command] of [
    ["hyperfine", "--export-json own x", "own"],
    ["pytest-benchmark", "--benchmark-json=own", "own"],
    ["google-benchmark", "--benchmark_out=own", "own"],
    ["jmh", "-rf JSON -foe false", "jmh-result.json"],
    ["jmh", "-rff own", "own", "-rff own -rf json -foe true"],
    ["benchmarkdotnet", "-e github fulljson -a own", "own"],
    ["benchmarkdotnet", "--exporters=github -f json", "FOLDER", "--exporters json github -f json --artifacts FOLDER"],
    ["benchmarkdotnet", "run -a x64 -- -m", "FOLDER", "run -a x64 -- -m --exporters json --artifacts FOLDER"],
  ])
    it(`are not repeated in ${command}`, () =>
      assert.deepEqual(exportJson(tool, command), { words: expected.split(" "), path }));

  it("are refused by name when JMH is told to write another format", () =>
    assert.throws(() => exportJson("jmh", "-rf csv"), /-rf makes it "csv"/));
});

describe("what an operation allocates", () => {
  const jmh = (name) => [
    { primaryMetric: { score: 1, scoreUnit: "ops/s" }, secondaryMetrics: { [name]: { score: 24 } } },
  ];
  for (const [source, tool, output, expected] of [
    ["go", "go", read(import.meta.dirname, "outputs", "go.txt"), { bytes: 16, allocations: 1 }],
    [
      "BenchmarkDotNet",
      "benchmarkdotnet",
      { Benchmarks: [{ Statistics: { Mean: 1 }, Memory: { BytesAllocatedPerOperation: 0 } }] },
      { bytes: 0 },
    ],
    ["JMH", "jmh", jmh("gc.alloc.rate.norm"), { bytes: 24 }],
    ["an older JMH", "jmh", jmh("\u00b7gc.alloc.rate.norm"), { bytes: 24 }],
    [
      "Google Benchmark",
      "google-benchmark",
      { benchmarks: [{ real_time: 1, allocs_per_iter: 2 }] },
      { allocations: 2 },
    ],
  ])
    it(`is read from ${source}`, () => assert.deepEqual(readingsFrom(tool, output)[0].memory, expected));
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
    ["names a skipped run", "google-benchmark", google({ skipped: true, skip_message: "no GPU" }), ["a: no GPU"]],
    ["names a skipped benchmark", "go", "--- SKIP: BenchmarkGpu", ["BenchmarkGpu: "]],
    [
      "tells a scan's results apart",
      "hyperfine",
      { results: [1, 2].map((size) => ({ command: "parse", mean: size, parameters: { size: String(size) } })) },
      ["parse size=1: 1", "parse size=2: 0.5"],
    ],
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

describe("the size of a benchmark tool's results @slow", () => {
  // Only pytest-benchmark's list of rounds gets this long.
  function readFileOf(bytes) {
    const output = '{"data": ['.padEnd(bytes - "1]}".length, "1, ") + "1]}";
    return readToolJson(join(folderWith({ output }), "output"), "output");
  }

  it("may be 256 MiB", () => assert.deepEqual(readFileOf(256 * 2 ** 20).plain(), { data: [] }));
  it("may not be a byte more", () => assert.throws(() => readFileOf(256 * 2 ** 20 + 1), /limit of 256 MiB/));
});
