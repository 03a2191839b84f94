import assert from "node:assert/strict";
import { blockOf, generate, range } from "../support/matrix.js";

describe("explaining a matrix", () => {
  const config =
    "matrix:\n  os: [a, b, c, d]\n  v: [x, y]\nexclude:\n  - { os: b, v: y }\ninclude:\n  - { os: a, v: y }\n  - { os: a, v: x }";

  it("gives each job's source, each rule's effect and the shares covered", () => {
    assert.deepEqual(
      generate(config, {
        selection: "sparse",
        filters: ["os=[abc]"],
        replace: ["os=c/env:C"],
        env: { C: "z" },
        explain: true,
      }).explanation,
      {
        jobs: [
          { name: "a_x", sources: ["the matrix at m.json:1"], changes: [] },
          {
            name: "z_x",
            sources: ["the matrix at m.json:1"],
            changes: ['os by the replacement "os=c/env:C"', "os by env:C"],
          },
          { name: "a_y", sources: ["the include at m.json:7"], changes: [] },
        ],
        dropped: [
          { name: "b_y", by: "the exclude at m.json:5:5" },
          { name: "d_y", by: 'the filter "os=[abc]"' },
          { name: "a_x", by: "an earlier job with the same name and variables" },
        ],
        droppedCount: 3,
        values: { covered: 4, total: 5 },
        pairs: { covered: 3, total: 5 },
      },
    );
  });

  const explain = (other, options) => generate(other, { explain: true, ...options }).explanation;

  it("is left out unless it is asked for", () => {
    assert.equal(generate(config).explanation, undefined);
  });

  it("names a constraint and the display name filter as causes", () => {
    const constrained = "matrix: { a: [x, y, z] }\nconstraints:\n  - { if: { a: x }, then: { a: y } }";
    assert.deepEqual(explain(constrained, { displayNameFilter: "Z" }).dropped, [
      { name: "x", by: "the constraint at m.json:3:5" },
      { name: "y", by: "the display name filter" },
    ]);
  });

  it("blames the first of the excludes that match a job", () => {
    assert.deepEqual(explain("matrix: { a: [x, y] }\nexclude:\n  - a: x\n  - a: [x, y]").dropped, [
      { name: "x", by: "the exclude at m.json:3:5" },
      { name: "y", by: "the exclude at m.json:4:5" },
    ]);
  });

  it("names the leg of each job, and the selection that dropped a leg", () => {
    const legs = "syntax: azure-pipelines\nmatrix:\n  a: { x: 1 }\n  b: { x: 1 }";
    assert.deepEqual(explain(legs, { selection: "1-wise" }), {
      jobs: [{ name: "a", sources: ["the leg at m.json:3"], changes: [] }],
      dropped: [{ name: "b", by: "the 1-wise selection" }],
      droppedCount: 1,
    });
  });

  it("names the lines of the first 10 GitHub includes that add to a job", () => {
    const includes = range(11)
      .map((i) => `    - x${i}: 1\n`)
      .join("");
    const { jobs } = explain(`syntax: github\nmatrix:\n  a: [1]\n  include:\n${includes}    - a: 2`);
    assert.deepEqual(jobs[0].sources, ["the matrix at m.json:2", "the include at m.json:5,6,7,8,9,10,11,12,13,14"]);
    assert.deepEqual(jobs[1].sources, ["the include at m.json:16"]);
  });

  it("explains only this run's jobs of a rotation", () => {
    const { jobs, values } = explain({ matrix: { a: ["x", "y", "z"] } }, { jobsPerRun: 1, runNumber: 2 });
    assert.deepEqual(
      jobs.map(({ name }) => name),
      ["y"],
    );
    assert.deepEqual(values, { covered: 1, total: 3 });
  });

  it("counts an include as having a member only when it has all of that member's variables", () => {
    const matrix = { G: { a: { x: 1, y: 1 }, b: { x: 1, y: 2 }, empty: {} }, v: [1, 2] };
    const covered = (include) => explain({ matrix, include }, { displayNameFilter: "^job" }).values.covered;
    assert.equal(covered({ x: 1, y: 2 }), 1);
    assert.equal(covered({ x: 1, y: 3 }), 0);
  });

  it("lists 256 jobs and 256 dropped ones, and counts the rest", () => {
    const { jobs, dropped, droppedCount } = explain({ matrix: blockOf([2, 257]), exclude: { p0: "v0" } });
    assert.equal(jobs.length, 256);
    assert.equal(dropped.length, 256);
    assert.equal(droppedCount, 257);
  });

  const shares = (sizes) => explain({ matrix: blockOf(sizes) }, { selection: "sparse" });

  it("counts no pairs for one parameter, and no values for none", () => {
    assert.equal(shares([3]).pairs, undefined);
    assert.equal(shares([]).values, undefined);
  });

  it("counts up to 200,000 pairs", () => {
    assert.deepEqual(shares([400, 500]).pairs, { covered: 500, total: 200_000 });
    assert.equal(shares([400, 501]).pairs, undefined);
  });

  it("counts no pairs when the jobs hold more than 20,000,000", () => {
    const { values, pairs } = shares([251, ...Array(399).fill(1)]);
    assert.equal(values.total, 650);
    assert.equal(pairs, undefined);
  });

  it("counts up to 5,000 values", () => {
    assert.deepEqual(shares([2500, 2500]).values, { covered: 5000, total: 5000 });
    assert.equal(shares([2500, 2501]).values, undefined);
  });

  it("counts the values of thousands of parameters", () => {
    const { jobs, values } = shares(Array(2001).fill(1));
    assert.equal(jobs.length, 1);
    assert.deepEqual(values, { covered: 2001, total: 2001 });
  });
});
