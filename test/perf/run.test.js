// The logic of a run, with a function in place of the test program. command.test.js starts real programs.
import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { libraryHost } from "../../shared/base/command/index.ts";
import { RunError } from "../../shared/base/diagnostics/index.ts";
import { readBaseline } from "../../shared/perf/run/baseline.ts";
import { MisplacedOption } from "../../shared/perf/run/measure.ts";
import { runOnHost } from "../../shared/perf/run/run.ts";
import { recordingLog } from "../support/command-outcome.js";
import { folderWith } from "../support/folders.js";

/**
 * `program` gets a command line and how often that line ran before. It returns a rate, an object with a rate or an error
 * for each name, or readings. By default the program `old` reports 100 and any other 50.
 */
async function run({ files, env = {}, signal, ...options }, program = (line) => (line.startsWith("old") ? 100 : 50)) {
  const cwd = folderWith(files);
  const log = recordingLog();
  const calls = [];
  let measureOptions;
  async function measure(words, given) {
    const line = words.join(" ");
    const earlierRuns = calls.filter((call) => call === line).length;
    calls.push(line);
    measureOptions = given;
    const output = program(line, earlierRuns);
    if (Array.isArray(output)) return output;
    return Object.entries(typeof output === "number" ? { "": output } : output).map(([name, value]) =>
      typeof value === "string" ? { name, error: value } : { name, rate: value },
    );
  }
  const results = await runOnHost({ command: "new", ...options }, libraryHost({ cwd, env, log, signal }), measure);
  const outcomes = results.tests.map(({ name, verdict, samples }) => `${name}: ${verdict} after ${samples.length}`);
  return { ...results, cwd, calls, outcomes, measureOptions, logged: log.lines, warnings: log.lines.warn };
}

const oldAndNew = (before, after) => (line) => (line.startsWith("old") ? before : after);
const swinging = (_, earlierRuns) => (earlierRuns % 2 ? 60 : 140);
const fail = (error) => {
  throw error;
};
const withTests = (...names) => ({ "t.yml": { Tests: names.map((name) => ({ Test: name, Class: name })) } });
function stored(tests, options = []) {
  const complete = tests.map((test) => ({ arguments: "", samples: [50, 50, 50], ...test }));
  return { "base.json": { formatVersion: 1, options, tests: complete } };
}

describe("a performance run", () => {
  it("gives results that can be stored", async () => {
    const { formatVersion, verdict, threshold, options, tests } = await run({
      command: " new ",
      iterations: 1,
      sync: true,
    });
    assert.equal(formatVersion, 1);
    assert.equal(verdict, "passed");
    assert.equal(threshold, 10);
    assert.deepEqual(options, ["--sync"]);
    assert.deepEqual(tests, [{ name: "new", arguments: "", samples: [50], median: 50, verdict: "no-baseline" }]);
  });

  it("runs each line of arguments once an iteration, in turns with a baseline command", async () => {
    const files = { "t.yml": "Tests:\n  - { Test: get, Class: Get, Arguments: [' --size 1 ', --size 2] }" };
    const { calls, tests } = await run({ files, testsFile: "t.yml", baseline: "old", iterations: 2 });
    const turns = (size) => ["old", "new", "old", "new"].map((program) => `${program} Get --size ${size}`);
    assert.deepEqual(calls, [...turns(1), ...turns(2)]);
    assert.deepEqual(
      tests.map((test) => `${test.name}|${test.arguments}|${test.verdict}`),
      ["get|--size 1|failed", "get|--size 2|failed"],
    );
  });

  it("logs each turn", async () => {
    const { logged } = await run({ files: withTests("a", "b"), testsFile: "t.yml", baseline: "old", iterations: 1 });
    assert.deepEqual(logged.info.slice(0, 2), ["Iteration 1 of 1 (baseline): old a", "Iteration 1 of 1: new a"]);
    assert.equal(logged.progress.at(-1), "Test 2 of 2, iteration 1 of 1");
  });

  it("logs the most iterations that it may take", async () =>
    assert.equal((await run({})).logged.info[0], "Iteration 1 of at most 15: new"));

  it("allows a command an hour by default", async () =>
    assert.equal((await run({})).measureOptions.timeoutMs, 3_600_000));

  const iterationCounts = [
    ["three iterations when the answer is clear", { baseline: "old" }, undefined, ["new: failed after 3"]],
    ["as many iterations as it is told", { iterations: 5 }, undefined, ["new: no-baseline after 5"]],
    [
      "fifteen iterations while one answer is open",
      { baseline: "old" },
      (line, runs) => ({ a: 100, b: line === "old" ? 100 : swinging(line, runs) }),
      ["a: passed after 15", "b: inconclusive after 15"],
    ],
    ["fifteen iterations of noisy samples that may become a baseline", {}, swinging, ["new: no-baseline after 15"]],
    [
      "no more iterations for a noisy test that the baseline command lacks",
      { baseline: "old" },
      (line, runs) => (line === "old" ? { a: 100 } : { a: 100, added: swinging(line, runs) }),
      ["a: passed after 3", "added: no-baseline after 3"],
    ],
    ["no more iterations for a test that has failed", {}, () => ({ a: "broken" }), ["a: failed after 0"]],
  ];
  for (const [name, options, program, expected] of iterationCounts)
    it(`takes ${name}`, async () => assert.deepEqual((await run(options, program)).outcomes, expected));

  it("stops at once when every test has failed", async () =>
    assert.deepEqual((await run({}, () => ({ a: "broken" }))).calls, ["new"]));

  it("names a tool's tests after their case when there is a tests file", async () =>
    assert.equal((await run({ files: withTests("a"), testsFile: "t.yml" }, () => ({ b: 1 }))).tests[0].name, "a b"));

  it("makes one sample of a test's repeats in one process", async () => {
    const { tests } = await run({ iterations: 1 }, () => [1, 100].map((rate) => ({ name: "a", rate })));
    assert.deepEqual(tests[0].samples.map(Math.round), [10]);
  });

  const env = { GITHUB_TOKEN: "made-up-token" };
  it("masks secrets in names and errors", async () => {
    const [test] = (await run({ env }, () => ({ "a made-up-token": "no made-up-token" }))).tests;
    assert.equal(test.name, "a ***");
    assert.equal(test.error, "no ***");
  });

  it("finds a stored test by its masked name", async () => {
    const options = { env, files: stored([{ name: "***" }, { name: "b" }]), baseline: "base.json" };
    assert.equal((await run(options, () => ({ "made-up-token": 50, b: 50 }))).outcomes[0], "***: passed after 3");
  });
});

describe("the options of a performance run", () => {
  const all = { parallel: 2, duration: 3, warmup: 0, noProgress: true, noCleanup: true, sync: true };
  const commandLines = [
    ["are passed on when given", all, "new --parallel 2 --duration 3 --warmup 0 --no-progress --no-cleanup --sync"],
    ["are not passed on when false", { sync: false }, "new"],
    [
      "give way to the command's own",
      { command: "new --parallel=8 --warmup 1", parallel: 2, warmup: 0 },
      "new --parallel=8 --warmup 1",
    ],
    ["do not pass a results file on to another tool", { tool: "jmh", testResults: "r.json" }, "new"],
  ];
  for (const [name, options, line] of commandLines)
    it(name, async () => assert.equal((await run(options)).calls[0], line));

  it("pass a results file on by its full path", async () => {
    const { calls, cwd } = await run({ testResults: "r.json" });
    assert.equal(calls[0], `new --test-results ${join(cwd, "r.json")}`);
  });

  const tests = (text) => ({ files: { "t.yml": text }, testsFile: "t.yml" });
  const refusals = [
    ["no iterations", { iterations: 0 }, /^iterations must be a whole number from 1\.$/],
    ["a fraction of an iteration", { iterations: 1.5 }, /whole number/],
    [
      "an unknown tool",
      { tool: "x" },
      /^tool must be azure-sdk, time, benchmarkdotnet, go, google-benchmark, hyperfine, jmh or pytest-benchmark\.$/,
    ],
    [
      "a standard option for another tool",
      { tool: "hyperfine", duration: 1 },
      /^--duration means nothing to the tool hyperfine\. Write/,
    ],
    ["a results file for time", { tool: "time", testResults: "r" }, /^--test-results means nothing to the tool time/],
    ["a results file for go", { tool: "go", testResults: "r" }, /^--test-results means nothing to the tool go/],
    ["a misspelt key", tests("Tests:\n  - Test: a\n    Clas: A"), /t\.yml:2:5: .*lacks the key "Class"\. Is "Clas"/],
    [
      "a test that is listed twice",
      tests("Tests:\n  - { Test: a, Class: A, Arguments: [x, x] }"),
      /t\.yml:2:41: The test "a x" is listed twice/,
    ],
    [
      "results of a newer format",
      { files: { "new.json": { formatVersion: 2 } }, baseline: "new.json" },
      /format version 2/,
    ],
    ["empty results", { files: { "empty.json": "" }, baseline: "empty.json" }, /^empty\.json/],
    ["results that are not there", { baseline: "my results/none.json" }, /^my results\/none\.json: /],
  ];
  for (const [name, options, message] of refusals)
    it(`refuse ${name} before running anything`, () =>
      assert.rejects(
        run(options, () => assert.fail("a program ran")),
        { name: "InputError", message },
      ));

  it("give a warning for each command that needs a shell", async () =>
    assert.deepEqual((await run({ command: "a && b", baseline: "c | d" })).warnings, [
      'There is no shell, so "a && b" runs only its first program. Put it in a script.',
      'There is no shell, so "c | d" runs only its first program. Put it in a script.',
    ]));
});

describe("a failure in a performance run", () => {
  const exited = new RunError("It exited.");

  it("fails its case, keeps the samples so far, and goes on to the next", async () => {
    const program = (line, runs) => (line === "new a" && runs === 1 ? fail(exited) : 50);
    const { tests, outcomes } = await run({ files: withTests("a", "b"), testsFile: "t.yml" }, program);
    assert.deepEqual(outcomes, ["a: failed after 1", "b: no-baseline after 3"]);
    assert.equal(tests[0].error, "It exited.");
  });

  it("of the baseline command says so", async () =>
    assert.deepEqual((await run({ baseline: "old" }, () => fail(exited))).tests, [
      {
        name: "new",
        arguments: "",
        samples: [],
        median: undefined,
        verdict: "failed",
        error: "The baseline failed. It exited.",
      },
    ]));

  it("is thrown when it is a fault of the product", () =>
    assert.rejects(
      run({}, () => fail(new TypeError("x"))),
      TypeError,
    ));
  it("is thrown when the run is cancelled", () =>
    assert.rejects(
      run({ signal: AbortSignal.abort() }, () => fail(exited)),
      exited,
    ));

  for (const rate of [0, Infinity, NaN])
    it(`is a rate of ${rate}`, async () =>
      assert.equal((await run({}, () => rate)).tests[0].error, "The tool's result has no time above zero."));

  it("is a test that a later iteration lacks", async () =>
    assert.equal(
      (await run({}, (_, runs) => (runs === 0 ? { a: 1, b: 1 } : { b: 1 }))).tests[0].error,
      "A later iteration had no result for it.",
    ));

  it("keeps the tool's own reason when it comes in a later iteration", async () => {
    const { tests, outcomes } = await run({}, (_, runs) => ({ a: runs === 0 ? 1 : "broken" }));
    assert.deepEqual(outcomes, ["a: failed after 1"]);
    assert.equal(tests[0].error, "broken");
  });
});

describe("the Azure SDK's Rust framework", () => {
  const options = { noProgress: true, sync: true, iterations: 2 };
  const rust = (line) => (/get.*--no-progress/.test(line) ? fail(new MisplacedOption("It exited.")) : 50);
  const cases = [
    [{ command: "a b", files: withTests("get"), testsFile: "t.yml" }, "a b --no-progress get --sync"],
    [{ command: "cargo run -- get" }, "cargo run -- --no-progress get --sync"],
    [{ command: "a get" }, "a --no-progress get --sync"],
  ];
  for (const [more, line] of cases)
    it(`is run again, and from then on, as ${line}`, async () => {
      const { calls, logged } = await run({ ...options, ...more }, rust);
      assert.deepEqual(calls.slice(1), [line, line]);
      assert.equal(logged.info[1], `Again, with the options before the test's name: ${line}`);
    });

  it("is not tried a third way", async () => {
    const { calls } = await run({ ...options, command: "a get" }, (line, runs) =>
      rust(runs === 1 ? "get --no-progress" : line),
    );
    assert.equal(calls.length, 3);
  });

  it("is not assumed after any other failure", async () =>
    assert.equal((await run(options, () => fail(new RunError("It exited.")))).calls.length, 1));
});

describe("pairing tests with a baseline", () => {
  const lacks = (name) => `The baseline has "${name}", which this run lacks.`;
  const takes = (name) => `The baseline's only test is "${name}", which is taken for this one.`;
  const command = { baseline: "old" };
  const results = (...tests) => ({ files: stored(tests), baseline: "base.json" });
  const listed = (names, options) => ({
    ...options,
    files: { ...options.files, ...withTests(...names) },
    testsFile: "t.yml",
  });
  const cases = [
    [
      "goes by name",
      command,
      oldAndNew({ a: 2, b: 2, gone: 2 }, { b: 1, a: 2, added: 2 }),
      "failed passed no-baseline",
      [lacks("gone")],
    ],
    ["takes a baseline command's only test", command, oldAndNew({ a: 2 }, { b: 2 }), "passed", [takes("a")]],
    ["takes it with a tests file too", listed(["t"], command), oldAndNew({ a: 2 }, { b: 2 }), "passed", [takes("t a")]],
    ["takes the only stored test", results({ name: "renamed" }), undefined, "passed", [takes("renamed")]],
    ["does not take one of two", command, oldAndNew({ a: 2, b: 2 }, { c: 2 }), "no-baseline", [lacks("a"), lacks("b")]],
    [
      "does not take one test for two",
      command,
      oldAndNew({ a: 2 }, { b: 2, c: 2 }),
      "no-baseline no-baseline",
      [lacks("a")],
    ],
    [
      "does not take an only test that failed",
      results({ name: "a", error: "x" }),
      undefined,
      "no-baseline",
      [lacks("a")],
    ],
    [
      "does not take a stored test for a listed one",
      listed(["new"], results({ name: "old" })),
      undefined,
      "no-baseline",
      [lacks("old")],
    ],
    [
      "finds each listed test in stored results",
      listed(["a", "b"], results({ name: "b" }, { name: "a" })),
      undefined,
      "passed passed",
      [],
    ],
    [
      "skips a test that failed in stored results",
      results({ name: "a" }, { name: "b", error: "no database" }),
      () => ({ a: 50, b: 50 }),
      "passed no-baseline",
      ["b failed in the baseline, so it is not compared."],
    ],
    [
      "skips a test that the baseline command failed, even once",
      command,
      (line, runs) => ({ a: 2, b: line === "old" && runs === 1 ? "no database" : 2 }),
      "passed no-baseline",
      ["b failed in the baseline, so it is not compared: no database"],
    ],
    [
      "warns of stored results with other options",
      { files: stored([{ name: "new" }], ["--parallel", "2", "--no-cleanup"]), baseline: "base.json", sync: true },
      undefined,
      "passed",
      ['The baseline was measured with the options "--parallel 2", and this run has "--sync".'],
    ],
    [
      "ignores options that do not affect a rate",
      { ...results({ name: "new" }), noProgress: true },
      undefined,
      "passed",
      [],
    ],
  ];
  for (const [name, options, program, verdicts, expectedWarnings] of cases)
    it(name, async () => {
      const { tests, warnings } = await run(options, program);
      assert.equal(tests.map(({ verdict }) => verdict).join(" "), verdicts);
      assert.deepEqual(warnings, expectedWarnings);
    });
});

describe("a baseline", () => {
  let host;
  before(() => {
    const results = stored([])["base.json"];
    const names = ["results", "a.sh.txt", "a.json.sh", "a.js", "a.MJS", "executable", "executable.json"];
    const cwd = folderWith(Object.fromEntries(names.map((name) => [name, results])));
    for (const name of ["executable", "executable.json"]) chmodSync(join(cwd, name), 0o700);
    host = libraryHost({ cwd });
  });

  for (const text of ["results", "a.sh.txt", "executable.json"])
    it(`${text} is results`, () => assert.deepEqual(readBaseline(text, "azure-sdk", [], host), { tests: [] }));

  const commands = ["a.json.sh", "a.js", "a.MJS", "node data.json", "a.js data.json", "missing data.json x"];
  // Windows has no permission to execute.
  if (process.platform !== "win32") commands.push("executable");
  for (const text of commands)
    it(`${text} is a command`, () =>
      assert.deepEqual(readBaseline(text, "azure-sdk", [], host), { command: text.split(" ") }));
});
