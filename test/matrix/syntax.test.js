import assert from "node:assert/strict";
import fc from "fast-check";
import { formatMatrix } from "../../shared/index.ts";
import { allowedBy, holds, SELECTIONS, textOf, tuplesIn } from "../support/brute-force.js";
import { blockOf, generate } from "../support/matrix.js";
import { forAll } from "../support/properties.js";

const github = (matrix, options) =>
  generate({ strategy: { "fail-fast": false, matrix } }, { syntax: "github", ...options });
const value = fc.constantFrom("v0", "v1", "v2");

function byGitHubsRules({ include, exclude, ...matrix }) {
  const jobs = allowedBy({ matrix, exclude });
  const alone = include.filter((item) => {
    const own = Object.fromEntries(Object.entries(item).filter(([name]) => name in matrix));
    return jobs.filter((job) => holds(job, own) && Object.assign(job, item)).length === 0;
  });
  return [...jobs, ...alone];
}

describe("the github syntax", () => {
  const item = (...names) => fc.dictionary(fc.constantFrom(...names), value, { minKeys: 1, maxKeys: 3 });
  const matrices = fc
    .tuple(
      fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 3, maxLength: 4 }),
      fc.array(item("p0", "p1", "p2"), { maxLength: 3 }),
      fc.array(item("p0", "p1", "p2", "x", "y"), { maxLength: 5 }),
    )
    .map(([sizes, exclude, include]) => ({ ...blockOf(sizes), exclude, include }));

  it("gives the jobs of GitHub's rules", () =>
    forAll(
      matrices,
      (matrix) =>
        assert.deepEqual(Object.values(github(matrix).json).map(textOf), [
          ...new Set(byGitHubsRules(matrix).map(textOf)),
        ]),
      200,
    ));

  it("covers what a filter on an added variable leaves, and keeps a job for each include", () => {
    const filters = fc.constantFrom([], ["x=v0"], ["x=^(?!v1)"], ["x=^$"]);
    forAll(
      fc.tuple(matrices, filters, fc.constantFrom("sparse", ...SELECTIONS)),
      ([matrix, filters, selection]) => {
        const [all, jobs] = ["all", selection].map((each) =>
          Object.values(github(matrix, { filters, selection: each }).json),
        );
        assert.ok(jobs.every((job) => all.some((other) => textOf(other) === textOf(job))));
        for (const included of matrix.include) {
          const own = Object.fromEntries(Object.entries(included).filter(([name]) => name in matrix));
          const isIn = (some) => some.some((job) => holds(job, own));
          if (Object.keys(own).length > 0) assert.equal(isIn(jobs), isIn(all));
        }
        const added = (some) => new Set(some.flatMap(({ x, y }) => [x && `x${x}`, y && `y${y}`]).filter(Boolean));
        assert.deepEqual(added(jobs), added(all));
        const axes = ["p0", "p1", "p2"].map((name) => [name]);
        const tuples = (some) => tuplesIn(some, axes, SELECTIONS.indexOf(selection) + 1);
        if (selection !== "sparse") assert.deepEqual(tuples(jobs), tuples(all));
      },
      200,
    );
  });

  it("names a job by the matrix's values, matches objects in part and loosely, and puts them together for GitHub", () => {
    const matrix = github({
      os: [
        { name: "linux", image: { tag: 24 } },
        { name: "mac", image: { tag: 15 } },
      ],
      node: [20, "22"],
      exclude: [{ os: { NAME: "Mac" }, node: 22 }],
      include: [
        { node: "20", tools: { npm: 9, yarn: 1 } },
        { os: { name: "mac" }, tools: { npm: 10 } },
      ],
    });
    assert.deepEqual(matrix.names, ["linux_24_20", "linux_24_22", "mac_15_20"]);
    assert.deepEqual(matrix.json.mac_15_20, { "os.name": "mac", "os.image.tag": 15, node: 20, "tools.npm": 10 });
    assert.deepEqual(JSON.parse(formatMatrix(matrix, "github")).include[2], {
      name: "mac_15_20",
      os: { name: "mac", image: { tag: 15 } },
      node: 20,
      tools: { npm: 10 },
    });
  });

  it("keeps 1.20 apart from 1.2, and warns when a constraint removes what an include adds to", () => {
    assert.deepEqual(generate("matrix: { go: [1.2, 1.20], exclude: [{ go: 1.2 }] }", { syntax: "github" }).names, [
      "job_120",
    ]);
    const matrix = { os: ["a", "b"], include: [{ os: "b", x: 1 }] };
    const { warnings } = generate({ syntax: "github", matrix, constraints: [{ if: { os: "b" }, then: { os: "a" } }] });
    assert.match(warnings[0], /remove every job that this include adds to/);
  });

  it("says what it cannot read", () => {
    assert.throws(
      () => github({ os: "${{ fromJSON(inputs.os) }}" }),
      /m\.json:\d+:\d+: "os" must be a list that is written out/,
    );
    assert.throws(() => github({ os: ["a"], exclude: [{ oss: "a" }] }), /no "oss" to exclude by\. Did you mean "os"/);
    assert.throws(() => generate({ jobs: {} }, { syntax: "github" }), /Keep only one job's "strategy"/);
    assert.match(github({ os: ["${{ vars.OS }}"] }).warnings[0], /not evaluated here/);
    assert.match(
      github({ a: [1, 2], include: [1, 2].map((a) => ({ a, b: a })) }, { selection: "1-wise", maxJobs: 1 }).warnings[0],
      /none of the jobs that this include adds to/,
    );
  });
});

describe("the azure-pipelines syntax", () => {
  it("has a job for each leg", () => {
    const config =
      "syntax: azure-pipelines\nstrategy:\n  maxParallel: 2\n  matrix:\n    Linux_Py: { image: a, py: 3.10 }\n    Mac:\n";
    for (const selection of ["all", "sparse", "pairwise"])
      assert.deepEqual(generate(config, { selection }).json, { Linux_Py: { image: "a", py: "3.10" }, Mac: {} });
  });

  it("keeps few legs that hold every tuple which any leg has", () => {
    const leg = fc.record({ a: value, b: value, c: value, d: value }, { requiredKeys: ["a", "b", "c"] });
    const axes = [["a"], ["b"], ["c"], ["d"]];
    forAll(
      fc.tuple(fc.array(leg, { minLength: 1, maxLength: 30, size: "max" }), fc.constantFrom(1, 2, 3)),
      ([legs, strength]) => {
        const matrix = Object.fromEntries(legs.map((each, i) => [`leg${i}`, each]));
        const options = { syntax: "azure-pipelines", selection: SELECTIONS[strength - 1] };
        const { json } = generate({ matrix }, options);
        const jobs = Object.values(json);
        for (const name in json) assert.equal(textOf(json[name]), textOf(matrix[name]));
        assert.deepEqual(tuplesIn(jobs, axes, strength), tuplesIn(legs, axes, strength));
        assert.ok(generate({ matrix }, { ...options, maxJobs: 2 }).jobs.length <= 2);
      },
      15,
    );
    const matrix = Object.fromEntries(allowedBy({ matrix: blockOf([3, 3, 3]) }).map((job, i) => [`leg${i}`, job]));
    assert.equal(generate({ matrix }, { syntax: "azure-pipelines", selection: "pairwise" }).jobs.length, 9);
  });
});

describe("a config that looks like another syntax", () => {
  const said = (config) => {
    try {
      return generate(config).warnings.join();
    } catch (error) {
      return error.message;
    }
  };
  const cases = [
    [{ strategy: { matrix: { os: ["a"] } } }, "github"],
    [{ matrix: { os: ["a"], include: [{ os: "b" }] } }, "github"],
    [{ matrix: { os: ["a"], exclude: [] } }, "github"],
    [{ matrix: { os: [["self-hosted", "linux"]] } }, "github"],
    [{ matrix: { linux: { image: "a" }, mac: { image: "b" } } }, "azure-pipelines"],
    [{ matrix: { linux: { cc: "a" }, mac: { sdk: "b" } } }, "azure-pipelines"],
  ];
  it("or has our own keys inside the matrix, is told to move them", () => {
    const constraints = [{ if: { os: "a" }, then: { node: 1 } }];
    assert.match(github({ os: ["a"], constraints }).warnings[0], /"constraints" is read as one more parameter/);
    assert.match(said({ matrix: { os: ["a"], maxJobs: 2 } }), /Move it to the top level/);
    assert.match(
      said({ syntax: "github", strategy: { matrix: { os: ["a"] }, constraints } }),
      /Move it to the top level/,
    );
  });
  for (const [config, syntax] of cases)
    it(`${JSON.stringify(config)} is told of ${syntax}`, () =>
      assert.match(said(config), new RegExp(`--syntax\\) to ${syntax}`)));
});
