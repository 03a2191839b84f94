import assert from "node:assert/strict";
import { refuseTooManyJobs, refuseTooMuchText } from "../../shared/matrix/generate/model/size-limits.ts";
import { assertRefuses, blockOf, generate, range } from "../support/matrix.js";

describe("a matrix's limits", () => {
  it("take 10,000 jobs with 1,000 excludes", () => {
    const exclude = Array.from({ length: 1000 }, (_, i) => ({ p0: `v${i % 100}`, p1: `v${Math.floor(i / 100)}` }));
    assert.equal(generate({ matrix: blockOf([100, 100]), exclude }).jobs.length, 9000);
  });

  it("take a config of more than 400,000 values", () => {
    const config = `{"matrix":{"a":["x","y"]},"exclude":[{"a":[${Array(400_001).fill('"y"')}]}]}`;
    assert.deepEqual(generate(config).names, ["x"]);
  });

  it("take 4 MiB in each file of a config, and no more", () => {
    const config = '{"matrix":{"$IMPORT":"b.json"}}'.padEnd(4 * 2 ** 20);
    const withBytes = (bytes) => ({ files: { "b.json": '{"matrix":{"a":"x"}}'.padEnd(bytes) } });
    assert.deepEqual(generate(config, withBytes(4 * 2 ** 20)).names, ["x"]);
    assertRefuses(config, withBytes(4 * 2 ** 20 + 1), /^b\.json: .*limit of 4 MiB/);
  });

  it("take thousands of parameters in a covering selection", () => {
    assert.equal(generate({ matrix: blockOf(Array(2001).fill(2)) }, { selection: "1-wise" }).jobs.length, 2);
  });

  it("take imports 32 deep, and no deeper", () => {
    const importing = (i) => ({ matrix: { $IMPORT: `${i}.json` } });
    const files = {
      ...Object.fromEntries(range(33).map((i) => [`${i}.json`, importing(i - 1)])),
      "0.json": { matrix: { a: "x" } },
    };
    assert.deepEqual(generate(importing(31), { files }).names, ["x"]);
    assertRefuses(importing(32), { files }, /Imports are nested deeper than the limit of 32\./);
  });

  it("take 1,000 required jobs, and no more", () => {
    const matrix = blockOf([10, 100]);
    assert.equal(generate({ matrix, require: [matrix] }).jobs.length, 1000);
    assertRefuses(
      { matrix, require: [matrix, { p0: "v0" }] },
      {},
      /"require" stands for more than the limit of 1,000 jobs\./,
    );
  });

  it("refuse a rule that stands for more than 10,000 combinations", () => {
    const members = (first, second) =>
      Object.fromEntries(range(101).map((i) => [`m${i}`, { [first]: `v${i}`, [second]: "v0" }]));
    const config = { matrix: blockOf([101, 2, 101, 2]), exclude: [{ A: members("p0", "p1"), B: members("p2", "p3") }] };
    assertRefuses(config, { selection: "1-wise" }, /This rule stands for more than the limit of 10,000 combinations\./);
  });

  it("list 10,000 impossible tuples, and count the rest", () => {
    const config = { matrix: blockOf([101, 102]), exclude: [blockOf([100, 101])] };
    const { covering } = generate(config, { selection: "pairwise" });
    assert.equal(covering.impossible.length, 10_000);
    assert.equal(covering.unlisted, 100);
  });
});

describe("the size of a matrix", () => {
  const location = { path: "m.json" };

  it("may be 100,000 jobs, and no more", () => {
    assert.doesNotThrow(() => refuseTooManyJobs(100_000, 1, location));
    assert.throws(() => refuseTooManyJobs(100_001, 1, location), {
      message:
        "m.json: This would make 100,001 jobs; the limit is 100,000 jobs. Use the sparse or pairwise selection, or fewer values.",
    });
  });

  it("may be 5,000,000 choices, and no more", () => {
    assert.doesNotThrow(() => refuseTooManyJobs(1000, 5000, location));
    assert.throws(
      () => refuseTooManyJobs(1000, 5001, location),
      /1,000 jobs of 5,001 parameters; the limit is 5,000,000 values in all/,
    );
  });

  const job = (variables, text) => [{ variables: Array(variables).fill({ name: "n", text }) }];

  it("may be 100,000,000 characters with the names and punctuation, and no more", () => {
    const jobOfLength = (characters) => job(1, "x".repeat(characters - '"n":"",'.length));
    const others = Array(9999).fill(jobOfLength(10_000));
    assert.doesNotThrow(() => refuseTooMuchText([...others, jobOfLength(10_000)], location));
    assert.throws(
      () => refuseTooMuchText([...others, jobOfLength(10_001)], location),
      /limit of 100,000,000 characters/,
    );
  });

  const tooManyJobs = /the limit is 100,000 jobs/;
  const importing = { matrix: { $IMPORT: "b.json", ...blockOf([400]) } };
  const files = { "b.json": { matrix: { q: range(400) } } };
  const nonSparseParameters = ["p0", "p1"];
  const excesses = [
    [
      "the product",
      { matrix: blockOf(Array(700).fill(3)) },
      {},
      /more jobs than can be counted; the limit is 100,000 jobs/,
    ],
    ["an include", { include: [blockOf([400, 400])] }, { selection: "sparse" }, tooManyJobs],
    ["two includes together", { include: [blockOf([2]), blockOf([100, 1000])] }, {}, /100,002 jobs/],
    [
      "wide includes",
      { include: [blockOf([2]), blockOf([300, 300, ...Array(60).fill(1)])] },
      {},
      /90,002 jobs of 61 parameters/,
    ],
    ["an import", importing, { files }, tooManyJobs],
    [
      "a wide join with an import",
      { matrix: { $IMPORT: "b.json", ...blockOf([200, ...Array(62).fill(1)]) } },
      { files },
      /80,000 jobs of 64 parameters/,
    ],
    [
      "non-sparse parameters under sparse",
      { matrix: blockOf([300, 300, 2]) },
      { selection: "sparse", nonSparseParameters },
      /180,000 jobs/,
    ],
    [
      "non-sparse parameters under pairwise",
      { matrix: blockOf([400, 400]) },
      { selection: "pairwise", nonSparseParameters },
      /160,000 jobs/,
    ],
    ["many parameters", { matrix: blockOf([300, 300, ...Array(100).fill(1)]) }, {}, /5,000,000 values/],
    ["a long value", { matrix: { ...blockOf([200]), long: "x".repeat(1e6) } }, {}, /100,000,000 characters/],
  ];
  for (const [source, config, options, message] of excesses)
    it(`is refused when too much comes from ${source}`, () => assertRefuses(config, options, message));
});
