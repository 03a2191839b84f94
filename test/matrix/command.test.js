// What the matrix command says about the jobs, in a log and in a summary.
import assert from "node:assert/strict";
import { describeSelection } from "../../shared/matrix/generate/command/summary-text.ts";
import { describeJobs, matrixCommand } from "../../shared/matrix/generate/index.ts";
import { folderWith } from "../support/folders.js";
import { runMatrixCommand } from "../support/matrix-commands.js";
import { blockOf, generate, range } from "../support/matrix.js";

const run = (config, inputs, surroundings) =>
  runMatrixCommand(
    matrixCommand,
    { configPath: "ci/m.yml", ...inputs },
    { cwd: folderWith({ "ci/m.yml": config }), ...surroundings },
  );
const cube = { matrix: blockOf([3, 3, 3]) };

describe("the matrix command", () => {
  it("selects all, and prints JSON, with nothing to remark", async () => {
    const { result, outputs, info, print } = await run({ matrix: { a: ["x", "y"], b: [1, 2] } }, { filters: "b=1" });
    assert.equal(result, "succeeded");
    assert.deepEqual(outputs, { matrix: '{"x_1":{"a":"x","b":1},"y_1":{"a":"y","b":1}}', jobCount: "2" });
    assert.equal(print(), '{\n  "x_1": {"a": "x", "b": 1},\n  "y_1": {"a": "y", "b": 1}\n}\n');
    assert.equal(info, "");
  });

  it("prints the format that is asked for", async () => {
    const { print } = await run({ matrix: { a: ["x", "y"] } }, { format: "github" });
    assert.equal(print(), '{"include":[{"name":"x","a":"x"},{"name":"y","a":"y"}]}\n');
  });

  it("warns when env: puts a token in the matrix", async () => {
    const { warnings } = await run(
      { matrix: { a: "env:GITHUB_TOKEN" } },
      {},
      { env: { GITHUB_TOKEN: "made-up-token" } },
    );
    assert.match(warnings[0], /"a" holds a secret/);
  });

  it("suggests no other strength for an unknown one", () =>
    assert.rejects(
      run(cube, { selection: "4-wise" }),
      ({ message }) => /4-wise/.test(message) && !/Did you mean/.test(message),
    ));

  for (const [selection, noun, jobs] of [
    ["1-wise", "value", 3],
    ["pairwise", "pair", 9],
    ["3-wise", "triple", 27],
  ])
    it(`says that ${selection} covers every ${noun}`, async () => {
      const { info } = await run(cube, { selection });
      assert.equal(
        info,
        `Every allowed ${noun} is covered by ${jobs} jobs; the lower bound is ${jobs}, so this is minimal.`,
      );
    });

  it("says what share maxJobs leaves covered", async () => {
    assert.equal(
      (await run(cube, { selection: "pairwise", maxJobs: "2" })).info,
      "The whole selection has 9 jobs. With maxJobs at 2, these cover 6 of 9 allowed values (66%) and 6 of 27 allowed pairs (22%).",
    );
  });

  it("says how many runs a rotation takes", async () => {
    const { info } = await run(cube, { jobsPerRun: "10", runNumber: "0" });
    assert.equal(info, "This run takes 10 of 27 jobs. Any 3 successive runs will have run them all.");
  });

  describe("asked to explain", () => {
    const config = "matrix:\n  os: [a, b]\n  v: [x]\nexclude:\n  - os: b\n";
    const inputs = { explain: "true", replace: ["os=a/c", "v=x/y"] };

    it("logs the shares, the jobs and what was dropped", async () => {
      const lines = (await run(config, inputs)).info.split("\n").filter((line) => /\w/.test(line));
      assert.deepEqual(
        lines.map((line) => line.split(/ {2,}/)),
        [
          ["These jobs cover 2 of 2 allowed values (100%) and 1 of 1 allowed pair (100%)."],
          ["Job", "From", "Changed"],
          ["c_y", "the matrix at ci/m.yml:1", 'os by the replacement "os=a/c"; v by the replacement "v=x/y"'],
          ["Dropped", "By"],
          ["b_x", "the exclude at ci/m.yml:5:5"],
        ],
      );
    });

    it("puts the coverage and the explanation in the summary", async () => {
      const { summary } = (await run(config, { ...inputs, selection: "pairwise" })).pipelineView();
      assert.equal(summary.title, "Job matrix (m.yml)");
      assert.match(
        summary.markdown,
        /\| Job \| os \| v \|.*so this is minimal.*impossible: \(os=b\)\..*1 of 1 allowed pair/s,
      );
    });

    it("gives no shares for a config without parameters", async () => {
      assert.match((await run({ include: { a: 1 } }, { explain: "true" })).info, /^Job +From/);
    });

    it("counts the dropped jobs past the 256 that it lists", async () => {
      const dropping = async (jobs) =>
        (await run({ matrix: { a: range(jobs) } }, { explain: "true", filters: "a=x" })).info;
      assert.doesNotMatch(await dropping(256), /more job/);
      assert.match(await dropping(257), /\n1 more job dropped\.$/);
    });
  });
});

describe("describing jobs", () => {
  const jobs = (sizes) => generate({ matrix: blockOf(sizes) }).jobs;

  it("lists 256, and says when there are more", () => {
    assert.equal(describeJobs(jobs([256]), "list")[0], "256 jobs.");
    const [headline, { rows }] = describeJobs(jobs([257]), "list");
    assert.equal(headline, "257 jobs; the first 256 are listed.");
    assert.equal(rows.length, 256);
  });

  it("makes a grid of up to 12 variables, and a list of more", () => {
    assert.equal(describeJobs(jobs(Array(12).fill(1)), "grid")[1].header.length, 13);
    assert.deepEqual(describeJobs(jobs(Array(13).fill(1)), "grid")[1].header, ["Job", "Variables"]);
  });

  it("gives a variable one column in any letter case, with a blank where a job lacks it", () => {
    const matrix = generate({ include: [{ os: "a", v: true }, { OS: "b" }] });
    assert.deepEqual(describeJobs(matrix.jobs, "grid")[1], {
      header: ["Job", "OS", "v"],
      rows: [
        ["a_True", "a", "True"],
        ["b", "b", ""],
      ],
    });
  });
});

describe("describing a covering", () => {
  const passages = (more) =>
    describeSelection({ covering: { strength: 2, jobCount: 5, lowerBound: 4, impossible: [], ...more } });
  const tuples = (length) => range(length).map((i) => [`a=${i}`, "b=1"]);

  it("does not call it minimal above the lower bound", () => {
    assert.deepEqual(passages(), ["Every allowed pair is covered by 5 jobs; the lower bound is 4."]);
  });

  it("names 100 impossible tuples, and counts the rest", () => {
    assert.match(passages({ impossible: tuples(100) })[1], / and \(a=99, b=1\)\.$/);
    assert.match(
      passages({ impossible: tuples(101), unlisted: 7 })[1],
      /\(a=99, b=1\) and 1 more\. So are 7 others\.$/,
    );
  });
});
