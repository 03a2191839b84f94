// Constraints, required jobs and maxJobs.
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  allowedBy,
  canEachThenMatch,
  holds,
  multiplyOut,
  SELECTIONS,
  subsets,
  jobText,
  tuplesIn,
} from "../support/brute-force.js";
import { assertRefuses, blockOf, generate } from "../support/matrix.js";
import { forAll } from "../support/properties.js";

const value = fc.constantFrom("v0", "v1", "v2");
const block = (minKeys) =>
  fc.dictionary(fc.constantFrom("p0", "p1", "p2"), fc.oneof(value, value, fc.uniqueArray(value, { minLength: 2 })), {
    minKeys,
  });
const configs = (most) =>
  fc
    .record({
      matrix: fc.tuple(...most.map((max) => fc.integer({ min: 2, max }))).map(blockOf),
      exclude: fc.array(block(2), { maxLength: 2 }),
      constraints: fc.array(fc.record({ if: block(1), then: block(1) }), { maxLength: 2 }),
    })
    .filter(({ matrix, constraints }) => canEachThenMatch(multiplyOut(matrix), constraints));
const listAxes = ({ matrix }) => Object.keys(matrix).map((name) => [name]);
const selectJobs = (config, options) => Object.values(generate(config, options).json);
const assertAllowed = (jobs, allowed) =>
  assert.deepEqual(
    jobs.filter((job) => !allowed.some((other) => jobText(other) === jobText(job))),
    [],
  );

describe("constraints", () => {
  it("leave exactly the jobs that brute force does", () =>
    forAll(configs([4, 4, 4, 4]), (config) => assert.deepEqual(selectJobs(config), allowedBy(config)), 200));

  it("of an import are not met by its importer's variables, which may meet the importer's own", () => {
    const constraints = [{ if: { a: 1 }, then: { x: 1 } }];
    const select = (own, theirs) =>
      generate(
        { matrix: { x: [1, 2], $IMPORT: "b.json" }, ...own },
        { selection: "pairwise", files: { "b.json": { matrix: { a: [1, 2] }, ...theirs } } },
      ).names;
    assert.deepEqual(select({ constraints }), ["job_1_1", "job_1_2", "job_2_2"]);
    assert.throws(() => select({}, { constraints }), /b\.json:.*no job that it applies to has a variable "x"/);
  });

  const matrix = { os: ["linux", "mac"], cc: ["gcc", "clang"] };

  it("are checked for their shape", () => {
    assert.throws(() => generate({ matrix, constraints: [{ if: { os: "mac" } }] }), /lacks the key "then"/);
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
        const allowed = allowedBy(config);
        const wanted = require.flatMap(multiplyOut);
        const select = () => selectJobs({ ...config, require }, { selection, nonSparseParameters });
        if (!wanted.every((part) => allowed.some((job) => holds(job, part))))
          return assert.throws(select, /m\.json:\d+:\d+: No job can have/);
        const jobs = select();
        assertAllowed(jobs, allowed);
        assert.ok(wanted.every((part) => jobs.some((job) => holds(job, part))));
        const axes = listAxes(config).slice(nonSparseParameters.length);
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
        const { length } = selectJobs({ ...config, require }, { selection: SELECTIONS[strength - 1] });
        const covered = (jobs) => tuplesIn(jobs, listAxes(config), strength).size;
        const isEnough = (jobs) => require.every((job) => jobs.includes(job)) && covered(jobs) === covered(allowed);
        assert.ok(!subsets(allowed, length - 1).some(isEnough));
      },
      40,
    );
  });

  it("is packed into a perfect array", () => {
    const require = [{ p0: "v4", p1: "v4", p2: "v4", p3: "v1", p4: "v0", p5: "v4" }];
    const jobs = selectJobs({ matrix: blockOf(Array(6).fill(5)), require }, { selection: "pairwise" });
    assert.equal(jobs.length, 25);
    assert.ok(jobs.some((job) => holds(job, require[0])));
  });

  it("is refused, by name, when the config rules it out", () => {
    const config = {
      matrix: { G: { a: { x: 1 } }, v: [1, 2] },
      exclude: [{ v: 2 }],
      require: [{ G: { a: { x: 1 } }, v: 2 }],
    };
    assertRefuses(config, {}, /No job can have "a, v=2", which is required: the matrix lacks such a job/);
  });

  it("is packed with other requirements into one job that sparse appends", () => {
    const require = [
      { p0: "v0", p1: "v1" },
      { p1: "v1", p2: "v2" },
      { p0: "v1", p1: "v0" },
    ];
    const { names } = generate({ matrix: blockOf([3, 3, 3]), require }, { selection: "sparse" });
    assert.equal(names.length, 5);
    assert.equal(names[3], "v0_v1_v2");
  });

  it("is shared out among the values of a non-sparse parameter", () => {
    const require = [
      { p1: "v0", p2: "v1" },
      { p1: "v0", p2: "v2" },
      { p1: "v0", p2: "v0" },
    ];
    const jobs = selectJobs(
      { matrix: blockOf([3, 3, 3]), require },
      { selection: "1-wise", nonSparseParameters: ["p0"] },
    );
    assert.equal(jobs.length, 9);
    assert.ok(require.every((part) => jobs.some((job) => holds(job, part))));
  });

  describe("beside an include and an import", () => {
    const files = { "b.json": { matrix: blockOf([2, 2]), include: [{ p0: "v9" }] } };
    const names = (require, options) =>
      generate(
        { matrix: { x: [1], $IMPORT: "b.json" }, include: [{ x: 7 }], require },
        { selection: "sparse", files, ...options },
      ).names;
    const plain = ["job_1_v0_v0", "job_1_v1_v1", "job_1_v9", "job_7"];

    it("is met by an include", () => {
      assert.deepEqual(names([{ x: 7 }, { x: 1, p0: "v9" }]), plain);
    });

    it("reaches into the import", () => {
      assert.deepEqual(names([{ p0: "v0", p1: "v1" }]), [...plain, "job_1_v0_v1"]);
    });

    it("yields to a filter", () => {
      assert.deepEqual(names([{ p0: "v0", p1: "v1" }], { filters: ["p0=v1"] }), ["job_1_v1_v1"]);
    });
  });
});

describe("maxJobs", () => {
  it("covers as many values, and then pairs, as the best choice that brute force finds", () => {
    forAll(
      fc.tuple(configs([3, 3, 2]), fc.integer({ min: 1, max: 4 })),
      ([config, maxJobs]) => {
        const allowed = allowedBy(config);
        const score = (jobs) => [1, 2].map((strength) => tuplesIn(jobs, listAxes(config), strength).size);
        const { json, budget } = generate(config, { selection: "pairwise", maxJobs });
        const jobs = Object.values(json);
        const [best] = subsets(allowed, Math.min(maxJobs, allowed.length))
          .map(score)
          .sort((a, b) => b[0] - a[0] || b[1] - a[1]);
        assertAllowed(jobs, allowed);
        assert.deepEqual(score(jobs), best);
        assert.ok(jobs.length <= maxJobs);
        if (budget)
          assert.deepEqual(
            budget.shares,
            best.map((covered, i) => ({ covered, total: score(allowed)[i] })),
          );
      },
      40,
    );
  });

  describe("with two includes and two requirements", () => {
    const require = [
      { p0: "v2", p1: "v2", p2: "v2" },
      { p0: "v2", p1: "v1" },
    ];
    const config = { matrix: blockOf([3, 3, 3]), include: [{ p0: ["x", "y"] }], require };
    const select = (maxJobs) => selectJobs(config, { selection: "pairwise", maxJobs });

    it("counts the includes, and keeps what is required", () => {
      assert.deepEqual(
        select(4).map(({ p0, p1 }) => `${p0} ${p1}`),
        ["v2 v1", "v2 v2", "x undefined", "y undefined"],
      );
    });

    it("refuses when a requirement does not fit", () => {
      assert.throws(() => select(3), /fit all that is required into 3 jobs: "p0=v2, p1=v[12].*" is left out/);
    });

    it("changes nothing when the selection fits", () => {
      assert.deepEqual(select(50), select(undefined));
    });
  });

  describe("with two includes", () => {
    const config = { matrix: blockOf([2, 2]), include: [{ p0: "v0" }, { p1: "y" }] };

    it("takes includes that exactly fill it, and counts the values that they have", () => {
      const { names, budget } = generate(config, { selection: "pairwise", maxJobs: 2 });
      assert.deepEqual(names, ["v0", "y"]);
      assert.deepEqual(budget, {
        maxJobs: 2,
        needed: 6,
        shares: [
          { covered: 1, total: 4 },
          { covered: 0, total: 4 },
        ],
      });
    });

    it("refuses includes that are one too many", () => {
      assertRefuses(
        config,
        { selection: "pairwise", maxJobs: 1 },
        /^m\.json:13:5: The includes alone make 2 jobs, and maxJobs is 1\./,
      );
    });

    it("reports a covering, and no budget, for a selection that exactly fills it", () => {
      const { covering, budget } = generate(config, { selection: "pairwise", maxJobs: 6 });
      assert.equal(covering.jobCount, 4);
      assert.equal(budget, undefined);
    });

    it("claims no shares once the display name filter has dropped a job", () => {
      assert.equal(generate(config, { selection: "pairwise", maxJobs: 3, displayNameFilter: "y" }).budget, undefined);
    });
  });

  it("spends no job on a requirement that an include meets, or that a filter rules out", () => {
    const config = { matrix: blockOf([3, 3]), include: [{ p0: "v1", p1: "v1" }], require: [{ p0: ["v1", "v2"] }] };
    assert.deepEqual(generate(config, { selection: "pairwise", maxJobs: 1, filters: ["p0=v[01]"] }).names, ["v1_v1"]);
  });

  it("takes the input over the config's own", () => {
    assert.equal(selectJobs({ matrix: blockOf([3, 3]), maxJobs: 2 }, { selection: "pairwise", maxJobs: 4 }).length, 4);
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

  for (const [selection, jobs] of [
    ["all", 9],
    ["sparse", 3],
  ])
    it(`is an error with ${selection}, from one job too many`, () => {
      const config = { matrix: blockOf([3, 3]) };
      assert.equal(selectJobs(config, { selection, maxJobs: jobs }).length, jobs);
      const message = new RegExp(
        `^m.json:2:3: The ${selection} selection makes ${jobs} jobs, and maxJobs is ${jobs - 1}`,
      );
      assertRefuses(config, { selection, maxJobs: jobs - 1 }, message);
    });

  for (const maxJobs of [0, 1.5])
    it(`may not be ${maxJobs}`, () => assertRefuses({}, { maxJobs }, "maxJobs must be a whole number from 1."));
});

describe("with an import", () => {
  const select = (own, theirs, options) =>
    generate(
      { ...own, matrix: { $IMPORT: "b.json", ...own.matrix } },
      { selection: "pairwise", files: { "b.json": theirs }, ...options },
    );
  const A = ["a0", "a1", "a2"];
  const C = ["c0", "c1"];
  const D = ["d0", "d1"];

  it("a budget does not apply the import's excludes to the importer's variables", () => {
    const { budget } = select({ matrix: { A } }, { matrix: { C }, exclude: [{ A: "a0" }] }, { maxJobs: 5 });
    assert.deepEqual(budget.shares[1], { covered: 5, total: 6 });
  });

  it("a budget keeps the join of an include that is required, and counts a repeated include once", () => {
    const theirs = { matrix: { C }, include: [{ X: "x" }, { X: "x" }] };
    const { names } = select({ matrix: { A }, require: [{ X: "x", A: "a2" }] }, theirs, { maxJobs: 2 });
    assert.equal(names.length, 2);
    assert.equal(names.at(-1), "a2_x");
  });

  it("a budget keeps one join of each include that nothing requires", () => {
    const { names } = select({ matrix: { A } }, { matrix: { C }, include: [{ X: "x" }, { X: "y" }] }, { maxJobs: 2 });
    assert.deepEqual(names, ["a0_x", "a0_y"]);
  });

  const requiring = { matrix: { C, D, E: ["e0", "e1"] }, require: [{ C: "c0", D: "d1" }] };

  it("the import's requirement outlasts an exclude of the importer", () => {
    assert.ok(select({ exclude: [{ E: "e0" }] }, requiring, { selection: "sparse" }).names.includes("c0_d1_e1"));
  });

  it("the import's requirement draws a warning when the importer rules it out", () => {
    const { warnings, covering } = select({ matrix: { A }, exclude: [{ D: "d1" }] }, requiring);
    assert.match(warnings[0], /^b\.json:.*An importer rules out "C=c0, D=d1"/);
    assert.deepEqual(covering.impossible, [["D=d1"]]);
  });

  const withoutDiagonal = { matrix: { C, D }, exclude: [0, 1].map((i) => ({ C: C[i], D: D[i] })) };

  it("a requirement may lie off an excluded diagonal", () => {
    const own = { matrix: { A }, require: [{ C: "c0", A: "a1" }] };
    assert.ok(select(own, withoutDiagonal, { selection: "sparse" }).names.includes("a1_c0_d1"));
  });

  it("a requirement may join the import's include with a value that sparse left out", () => {
    const own = { matrix: { A: ["a0", "a1"], D }, require: [{ A: "a0", D: "d1", X: "x" }] };
    const { names } = select(own, { matrix: { C }, include: [{ X: "x" }] }, { selection: "sparse" });
    assert.equal(names.at(-1), "a0_d1_x");
  });

  it("a requirement may not join the import's include with a value that the importer excludes", () => {
    const own = { matrix: { A }, exclude: [{ A: "a0", X: "x" }], require: [{ A: "a0", X: "x" }] };
    assert.throws(() => select(own, { matrix: { C }, include: [{ X: "x" }] }), /No job can have "A=a0, X=x"/);
  });

  it("no coverage is claimed for no jobs", () => {
    assert.equal(select({}, withoutDiagonal, { filters: ["C=none"] }).covering.jobCount, 0);
  });

  it("a config with no parameters reports its import's coverage", () => {
    assert.deepEqual(select({}, { matrix: blockOf([3, 3, 3, 3, 3]) }, { selection: "1-wise" }).covering, {
      strength: 1,
      jobCount: 3,
      lowerBound: 3,
      impossible: [],
    });
  });

  for (const selection of ["all", "sparse", "pairwise"]) {
    it(`${selection} lets either side stand alone when the other has no jobs`, () => {
      assert.deepEqual(select({ matrix: { A } }, { matrix: { C: [] } }, { selection }).names, A);
      assert.deepEqual(select({ matrix: { A: [], D } }, { matrix: { C } }, { selection }).names, C);
    });

    it(`${selection} has no jobs when the importer excludes all of the import's`, () => {
      assert.deepEqual(select({ matrix: { A }, exclude: [{ C }] }, { matrix: { C } }, { selection }).names, []);
    });
  }
});
