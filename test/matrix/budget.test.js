// Constraints, required jobs and maxJobs.
import assert from "node:assert/strict";
import fc from "fast-check";
import { allowedBy, holds, productOf, SELECTIONS, subsets, textOf, tuplesIn } from "../support/brute-force.js";
import { folderWith } from "../support/folders.js";
import { blockOf, generate } from "../support/matrix.js";
import { engsys } from "../support/processes.js";
import { forAll } from "../support/properties.js";

const value = fc.constantFrom("v0", "v1", "v2");
const block = (minKeys) =>
  fc.dictionary(fc.constantFrom("p0", "p1", "p2"), fc.oneof(value, value, fc.uniqueArray(value, { minLength: 2 })), {
    minKeys,
  });
const configs = (most) =>
  fc.record({
    matrix: fc.tuple(...most.map((max) => fc.integer({ min: 2, max }))).map(blockOf),
    exclude: fc.array(block(2), { maxLength: 2 }),
    constraints: fc.array(fc.record({ if: block(1), then: block(1) }), { maxLength: 2 }),
  });
const axesOf = ({ matrix }) => Object.keys(matrix).map((name) => [name]);
const jobsOf = (config, options) => Object.values(generate(config, options).json);
const assertAllowed = (jobs, allowed) =>
  assert.deepEqual(
    jobs.filter((job) => !allowed.some((other) => textOf(other) === textOf(job))),
    [],
  );

describe("constraints", () => {
  it("leave exactly the jobs that brute force does", () =>
    forAll(configs([4, 4, 4, 4]), (config) => assert.deepEqual(jobsOf(config), allowedBy(config)), 200));

  it("of an import are not met by its importer's variables, which may meet the importer's own", () => {
    const constraints = [{ if: { a: 1 }, then: { x: 1 } }];
    const select = (own, theirs) =>
      generate(
        { matrix: { x: [1, 2], $IMPORT: "b.json" }, ...own },
        { selection: "pairwise", files: { "b.json": { matrix: { a: [1, 2] }, ...theirs } } },
      ).names;
    assert.deepEqual(select({ constraints }), ["job_1_1", "job_1_2", "job_2_2"]);
    assert.deepEqual(select({}, { constraints }), ["job_1_2", "job_2_2"]);
  });

  it("are checked for their shape and their spelling", () => {
    const matrix = { os: ["linux", "mac"], cc: ["gcc", "clang"] };
    assert.throws(() => generate({ matrix, constraints: [{ if: { os: "mac" } }] }), /lacks the key "then"/);
    assert.match(
      generate({ matrix, constraints: [{ if: { os: "mac" }, then: { cc: "clnag" } }] }).warnings[0],
      /"then" can never match: "cc" is never "clnag"\. Did you mean "clang"/,
    );
  });
});

describe("require", () => {
  it("warns of an item that requires nothing", () => {
    for (const item of [{}, { p0: [], p1: "v1" }]) {
      const { warnings } = generate({ matrix: blockOf([2, 2]), require: [item] });
      assert.match(warnings.join(), /^m\.json:\d+:\d+: .*so it requires nothing/);
    }
  });

  it("is held by some job of every selection, at no cost in coverage, or is an error", () => {
    const selections = fc.constantFrom("all", "sparse", ...SELECTIONS);
    forAll(
      fc.tuple(
        configs([4, 3, 3, 3]),
        fc.array(block(1), { minLength: 1, maxLength: 2 }),
        selections,
        fc.subarray(["p0"]),
      ),
      ([config, require, selection, nonSparseParameters]) => {
        const [allowed, wanted] = [allowedBy(config), require.flatMap(productOf)];
        const select = () => jobsOf({ ...config, require }, { selection, nonSparseParameters });
        if (!wanted.every((part) => allowed.some((job) => holds(job, part))))
          return assert.throws(select, /m\.json:\d+:\d+: No job can have/);
        const jobs = select();
        assertAllowed(jobs, allowed);
        assert.ok(wanted.every((part) => jobs.some((job) => holds(job, part))));
        const axes = axesOf(config).slice(nonSparseParameters.length);
        const tuples = (some) => tuplesIn(some, axes, SELECTIONS.indexOf(selection) + 1, nonSparseParameters);
        if (SELECTIONS.includes(selection)) assert.deepEqual(tuples(jobs), tuples(allowed));
      },
      200,
    );
  });

  it("takes as few jobs as brute force does", () => {
    forAll(
      fc.tuple(configs([3, 2, 2]), fc.array(fc.nat(), { minLength: 1, maxLength: 3 }), fc.constantFrom(1, 2)),
      ([config, picks, strength]) => {
        const allowed = allowedBy(config);
        fc.pre(allowed.length > 0);
        const require = picks.map((pick) => allowed[pick % allowed.length]);
        const { length } = jobsOf({ ...config, require }, { selection: SELECTIONS[strength - 1] });
        const covered = (jobs) => tuplesIn(jobs, axesOf(config), strength).size;
        const isEnough = (jobs) => require.every((job) => jobs.includes(job)) && covered(jobs) === covered(allowed);
        assert.ok(!subsets(allowed, length - 1).some(isEnough));
      },
      40,
    );
  });

  it("is packed into a perfect array", () => {
    const require = [{ p0: "v4", p1: "v4", p2: "v4", p3: "v1", p4: "v0", p5: "v4" }];
    const jobs = jobsOf({ matrix: blockOf(Array(6).fill(5)), require }, { selection: "pairwise" });
    assert.deepEqual([jobs.length, jobs.some((job) => holds(job, require[0]))], [25, true]);
  });

  it("is met by an include, reaches into an import, and yields to a filter", () => {
    const files = { "b.json": { matrix: blockOf([2, 2]), include: [{ p0: "v9" }] } };
    const names = (require, options) =>
      generate(
        { matrix: { x: [1], $IMPORT: "b.json" }, include: [{ x: 7 }], require },
        { selection: "sparse", files, ...options },
      ).names;
    const plain = ["job_1_v0_v0", "job_1_v1_v1", "job_1_v9", "job_7"];
    assert.deepEqual(names([{ x: 7 }, { x: 1, p0: "v9" }]), plain);
    assert.deepEqual(names([{ p0: "v0", p1: "v1" }]), [...plain, "job_1_v0_v1"]);
    assert.deepEqual(names([{ p0: "v0", p1: "v1" }], { filters: ["p0=v1"] }), ["job_1_v1_v1"]);
  });
});

describe("maxJobs", () => {
  it("covers as many values, and then pairs, as the best choice that brute force finds", () => {
    forAll(
      fc.tuple(configs([3, 3, 2]), fc.integer({ min: 1, max: 4 })),
      ([config, maxJobs]) => {
        const allowed = allowedBy(config);
        const score = (jobs) => [1, 2].map((strength) => tuplesIn(jobs, axesOf(config), strength).size);
        const { json, budget } = generate(config, { selection: "pairwise", maxJobs });
        const jobs = Object.values(json);
        const [best] = subsets(allowed, Math.min(maxJobs, allowed.length))
          .map(score)
          .sort((a, b) => b[0] - a[0] || b[1] - a[1]);
        assertAllowed(jobs, allowed);
        assert.deepEqual([score(jobs), jobs.length <= maxJobs], [best, true]);
        if (budget)
          assert.deepEqual(
            budget.shares,
            best.map((covered, i) => ({ covered, total: score(allowed)[i] })),
          );
      },
      40,
    );
  });

  it("counts includes, keeps what is required, and refuses what cannot fit", () => {
    const require = [
      { p0: "v2", p1: "v2", p2: "v2" },
      { p0: "v2", p1: "v1" },
    ];
    const config = { matrix: blockOf([3, 3, 3]), include: [{ p0: ["x", "y"] }], require };
    const select = (maxJobs) => jobsOf(config, { selection: "pairwise", maxJobs });
    assert.deepEqual(
      select(4).map(({ p0, p1 }) => `${p0} ${p1}`),
      ["v2 v1", "v2 v2", "x undefined", "y undefined"],
    );
    assert.throws(() => select(3), /fit all that is required into 3 jobs/);
    assert.throws(() => select(1), /The includes alone make 2 jobs/);
    assert.deepEqual(select(50), select(undefined));
  });

  it("spends its jobs on an import's values and on non-sparse ones too", () => {
    const { budget } = generate(
      { matrix: { x: [1, 2, 3], $IMPORT: "b.json" }, maxJobs: 3 },
      { selection: "pairwise", nonSparseParameters: ["x"], files: { "b.json": { matrix: blockOf([3, 3, 3]) } } },
    );
    assert.deepEqual(budget.shares, [
      { covered: 12, total: 12 },
      { covered: 18, total: 54 },
    ]);
  });

  it("reports its share, and is an error with all or sparse", async () => {
    const cwd = folderWith({ "m.json": { matrix: blockOf([3, 3, 3]) } });
    const run = (selection) =>
      engsys(["matrix", "--config", "m.json", "--max-jobs", "2", "--selection", selection], { cwd });
    assert.match((await run("pairwise")).stderr, /6 of 9 allowed values \(66%\) and 6 of 27 allowed pairs \(22%\)/);
    assert.match((await run("sparse")).stderr, /makes 3 jobs, and maxJobs is 2/);
    assert.doesNotMatch((await run("4-wise")).stderr, /Did you mean/);
  });
});

describe("with an import", () => {
  const select = (own, theirs, options) =>
    generate(
      { ...own, matrix: { $IMPORT: "b.json", ...own.matrix } },
      { selection: "pairwise", files: { "b.json": theirs }, ...options },
    );
  const [A, C, D] = [
    ["a0", "a1", "a2"],
    ["c0", "c1"],
    ["d0", "d1"],
  ];

  it("a budget does not apply the import's excludes to the importer's variables", () => {
    const { budget } = select({ matrix: { A } }, { matrix: { C }, exclude: [{ A: "a0" }] }, { maxJobs: 5 });
    assert.deepEqual(budget.shares[1], { covered: 5, total: 6 });
  });

  it("a budget keeps the join of an include that is required, and counts a repeated include once", () => {
    const theirs = { matrix: { C }, include: [{ X: "x" }, { X: "x" }] };
    const { names } = select({ matrix: { A }, require: [{ X: "x", A: "a2" }] }, theirs, { maxJobs: 2 });
    assert.deepEqual([names.length, names.at(-1)], [2, "a2_x"]);
  });

  it("the import's requirements outlast the importer's excludes, or draw a warning", () => {
    const theirs = { matrix: { C, D, E: ["e0", "e1"] }, require: [{ C: "c0", D: "d1" }] };
    assert.ok(select({ exclude: [{ E: "e0" }] }, theirs, { selection: "sparse" }).names.includes("c0_d1_e1"));
    const { warnings, covering } = select({ matrix: { A }, exclude: [{ D: "d1" }] }, theirs);
    assert.match(warnings[0], /^b\.json:.*An importer rules out "C=c0, D=d1"/);
    assert.deepEqual(covering.impossible, [["D=d1"]]);
  });

  it("a requirement may lie off an excluded diagonal, and no coverage is claimed for no jobs", () => {
    const theirs = { matrix: { C, D }, exclude: [0, 1].map((i) => ({ C: C[i], D: D[i] })) };
    const own = { matrix: { A }, require: [{ C: "c0", A: "a1" }] };
    assert.ok(select(own, theirs, { selection: "sparse" }).names.includes("a1_c0_d1"));
    assert.equal(select({}, theirs, { filters: ["C=none"] }).covering.jobCount, 0);
  });
});
