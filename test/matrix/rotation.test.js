import assert from "node:assert/strict";
import fc from "fast-check";
import { assertRefuses, blockOf, generate } from "../support/matrix.js";
import { forAll } from "../support/properties.js";

describe("rotation", () => {
  it("covers every job in the stated number of runs, from any start, and repeats a run exactly", () => {
    const config = { matrix: blockOf([4, 3, 3]) };
    const all = generate(config, { selection: "pairwise" }).names;
    forAll(
      fc.tuple(fc.integer({ min: 1, max: 14 }), fc.nat(2 ** 31 - 20)),
      ([jobsPerRun, first]) => {
        const run = (runNumber) => generate(config, { selection: "pairwise", jobsPerRun, runNumber });
        const runs = Array.from({ length: run(first).rotation.runs }, (_, i) => run(first + i).names);
        assert.deepEqual(new Set(runs.flat()), new Set(all));
        assert.equal(runs[0].length, Math.min(jobsPerRun, 12));
        assert.deepEqual(run(first).names, runs[0]);
      },
      25,
    );
  });

  const slice = (sizes, jobsPerRun, runNumber) => generate({ matrix: blockOf(sizes) }, { jobsPerRun, runNumber });

  it("mixes each run's values", () => {
    assert.deepEqual(slice([3, 3], 3, 1).names, ["v0_v0", "v1_v1", "v2_v2"]);
  });

  it("takes the jobs in their own order past 2,000 of them", () => {
    assert.deepEqual(slice([40, 50], 2, 1).names, ["v0_v0", "v1_v1"]);
    assert.deepEqual(slice([3, 667], 2, 1).names, ["v0_v0", "v0_v1"]);
  });

  it("wraps round, so that the last run is full", () => {
    const { names, rotation } = slice([5], 2, 3);
    assert.deepEqual(names, ["v0", "v4"]);
    assert.deepEqual(rotation, { runs: 3, of: 5 });
  });

  it("gives run 0 the slice before the first", () => {
    assert.deepEqual(slice([5], 1, 0).names, ["v4"]);
  });

  it("takes one run for no jobs", () => {
    assert.deepEqual(slice([0], 2, 1).rotation, { runs: 1, of: 0 });
  });

  it("needs the run's number", () => assertRefuses({}, { jobsPerRun: 3 }, /needs runNumber/));

  for (const [jobsPerRun, runNumber] of [
    [0, 1],
    [1.5, 1],
    [1, -1],
    [1, 0.5],
  ])
    it(`refuses ${jobsPerRun} jobs for run ${runNumber}`, () =>
      assertRefuses(
        {},
        { jobsPerRun, runNumber },
        /jobsPerRun must be a whole number from 1, and runNumber one from 0/,
      ));
});
