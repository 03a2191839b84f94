import assert from "node:assert/strict";
import { simulate } from "../../scripts/bench/verdicts.ts";
import { estimateChange, estimateUncertainty } from "../../shared/perf/run/statistics.ts";
import { compare, isOpen, overallVerdict, withMedian } from "../../shared/perf/run/verdict.ts";

const round = (value) => Number(value.toFixed(2));
/** Samples whose logarithms are these numbers. */
const withLogs = (...logs) => logs.map(Math.exp);

describe("a test's verdict", () => {
  const cases = [
    ["a clear slowdown", [80, 81, 79], [100, 101, 99], "failed"],
    ["exactly the threshold", [0.9], [1], "passed"],
    ["just past the threshold", [0.8999], [1], "failed"],
    ["exactly the threshold, with a little noise", [90 / 1.01, 90, 90 * 1.01], [100, 100, 100], "inconclusive"],
    ["a small slowdown with a little noise", [92, 93, 94], [100, 100, 100], "passed"],
    ["a slowdown within its own noise", [60, 80, 100], [100, 100, 100], "inconclusive"],
    ["a slowdown within the baseline's noise", [80, 80, 80], [85, 100, 115], "inconclusive"],
    ["no change, under noise that could hide one", [70, 100, 130], [100, 100, 100], "inconclusive"],
    ["a slowdown beyond even wide noise", [30, 40, 50], [90, 100, 110], "failed"],
    ["a noisy speed-up", [180, 200, 220], [100, 100, 100], "passed"],
    ["no baseline", [1], [], "no-baseline"],
  ];
  for (const [name, samples, baseline, verdict] of cases)
    it(`for ${name} is ${verdict}`, () => assert.equal(compare(samples, baseline, 10).verdict, verdict));

  it("has the wider range of samples as its spread, in percent of the baseline's median", () => {
    assert.equal(compare([45, 55], [49, 50, 51], 10).spread, 20);
    assert.equal(compare([49, 51], [40, 50, 55], 10).spread, 30);
  });

  const percentages = (slowdown, iterations) => simulate({ noise: 0.05, slowdown, iterations }, 2000);
  it("seldom fails an unchanged test at 5% noise", () => assert.ok(percentages(0).failed <= 1));
  it("passes most unchanged tests at 5% noise", () => assert.ok(percentages(0).passed >= 95));
  it("fails most tests that are 15% slower at 5% noise", () => assert.ok(percentages(0.15).failed >= 95));

  it("detects no less with more samples", () => {
    const caught = [2, 3, 5, 10, 30].map((iterations) => percentages(0.15, iterations).failed);
    assert.deepEqual(
      caught,
      caught.toSorted((a, b) => a - b),
    );
  });
});

describe("the statistics of samples", () => {
  it("have the middle one as their median", () => assert.equal(withMedian([10, 1, 9]).median, 9));
  it("have the mean of the middle two as their median", () => assert.equal(withMedian([10, 1, 9, 2]).median, 5.5));
  it("have no median when there are none", () => assert.equal(withMedian([]).median, undefined));

  it("give no interval for one sample on each side", () => assert.deepEqual(estimateChange([3], [2]), { change: 50 }));
  it("give a change of 0, and not -0", () => assert.equal(estimateChange([1 - 1e-12], [1]).change, 0));

  const intervals = [
    ["equal noise", [0, 0.1, 0.2], [-0.1, 0, 0.1], 2.776 * Math.sqrt(0.02 / 3)],
    ["a baseline of one sample, which borrows the noise", [0, 0.1, 0.2], [0], 4.303 * Math.sqrt(0.01 * (1 / 3 + 1))],
    ["a short noisy baseline, which keeps its own", [0.1, 0.1, 0.1, 0.1], [-0.1, 0.1], 2.776 * 0.1],
  ];
  for (const [name, logs, baselineLogs, margin] of intervals)
    it(`give Student's interval on the logarithms for ${name}`, () =>
      assert.deepEqual(
        estimateChange(withLogs(...logs), withLogs(...baselineLogs)).interval.map(round),
        [0.1 - margin, 0.1 + margin].map((logarithm) => round(Math.expm1(logarithm) * 100)),
      ));

  // The published values of t for 95% on both sides.
  for (const [freedom, t] of Object.entries({ 1: 12.706, 10: 2.228, 11: 2.201, 20: 2.086, 60: 2 }))
    it(`use t = ${t} for ${freedom} degrees of freedom`, () => {
      // One logarithm of `size` among zeros has a standard error of exactly 1.
      const size = Number(freedom) + 1;
      const used = Math.log1p(estimateUncertainty(withLogs(size, ...Array(size - 1).fill(0))) / 100);
      assert.ok(Math.abs(used - t) < 0.003, `t is ${used}`);
    });

  it("know nothing of the noise from one sample", () => assert.equal(estimateUncertainty([1]), Infinity));
});

describe("whether a test needs more samples", () => {
  const steady = [100, 100, 100];
  const noisy = [70, 100, 130];
  const [low, high] = estimateChange([79, 80, 81], steady).interval;
  const cases = [
    ["two samples", [100, 100], steady, 10, true],
    ["three steady samples", steady, steady, 10, false],
    ["an interval around the threshold", noisy, steady, 10, true],
    ["an interval wholly past the threshold", [50, 50, 50], steady, 10, false],
    ["an interval that starts at the threshold", [79, 80, 81], steady, -low, false],
    ["an interval that ends at the threshold", [79, 80, 81], steady, -high, true],
    ["no baseline and no noise, at a threshold of 0", steady, [], 0, false],
    ["no baseline, and a rate known to 2.5%, at a threshold of 8", [99, 100, 101], [], 8, false],
    ["no baseline, and a rate known to 2.5%, at a threshold of 7", [99, 100, 101], [], 7, true],
  ];
  for (const [name, samples, baseline, threshold, expected] of cases)
    it(`is ${expected} for ${name}`, () => assert.equal(isOpen(samples, baseline, threshold), expected));
});

describe("a run's verdict", () => {
  const cases = [
    [["passed", "inconclusive", "failed"], true, "failed"],
    [["passed", "inconclusive"], true, "inconclusive"],
    [["passed", "no-baseline"], true, "passed"],
    [["no-baseline"], true, "inconclusive"],
    [["no-baseline"], false, "passed"],
  ];
  for (const [verdicts, hasBaseline, expected] of cases)
    it(`for ${verdicts.join(", ")} ${hasBaseline ? "with" : "without"} a baseline is ${expected}`, () => {
      const tests = verdicts.map((verdict) => ({ verdict }));
      assert.equal(overallVerdict(tests, hasBaseline), expected);
    });
});
