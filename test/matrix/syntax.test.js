import assert from "node:assert/strict";
import fc from "fast-check";
import { formatMatrix } from "../../shared/index.ts";
import { allowedBy, holds, SELECTIONS, jobText, tuplesIn } from "../support/brute-force.js";
import { assertRefuses, blockOf, generate } from "../support/matrix.js";
import { forAll } from "../support/properties.js";

const github = (matrix, options) =>
  generate({ strategy: { "fail-fast": false, matrix } }, { syntax: "github", ...options });
const value = fc.constantFrom("v0", "v1", "v2");

function byGitHubsRules({ include, exclude, ...matrix }) {
  const jobs = allowedBy({ matrix, exclude });
  const alone = [];
  for (const item of include) {
    const own = Object.fromEntries(Object.entries(item).filter(([name]) => name in matrix));
    const matched = jobs.filter((job) => holds(job, own));
    for (const job of matched) Object.assign(job, item);
    if (matched.length === 0) alone.push(item);
  }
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
        assert.deepEqual(Object.values(github(matrix).json).map(jobText), [
          ...new Set(byGitHubsRules(matrix).map(jobText)),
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
        assert.ok(jobs.every((job) => all.some((other) => jobText(other) === jobText(job))));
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

  describe("with objects for values", () => {
    const generateWithObjects = () =>
      github({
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

    it("names a job by the matrix's values, and excludes by part of an object", () => {
      assert.deepEqual(generateWithObjects().names, ["linux_24_20", "linux_24_22", "mac_15_20"]);
    });

    it("makes a variable of each field, and lets a later include replace a whole object", () => {
      assert.deepEqual(generateWithObjects().json.mac_15_20, {
        "os.name": "mac",
        "os.image.tag": 15,
        node: 20,
        "tools.npm": 10,
      });
    });

    it("puts the objects together again for GitHub", () => {
      assert.deepEqual(JSON.parse(formatMatrix(generateWithObjects(), "github")).include[2], {
        name: "mac_15_20",
        os: { name: "mac", image: { tag: 15 } },
        node: 20,
        tools: { npm: 10 },
      });
    });

    it("leaves a field that is only punctuation out of the name", () => {
      assert.deepEqual(github({ os: [{ a: "x", b: "--", c: "y" }] }).names, ["x_y"]);
    });

    it("reports no fields for plain values", () => {
      assert.equal(github({ os: ["a"] }).fields, undefined);
    });
  });

  const comparisons = [
    ["Linux", "LINUX", true],
    ["1", 1, true],
    [true, 1, true],
    [null, 0, true],
    ["1.0", "1", false],
    [["a", "b"], ["a"], true],
    [["a", "b"], ["a", "c"], false],
    ["a", ["a"], false],
    [["a"], 0, false],
    [{ a: 1 }, { b: null }, true],
    [{ a: 1, b: 2 }, { a: 1, b: 3 }, false],
  ];
  for (const [written, pattern, isMatch] of comparisons)
    it(`${isMatch ? "excludes" : "keeps"} ${JSON.stringify(written)} for the pattern ${JSON.stringify(pattern)}`, () => {
      assert.equal(github({ v: [written], exclude: [{ V: pattern }] }).jobs.length, isMatch ? 0 : 1);
    });

  it("keeps 1.20 apart from 1.2", () => {
    assert.deepEqual(generate("matrix: { go: [1.2, 1.20], exclude: [{ go: 1.2 }] }", { syntax: "github" }).names, [
      "job_120",
    ]);
  });

  it("makes a job of each include when the matrix has no values, or the excludes leave none", () => {
    assert.deepEqual(github({ include: [{ a: "x" }, { a: "y" }] }).names, ["x", "y"]);
    assert.deepEqual(github({ os: ["a"], exclude: [{ os: "a" }], include: [{ b: "x" }] }).names, ["x"]);
  });

  it("names an include's own job by the matrix's keys first", () => {
    assert.deepEqual(github({ os: ["a"], include: [{ extra: "x", os: "b" }] }).names, ["a", "b_x"]);
  });

  it("warns when a constraint removes what an include adds to", () => {
    const matrix = { os: ["a", "b"], include: [{ os: "b", x: 1 }] };
    const { warnings } = generate({ syntax: "github", matrix, constraints: [{ if: { os: "b" }, then: { os: "a" } }] });
    assert.match(warnings[0], /remove every job that this include adds to/);
  });

  it("is quiet about a value that a later include overwrites in every job", () => {
    assert.deepEqual(github({ os: ["a"], include: [{ x: 1 }, { x: 2 }] }).warnings, []);
  });

  it("covers under a constraint on a variable that an include adds", () => {
    const matrix = { os: ["a", "b"], v: ["x", "y"], include: [{ gpu: 0 }, { os: "b", gpu: 1 }] };
    const config = { syntax: "github", matrix, constraints: [{ if: { gpu: 1 }, then: { v: "y" } }] };
    const { names, covering, warnings } = generate(config, { selection: "pairwise" });
    assert.deepEqual(names, ["a_x", "a_y", "b_y"]);
    assert.deepEqual(covering.impossible, [["os=b", "v=x"]]);
    assert.deepEqual(warnings, []);
  });

  it("warns of an expression", () => {
    assert.match(github({ os: ["${{ vars.OS }}"] }).warnings[0], /"os" has an expression, which is not evaluated here/);
  });

  it("warns once of an exclude that can never match", () => {
    const { warnings } = github({ os: ["a"], exclude: [{ os: "b" }] });
    assert.deepEqual(warnings, ['m.json:10:11: This exclude can never match: "os" never has this value.']);
  });

  it("warns when maxJobs leaves no room for an include", () => {
    const matrix = { a: [1, 2], include: [1, 2].map((a) => ({ a, b: a })) };
    const { warnings } = github(matrix, { selection: "1-wise", maxJobs: 1 });
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /none of the jobs that this include adds to/);
  });

  const refusals = [
    [
      "an expression for a list",
      { matrix: { os: "${{ fromJSON(inputs.os) }}" } },
      /m\.json:3:5: "os" must be a list that is written out/,
    ],
    ["an expression for the matrix", { matrix: "${{ x }}" }, /^m\.json:2:3: The file must hold "matrix"/],
    ["a file with no matrix", { maxJobs: 1 }, /^m\.json: The file must hold "matrix"/],
    [
      "named legs",
      { matrix: { linux: { a: 1 } } },
      /"linux" must be a list\. For named legs, set syntax \(--syntax\) to azure-pipelines/,
    ],
    ["an empty list", { matrix: { os: [] } }, /"os" has no values/],
    ["one key in two cases", { matrix: { os: [1], OS: [2] } }, /"OS" is written twice/],
    ["an include without keys", { matrix: { include: ["a"] } }, /Each item of "include" must have keys and values/],
    [
      "an exclude by an unknown key",
      { matrix: { os: ["a"], exclude: [{ oss: "a" }] } },
      /no "oss" to exclude by\. Did you mean "os"/,
    ],
    ["a whole workflow", { jobs: {} }, /Keep only one job's "strategy"/],
    ["a misspelt key", { stratgy: {} }, /"stratgy" is not known here\. Did you mean "strategy"/],
    ["an include beside the matrix", { matrix: { os: [1] }, include: [] }, /it belongs inside "matrix"/],
    ["a matrix beside the strategy", { strategy: { matrix: { os: [1] } }, matrix: {} }, /"matrix" is not known here/],
    [
      "constraints inside the strategy",
      { strategy: { matrix: { os: [1] }, constraints: [] } },
      /Move it to the top level/,
    ],
  ];
  for (const [what, config, message] of refusals)
    it(`refuses ${what}`, () => assertRefuses(config, { syntax: "github" }, message));

  it("takes our own keys at the top level, and GitHub's scheduling keys", () => {
    const ours = { $schema: "x", maxJobs: 1, require: { os: "a" }, displayNames: { a: "named" } };
    const config = { ...ours, "max-parallel": 2, matrix: { os: ["a"] } };
    assert.deepEqual(generate(config, { syntax: "github" }).names, ["named"]);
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
        for (const name in json) assert.equal(jobText(json[name]), jobText(matrix[name]));
        assert.deepEqual(tuplesIn(jobs, axes, strength), tuplesIn(legs, axes, strength));
        assert.ok(generate({ matrix }, { ...options, maxJobs: 2 }).jobs.length <= 2);
      },
      15,
    );
  });

  it("finds the fewest legs of a full product", () => {
    const matrix = Object.fromEntries(allowedBy({ matrix: blockOf([3, 3, 3]) }).map((job, i) => [`leg${i}`, job]));
    const { covering } = generate({ matrix }, { syntax: "azure-pipelines", selection: "pairwise" });
    assert.deepEqual(covering, { strength: 2, jobCount: 9, lowerBound: 9, impossible: [] });
  });

  const syntax = "azure-pipelines";
  const selectLegs = (config, options) => generate(config, { syntax, selection: "1-wise", ...options }).names;
  const matrix = { a: { x: 1, y: 1 }, b: { x: 1, y: 2 }, c: { x: 2, y: 2 } };

  it("keeps a required leg that coverage does not need", () => {
    assert.deepEqual(selectLegs({ matrix }), ["a", "c"]);
    assert.deepEqual(selectLegs({ matrix, require: matrix.b }), ["a", "b", "c"]);
  });

  it("spends maxJobs on a required leg first", () => {
    assert.deepEqual(selectLegs({ matrix, require: matrix.b }, { maxJobs: 1 }), ["b"]);
  });

  it("chooses only among the legs that the filters keep", () => {
    assert.deepEqual(selectLegs({ matrix }, { filters: ["x=1"] }), ["a", "b"]);
    assert.deepEqual(selectLegs({ matrix }, { filters: ["x=3"] }), []);
  });

  it("keeps one of the legs when none has variables", () => {
    assert.deepEqual(selectLegs({ matrix: { a: null, b: null } }), ["a"]);
  });

  it("takes maxParallel inside the matrix for a leg only when it has variables", () => {
    assert.deepEqual(generate({ matrix: { a: {}, maxParallel: 2 } }, { syntax }).names, ["a"]);
    assert.deepEqual(generate({ matrix: { maxParallel: { x: 1 } } }, { syntax }).names, ["maxParallel"]);
  });

  const refusals = [
    ["a list for a leg", { os: ["a"] }, /^m\.json:3:5: The leg "os" must hold variables/],
    ["a value for a leg", { os: "a" }, /The leg "os" must hold variables/],
    ["an expression for a leg", { "${{ if x }}": {} }, /^m\.json:3:5: Only the pipeline can expand/],
    ["an expression for a variable", { a: { "${{ if x }}": {} } }, /^m\.json:4:7: Only the pipeline can expand/],
  ];
  for (const [what, legs, message] of refusals)
    it(`refuses ${what}`, () => assertRefuses({ matrix: legs }, { syntax }, message));
});

describe("the syntax of a config", () => {
  const pasted = { syntax: "GitHub", matrix: { os: ["a"] } };

  it("is the file's own, with a warning when the input differs", () => {
    assert.deepEqual(generate(pasted, { syntax: "github" }).warnings, []);
    assert.deepEqual(generate(pasted, { syntax: "azure-sdk" }).warnings, [
      "m.json:2:3: The file says that its syntax is github, so the input azure-sdk is not used.",
    ]);
  });

  it("must be a known one", () => {
    assertRefuses(
      { syntax: "gitlab" },
      {},
      'm.json:2:3: The syntax must be azure-sdk, github or azure-pipelines, but is "gitlab".',
    );
    assertRefuses({}, { syntax: "gitlab" }, /^The syntax must be/);
  });

  it("must be azure-sdk in an import", () => {
    assertRefuses(
      { matrix: { $IMPORT: "b.json" } },
      { files: { "b.json": pasted } },
      /^b\.json:2:3: Only a config in the azure-sdk syntax/,
    );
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
    [{ maxParallel: 1, matrix: { linux: { image: "a" } } }, "azure-pipelines"],
    [{ "fail-fast": true }, "github"],
    [{ matrix: { os: ["a", ["b"]] } }, "github"],
    [{ strategy: { matrix: { os: ["a"] } } }, "github"],
    [{ matrix: { os: ["a"], include: [{ os: "b" }] } }, "github"],
    [{ matrix: { os: ["a"], exclude: [] } }, "github"],
    [{ matrix: { os: [["self-hosted", "linux"]] } }, "github"],
    [{ matrix: { linux: { image: "a" }, mac: { image: "b" } } }, "azure-pipelines"],
    [{ matrix: { linux: { cc: "a" }, mac: { sdk: "b" } } }, "azure-pipelines"],
  ];
  for (const [config, syntax] of cases)
    it(`${JSON.stringify(config)} is told of ${syntax}`, () =>
      assert.match(said(config), new RegExp(`--syntax\\) to ${syntax}`)));
});

describe("our own keys inside the matrix", () => {
  const constraints = [{ if: { os: "a" }, then: { node: 1 } }];

  it("draw a warning in the github syntax", () => {
    assert.match(github({ os: ["a"], constraints }).warnings[0], /"constraints" is read as one more parameter/);
  });

  for (const misplaced of [{ maxJobs: 2 }, { require: [{ x: "a" }] }])
    it(`draw a warning, as ${JSON.stringify(misplaced)} does`, () => {
      assert.match(generate({ matrix: { os: ["a"], ...misplaced } }).warnings[0], /Move it to the top level\.$/);
    });

  const parameters = [
    { maxJobs: [1, 2] },
    { require: ["a", { x: 1 }] },
    { include: "a" },
    { required: [{ x: 1 }], prerequire: [{ y: 1 }], included: [{ z: 1 }], reinclude: [{ w: 1 }] },
    { G: { a: 1 } },
    { G: { a: 1, b: { c: 1 } }, H: { d: 1 } },
  ];
  for (const matrix of parameters)
    it(`are not suspected in ${JSON.stringify(matrix)}`, () => assert.deepEqual(generate({ matrix }).warnings, []));
});

describe("a pasted leg", () => {
  const legs = (text) => generate(`syntax: azure-pipelines\nmatrix: ${text}`);

  it("keeps a boolean as it was written", () =>
    assert.deepEqual(legs("{ a: { x: true, y: False } }").json, { a: { x: "true", y: "False" } }));

  it("is named when it lacks a variable that half of the legs set", () =>
    assert.match(legs("{ a: { x: 1 }, b: {} }").warnings.join(), /^m\.json:2:16: "x" is not set in "b",/));

  it("may lack a variable that fewer set", () => assert.deepEqual(legs("{ a: { x: 1 }, b: {}, c: {} }").warnings, []));
});
