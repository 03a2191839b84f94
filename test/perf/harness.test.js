import assert from "node:assert/strict";
import { join } from "node:path";
import sinon from "sinon";
import { definePerfTest, runPerfProgram } from "../../shared/perf/harness/index.ts";
import { loopFor, resultLine } from "../../shared/perf/harness/loop.ts";
import { parseProgramArguments } from "../../shared/perf/harness/options.ts";
import { folderWith, readJson } from "../support/folders.js";

describe("the harness", () => {
  let now;
  let clock;
  beforeEach(() => {
    now = 5300;
    clock = sinon.stub(performance, "now").callsFake(() => now);
  });
  afterEach(() => clock.restore());

  /** An operation that moves the clock on. It throws when a loop goes on for far too long. */
  const taking = (milliseconds) => () => {
    now += milliseconds;
    assert.ok(now < 100_000, "the loop did not end");
  };

  describe("its loop", () => {
    async function progressWith(seconds, milliseconds) {
      const lines = [];
      await loopFor(seconds, [taking(milliseconds)], (line) => lines.push(line));
      return lines;
    }

    it("runs until the time is up", async () =>
      assert.deepEqual(await loopFor(3, [taking(250)]), { operations: 12, perSecond: 4 }));

    it("reports once a second", async () =>
      assert.deepEqual(await progressWith(2, 250), [
        "Current\t\tTotal\t\tAverage",
        "4\t\t4\t\t4.00",
        "4\t\t8\t\t4.00",
      ]));

    it("keeps its reports on whole seconds when one is late", async () =>
      assert.deepEqual((await progressWith(3, 400)).slice(1), ["3\t\t3\t\t2.50", "2\t\t5\t\t2.50", "3\t\t8\t\t2.50"]));

    it("gives the rate of one thread for many tasks", async () =>
      assert.equal((await loopFor(1, Array(16).fill(taking(100)))).perSecond, 10));

    it("waits for a library's own kind of promise", async () => {
      const operation = () => ({ then: (resolve) => resolve(taking(100)()) });
      assert.equal((await loopFor(1, Array(16).fill(operation))).perSecond, 10);
    });

    it("stops every task when one fails", async () => {
      let operations = 0;
      async function slow() {
        await new Promise(setImmediate);
        operations++;
        taking(100)();
      }
      await assert.rejects(loopFor(1, [slow, () => Promise.reject(new Error("boom"))]), /boom/);
      assert.equal(operations, 1);
    });

    const figures = [
      [4, "3.00s (4.000 ops/s, 0.250 s/op)"],
      [4000, "0.00s (4000.000 ops/s, 0.000250 s/op)"],
      [4e13, "0.00s (40000000000000.000 ops/s, 0.000000000000025 s/op)"],
    ];
    for (const [perSecond, text] of figures)
      it(`prints the result line for ${perSecond} operations a second`, () =>
        assert.equal(
          resultLine({ operations: 12, perSecond }),
          `Completed 12 operations in a weighted-average of ${text}`,
        ));
  });

  describe("its program", () => {
    /** Runs a test named T in this process. Gives what it printed, its exit code, and the hooks that it called. */
    async function runProgram(args, overrides) {
      const run = { out: [], errors: [], hooks: [] };
      const hook = (name) => (argument) => run.hooks.push(`${name} ${JSON.stringify(argument)}`);
      const test = definePerfTest({
        name: "T",
        description: "A test.",
        options: { size: { default: 1, description: "How big." } },
        ...Object.fromEntries(["globalSetup", "setup", "cleanup", "globalCleanup"].map((name) => [name, hook(name)])),
        run: taking(500),
        ...overrides,
      });
      const { log, error } = console;
      Object.assign(console, { log: (line) => run.out.push(line), error: (line) => run.errors.push(line) });
      try {
        await runPerfProgram([test], ["T", "--duration", "1", "--warmup", "0", ...args]);
        return { ...run, code: process.exitCode ?? 0 };
      } finally {
        Object.assign(console, { log, error });
        process.exitCode = undefined;
      }
    }
    const RESULT = "Completed 2 operations in a weighted-average of 1.00s (2.000 ops/s, 0.500 s/op)";
    const hookNames = ({ hooks }) => hooks.map((call) => call.split(" ")[0]).join(" ");
    const throwing = (error) => () => {
      throw error;
    };

    it("prints progress and a result", async () =>
      assert.deepEqual((await runProgram([])).out, [
        "=== Test 1 ===",
        "Current\t\tTotal\t\tAverage",
        "2\t\t2\t\t2.00",
        RESULT,
      ]));

    it("warms up, and then measures each iteration", async () => {
      const start = now;
      const { out } = await runProgram(["--warmup", "3", "--iterations", "2", "--no-progress"]);
      assert.deepEqual(out, ["=== Warmup ===", "=== Test 1 ===", RESULT, "=== Test 2 ===", RESULT]);
      assert.equal(now - start, 5000);
    });

    it("sets up and cleans up each task, with its own state and the test's options", async () =>
      assert.deepEqual((await runProgram(["--size", "5", "--parallel", "2"])).hooks, [
        'globalSetup {"size":5}',
        'setup {"size":5}',
        'setup {"size":5}',
        "cleanup 2",
        "cleanup 3",
        'globalCleanup {"size":5}',
      ]));

    it("needs no hooks or options", async () => {
      const bare = {
        globalSetup: undefined,
        setup: undefined,
        cleanup: undefined,
        globalCleanup: undefined,
        options: undefined,
      };
      assert.equal((await runProgram([], bare)).code, 0);
    });

    it("can skip the cleanup", async () =>
      assert.equal(hookNames(await runProgram(["--no-cleanup"])), "globalSetup setup"));

    it("writes the result to a file", async () => {
      const file = join(folderWith(), "r.json");
      await runProgram(["--test-results", file]);
      assert.deepEqual(readJson(file), { test_name: "T", operations_per_second: 2 });
    });

    it("cleans up after a failure, and reports every error with its stack", async () => {
      const errors = [new Error("in cleanup"), new Error("boom")];
      const run = await runProgram([], { cleanup: throwing(errors[0]), run: throwing(errors[1]) });
      assert.equal(run.code, 1);
      assert.deepEqual(run.errors, errors);
      assert.equal(hookNames(run), "globalSetup setup globalCleanup");
    });

    const forms = { run: async () => taking(500)(), runSync: taking(250) };
    it("runs runSync under --sync", async () =>
      assert.match((await runProgram(["--sync"], forms)).out.at(-1), /^Completed 4 /));
    it("runs run otherwise", async () => assert.equal((await runProgram([], forms)).out.at(-1), RESULT));
    it("runs a synchronous run under --sync", async () =>
      assert.equal((await runProgram(["--sync"])).out.at(-1), RESULT));

    it("exits with 2 and a message when --sync meets a promise", async () => {
      const { code, errors } = await runProgram(["--sync"], { run: forms.run });
      assert.equal(code, 2);
      assert.deepEqual(errors, ["The test T has no synchronous form. Give it runSync, or leave --sync out."]);
    });

    it("prints only its usage for --help", async () => {
      const { out, hooks } = await runProgram(["--help"]);
      const rows = out.join().trim().split("\n").toSpliced(1, 1);
      assert.deepEqual(hooks, []);
      assert.deepEqual(
        rows.map((row) => row.replace(/(?<=\S) {2,}/g, " | ")),
        [
          "Usage: TEST [options] | Default",
          "T | A test.",
          "  --size | 1 | How big.",
          "Every test",
          "  --iterations | 1 | How often to measure.",
          "  --parallel | 1 | How many tasks run operations at once.",
          "  --duration | 10 | Seconds for each measurement.",
          "  --warmup | 5 | Seconds of operations before the first.",
          "  --no-progress | false | Print no line each second.",
          "  --no-cleanup | false | Skip the cleanup.",
          "  --sync | false | Run the synchronous form of the operation.",
          "  --test-results | A file to write the last result to, as JSON.",
        ],
      );
    });
  });
});

describe("the harness's arguments", () => {
  const options = { size: { default: 1 }, label: { default: "x" }, boom: { default: false } };
  const tests = [{ name: "Other" }, { name: "Upload", options }];
  const parse = (line) => parseProgramArguments(tests, line.split(" ").filter(Boolean));

  it("name a test in any case", () => assert.equal(parse("uPLOAD").test, tests[1]));
  it("give a test's options their defaults", () =>
    assert.deepEqual(parse("Upload").own, { size: 1, label: "x", boom: false }));
  it("give a test's options the types of their defaults", () =>
    assert.deepEqual(parse("Upload --size 5 --label 7 --boom").own, { size: 5, label: "7", boom: true }));

  const RANGES =
    "--iterations and --parallel must be whole numbers from 1, --duration above 0 and --warmup at least 0.";
  const refusals = {
    "": 'There is no test "". Add --help to see them.',
    Uplaod: 'There is no test "Uplaod". Did you mean "Upload"? Add --help to see them.',
    "Upload --size big": '--size must be a number, but is "big".',
    "Upload --nope": /--nope/,
    "Upload --parallel 0": RANGES,
    "Upload --iterations 1.5": RANGES,
    "Upload --duration 0": RANGES,
    "Upload --warmup=-0.1": RANGES,
    "Upload --sync --parallel 2":
      "--sync cannot be combined with --parallel: JavaScript runs one synchronous operation at a time.",
  };
  for (const [line, message] of Object.entries(refusals))
    it(`cannot be "${line}"`, () => assert.throws(() => parse(line), { name: "InputError", message }));
});
