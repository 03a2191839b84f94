import assert from "node:assert/strict";
import fc from "fast-check";
import { finiteField } from "../../shared/matrix/covering/search/finite-field.ts";
import { runTask } from "../support/agent.js";
import { SELECTIONS, tuplesIn } from "../support/brute-force.js";
import { folderWith } from "../support/folders.js";
import { blockOf, generate } from "../support/matrix.js";
import { engsys } from "../support/processes.js";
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
        const all = Object.values(generate(config, options).json);
        const { json, covering } = generate(config, { ...options, selection: SELECTIONS[strength - 1] });
        const jobs = Object.values(json);

        const text = (job) => JSON.stringify(Object.entries(job).sort());
        assert.deepEqual(
          jobs.filter((job) => !all.some((allowed) => text(allowed) === text(job))),
          [],
        );
        assert.ok(covering.lowerBound <= jobs.length && covering.jobCount === jobs.length);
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
  it("do so in many more cases @slow", () => holdToBruteForce(1500));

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

  it("reach the best known size by search, the same way every time", () => {
    const run = () => generate({ matrix: blockOf(Array(13).fill(3)) }, { selection: "pairwise" });
    const { names, covering } = run();
    assert.deepEqual([covering.jobCount, covering.lowerBound, run().names], [15, 10, names]);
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

  it("select within an import under the importer's filters and non-sparse names", () => {
    const files = { "b.json": { matrix: blockOf([3, 3, 3, 3]), include: [{ p0: "v9" }] } };
    const jobs = (matrix, options) =>
      Object.values(
        generate({ matrix: { $IMPORT: "b.json", ...matrix } }, { selection: "pairwise", files, ...options }).json,
      );
    assert.equal(tuplesIn(jobs({}, { filters: ["p0=v0"] }), [["p1"], ["p2"], ["p3"]], 2).size, 27);
    assert.deepEqual(jobs({ own: [1, 2] }, { filters: ["p0=^$"] }), []);
    assert.equal(
      tuplesIn(
        jobs(Object.fromEntries(["x", "y", "z"].map((name) => [name, [1, 2, 3, 4]])), {
          selection: "1-wise",
          nonSparseParameters: ["p0"],
          filters: ["p1=."],
        }),
        [["x"]],
        1,
        ["p0"],
      ).size,
      12,
    );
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
    assert.deepEqual(
      [select("1-wise").values, select("pairwise").pairs],
      [
        { covered: 11, total: 11 },
        { covered: 42, total: 42 },
      ],
    );
  });

  it("refuse what is too large, before starting", () => {
    assert.throws(
      () => generate({ matrix: blockOf(Array(300).fill(10)) }, { selection: "3-wise" }),
      /m\.json:2:3: .*1,000,000 tuples/,
    );
    assert.throws(() => generate({ matrix: blockOf([400, 400]) }, { selection: "pairwise" }), /at least 160,000 jobs/);
  });

  it("solve a long chain of easy excludes", () => {
    const exclude = Array.from({ length: 59 }, (_, i) => ({ [`p${i}`]: "v0", [`p${i + 1}`]: "v1" }));
    const { covering, json } = generate({ matrix: blockOf(Array(60).fill(4)), exclude }, { selection: "pairwise" });
    const axes = Array.from({ length: 60 }, (_, i) => [`p${i}`]);
    assert.deepEqual([tuplesIn(Object.values(json), axes, 2).size, covering.impossible.length], [1770 * 16 - 59, 59]);
  });

  it("rest on true fields", () => {
    for (const order of [2, 3, 4, 7, 8, 9, 16, 25, 27]) {
      const [{ add, multiply }, elements] = [finiteField(order), [...Array(order).keys()]];
      for (const a of elements)
        for (const b of elements)
          for (const c of elements) assert.equal(multiply(a, add(b, c)), add(multiply(a, b), multiply(a, c)));
    }
    assert.deepEqual([6, 10, 12].map(finiteField), [undefined, undefined, undefined]);
  });
});

describe("rotation", () => {
  it("covers every job in the stated number of runs, from any start, and repeats a run exactly", () => {
    const config = { matrix: blockOf([4, 3, 3]) };
    const all = generate(config, { selection: "pairwise" }).names;
    forAll(
      fc.tuple(fc.integer({ min: 1, max: 14 }), fc.nat(2 ** 31 - 20)),
      ([jobsPerRun, first]) => {
        const run = (runNumber) => generate(config, { selection: "pairwise", jobsPerRun, runNumber });
        const runs = Array.from({ length: run(first).rotation.runs }, (_, i) => run(first + i).names);
        assert.deepEqual(
          [new Set(runs.flat()), runs[0].length, runs[0]],
          [new Set(all), Math.min(jobsPerRun, 12), run(first).names],
        );
      },
      25,
    );
  });

  it("mixes each run's values, and needs the run's number", () => {
    assert.deepEqual(generate({ matrix: blockOf([3, 3]) }, { jobsPerRun: 3, runNumber: 1 }).names, [
      "v0_v0",
      "v1_v1",
      "v2_v2",
    ]);
    assert.throws(() => generate({}, { jobsPerRun: 3 }), /needs runNumber/);
  });
});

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

  it("reaches the task's summary, and leaves the command's output JSON", async () => {
    const cwd = folderWith({ "m.yml": config });
    const { summary } = await runTask("GenerateMatrix", { configPath: "m.yml", selection: "pairwise" }, { cwd });
    assert.match(
      summary,
      /covered by 7 jobs; the lower bound is 7, so this is minimal.*impossible: \(os=b, v=y\).*7 of 7 allowed pairs \(100%\)/s,
    );
    const { stdout, stderr } = await engsys(["matrix", "--config", "m.yml", "--explain"], { cwd });
    assert.deepEqual(
      [Object.keys(JSON.parse(stdout)).length, /^b_y +the exclude at m\.yml:5:5$/m.test(stderr)],
      [7, true],
    );
  });
});
