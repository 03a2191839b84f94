import assert from "node:assert/strict";
import fc from "fast-check";
import { canEachThenMatch, jobText, SELECTIONS, tuplesIn } from "../support/brute-force.js";
import { assertRefuses, blockOf, generate } from "../support/matrix.js";
import { forAll } from "../support/properties.js";

const value = fc.constantFrom("v0", "v1", "v2");
const variable = fc.constantFrom("p0", "p1", "p2", "p3", "member", "pool", "extra", "i0", "i1");
const side = fc.dictionary(variable, value, { minKeys: 1, maxKeys: 2 });
const configs = fc.record({
  sizes: fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 4 }),
  group: fc.array(fc.record({ pool: value, extra: value }, { requiredKeys: ["pool"] }), { minLength: 1, maxLength: 3 }),
  importedSizes: fc.option(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 2 }))),
  exclude: fc.array(
    fc.dictionary(variable, fc.oneof(value, fc.uniqueArray(value, { minLength: 1, maxLength: 2 })), {
      minKeys: 1,
      maxKeys: 3,
    }),
    { maxLength: 6 },
  ),
  constraints: fc.array(fc.record({ if: side, then: side }), { maxLength: 2 }),
  filters: fc.array(
    fc.tuple(variable, fc.constantFrom("^(?!v0)", "^(?!v1)", "v[12]|^$", ".")).map((parts) => parts.join("=")),
    { maxLength: 2 },
  ),
  nonSparseParameters: fc.subarray(["p0"]),
  strength: fc.integer({ min: 1, max: 3 }),
});

describe("covering selections", () => {
  const holdToBruteForce = (runs) => {
    forAll(
      configs,
      ({ sizes, group, importedSizes, exclude, constraints, filters, nonSparseParameters, strength }) => {
        // The jobs that make up for a rule across an import are not repeated for each non-sparse value.
        if (strength === 1 && importedSizes) nonSparseParameters = [];
        const members = Object.fromEntries(group.map((variables, i) => [`m${i}`, { member: `v${i}`, ...variables }]));
        const config = {
          matrix: { ...blockOf(sizes), G: members, ...(importedSizes && { $IMPORT: "b.json" }) },
          exclude,
          constraints,
        };
        const imported = Object.fromEntries(
          Object.values(blockOf(importedSizes ?? [])).map((values, i) => [`i${i}`, values]),
        );
        const options = { filters, nonSparseParameters, files: { "b.json": { matrix: imported } } };
        const unrestricted = Object.values(generate({ matrix: config.matrix }, { files: options.files }).json);
        fc.pre(canEachThenMatch(unrestricted, constraints));
        const all = Object.values(generate(config, options).json);
        const { json, covering } = generate(config, { ...options, selection: SELECTIONS[strength - 1] });
        const jobs = Object.values(json);

        assert.deepEqual(
          jobs.filter((job) => !all.some((allowed) => jobText(allowed) === jobText(job))),
          [],
        );
        assert.ok(covering.lowerBound <= jobs.length);
        assert.equal(covering.jobCount, jobs.length);
        // From pairwise up, the import of two parameters keeps all its jobs. At 1-wise it chooses among them, and brute force takes its choice.
        const own = [
          ...sizes.map((_, i) => [`p${i}`]).filter(([name]) => !nonSparseParameters.includes(name)),
          ["member"],
        ];
        const reachable =
          strength > 1 ? all : all.filter((job) => jobs.some(({ i0, i1 }) => job.i0 === i0 && job.i1 === i1));
        const axes = importedSizes ? [...own, ["i0", "i1"]] : own;
        assert.deepEqual(
          tuplesIn(jobs, axes, strength, nonSparseParameters),
          tuplesIn(importedSizes ? reachable : all, axes, strength, nonSparseParameters),
        );
      },
      runs,
    );
  };
  it("hold exactly the tuples that brute force finds, and no disallowed job", () => holdToBruteForce(120));
  it("do so in many more cases @slow", () => holdToBruteForce(1500)).timeout(600_000);

  const optimal = [
    [[3, 3, 3, 3], 2, 9],
    [Array(5).fill(4), 2, 16],
    [Array(6).fill(5), 2, 25],
    [Array(10).fill(9), 2, 81],
    [[6, 5, 4, 3, 3, 2, 2], 2, 30],
    [Array(100).fill(2), 2, 10],
    [Array(6).fill(4), 3, 64],
    [[5, 3, 2], 1, 5],
  ];
  for (const [sizes, strength, jobs] of optimal) {
    it(`are minimal for ${sizes.length} parameters of up to ${sizes[0]} values at strength ${strength}`, () => {
      assert.deepEqual(generate({ matrix: blockOf(sizes) }, { selection: SELECTIONS[strength - 1] }).covering, {
        strength,
        jobCount: jobs,
        lowerBound: jobs,
        impossible: [],
      });
    });
  }

  it("reach the best known size by search", () => {
    const { covering } = generate({ matrix: blockOf(Array(13).fill(3)) }, { selection: "pairwise" });
    assert.equal(covering.jobCount, 15);
    assert.equal(covering.lowerBound, 10);
  });

  it("select the same jobs every time", () => {
    const select = () => generate({ matrix: blockOf([4, 3, 3, 3, 2, 2, 2]) }, { selection: "pairwise" }).names;
    assert.deepEqual(select(), select());
  });

  it("claim no coverage once the display name filter has dropped a job", () => {
    const select = (displayNameFilter) =>
      generate({ matrix: blockOf([2, 2]) }, { selection: "pairwise", displayNameFilter });
    assert.equal(select("v").covering.jobCount, 4);
    assert.equal(select("v0").covering, undefined);
  });

  it("list a non-sparse value with what is impossible beside it, or alone when it is in no job", () => {
    const config = { matrix: { n: [1, 2], m: 1, a: [1, 2], b: [1, 2] }, exclude: [{ n: 1 }, { a: 1, b: 2 }] };
    const { covering } = generate(config, { selection: "pairwise", nonSparseParameters: ["n", "m"] });
    assert.deepEqual(covering.impossible, [["n=1 m=1"], ["n=2 m=1", "a=1", "b=2"]]);
  });

  it("cover each value of a non-sparse parameter under its own rules", () => {
    const config = {
      matrix: blockOf([2, 2]),
      exclude: [
        { p0: "v0", p1: "v0" },
        { p0: "v1", p1: "v1" },
      ],
    };
    const { names, covering } = generate(config, { selection: "1-wise", nonSparseParameters: ["p0"] });
    assert.deepEqual(names, ["v0_v1", "v1_v0"]);
    assert.equal(covering.lowerBound, 2);
  });

  it("have no jobs for an empty matrix", () => {
    assert.deepEqual(generate({ matrix: {} }, { selection: "pairwise" }).names, []);
  });

  it("list what is impossible, also when no single rule says so", () => {
    const config = {
      matrix: { a: [1, 2, 3], b: [1, 2], c: [1, 2] },
      exclude: [{ a: 1, b: 1 }, { b: 2, c: 1 }, { a: 3 }],
    };
    assert.deepEqual(generate(config, { selection: "pairwise" }).covering.impossible, [
      ["a=3"],
      ["a=1", "b=1"],
      ["a=1", "c=1"],
      ["b=2", "c=1"],
    ]);
  });

  describe("select within an import", () => {
    const files = { "b.json": { matrix: blockOf([3, 3, 3, 3]), include: [{ p0: "v9" }] } };
    const jobs = (matrix, options) =>
      Object.values(
        generate({ matrix: { $IMPORT: "b.json", ...matrix } }, { selection: "pairwise", files, ...options }).json,
      );

    it("under the importer's filters", () => {
      assert.equal(tuplesIn(jobs({}, { filters: ["p0=v0"] }), [["p1"], ["p2"], ["p3"]], 2).size, 27);
    });

    it("and leave no job when a filter drops all of the import's", () => {
      assert.deepEqual(jobs({ own: [1, 2] }, { filters: ["p0=^$"] }), []);
    });

    it("without failing its jobs for a variable that only the importer has", () => {
      assert.equal(
        tuplesIn(jobs({ own: [1, 2] }, { filters: ["own=1", "p0=v0"] }), [["p1"], ["p2"], ["p3"]], 2).size,
        27,
      );
    });

    it("under the importer's non-sparse names", () => {
      const own = Object.fromEntries(["x", "y", "z"].map((name) => [name, [1, 2, 3, 4]]));
      const selected = jobs(own, { selection: "1-wise", nonSparseParameters: ["p0"], filters: ["p1=."] });
      assert.equal(tuplesIn(selected, [["x"]], 1, ["p0"]).size, 12);
    });
  });

  it("lose nothing to an exclude that spans an import", () => {
    const config = {
      matrix: { $IMPORT: "b.json", x: [1, 2] },
      exclude: [
        { x: 1, p0: "v0" },
        { x: 2, p1: "v0" },
      ],
    };
    const select = (selection) =>
      generate(config, { selection, explain: true, files: { "b.json": { matrix: blockOf([3, 3, 3]) } } }).explanation;
    assert.deepEqual(select("1-wise").values, { covered: 11, total: 11 });
    assert.deepEqual(select("pairwise").pairs, { covered: 42, total: 42 });
  });

  it("refuse too many tuples, before starting", () => {
    assertRefuses({ matrix: blockOf(Array(300).fill(10)) }, { selection: "3-wise" }, /m\.json:2:3: .*1,000,000 tuples/);
  });

  it("refuse too many jobs, before starting", () => {
    assertRefuses({ matrix: blockOf([400, 400]) }, { selection: "pairwise" }, /at least 160,000 jobs/);
  });

  it("solve a long chain of easy excludes @slow", () => {
    const exclude = Array.from({ length: 59 }, (_, i) => ({ [`p${i}`]: "v0", [`p${i + 1}`]: "v1" }));
    const { covering, json } = generate({ matrix: blockOf(Array(60).fill(4)), exclude }, { selection: "pairwise" });
    const axes = Array.from({ length: 60 }, (_, i) => [`p${i}`]);
    assert.equal(tuplesIn(Object.values(json), axes, 2).size, 1770 * 16 - 59);
    assert.equal(covering.impossible.length, 59);
  });
});
