import assert from "node:assert/strict";
import { blockOf, generate, range } from "../support/matrix.js";

const agents = { Agent: { l: { Pool: "lin", Size: 4 }, w: { Pool: "win", Size: 8 } } };

describe("matrix warnings", () => {
  const sparse = { selection: "sparse" };
  const square = { os: ["linux", "windows"], java: ["j8", "j11"] };
  const cases = [
    ["a repeated key", '{"matrix": {"a": 1,\n"a": 2}}', {}, /^m\.json:2:1: The key "a" is written twice/],
    ["a nested value", { matrix: { G: { m: { x: [1] } } } }, {}, /"x" holds a list, which is passed on as it is/],
    ["a nested object", { matrix: { G: { m: { x: { y: 1 } } } } }, {}, /"x" holds an object/],
    [
      "an exclude of a value that only an include has",
      { matrix: square, include: { os: "mac" }, exclude: { os: "mac" } },
      {},
      /This exclude can never match: "os" is never "mac"\.$/,
    ],
    [
      "an if that no job matches",
      { matrix: agents, constraints: [{ if: { Pool: "lin", Size: 8 }, then: { Size: 4 } }] },
      {},
      /This "if" can never match: no job has these values/,
    ],
    [
      "maxJobs in an import",
      { matrix: { $IMPORT: "b.json" } },
      { files: { "b.json": { matrix: square, maxJobs: 1 } } },
      /^b\.json:12:3: "maxJobs" has no effect in an import/,
    ],
    [
      "a secret in a value",
      { matrix: { a: ["hunter2", "b"] } },
      { redact: (text) => text.replace("hunter2", "***") },
      /^m\.json:4:7: The variable "a" holds a secret/,
    ],
    [
      "a member lost to sparse",
      "matrix: { G: { a: { x: 1, y: 1 }, b: { x: 1, y: 2 } }, v: [1, 2] }\nexclude:\n  - { y: 2, v: 2 }\ninclude: { v: 2 }",
      sparse,
      /^m\.json:3:5: After the sparse selection and the excludes, no job tests "b"\. Add/,
    ],
    [
      "a value lost to a constraint under sparse",
      { matrix: { os: ["a", "b"] }, constraints: [{ if: { os: "b" }, then: { os: "a" } }] },
      sparse,
      /no job tests "os=b"/,
    ],
    [
      "an exclude of an unknown variable",
      { matrix: square, exclude: [{ jav: "j8" }] },
      sparse,
      /never match.*"jav".*Did you mean "java"/,
    ],
    [
      "an exclude of an unknown value",
      { matrix: square, exclude: [{ os: "linus" }] },
      sparse,
      /never "linus".*"linux"/,
    ],
    [
      "an exclude across two members",
      { matrix: agents, exclude: [{ Pool: "lin", Size: 8 }] },
      {},
      /"Pool" and "Size" together/,
    ],
    [
      "an unknown non-sparse name",
      { matrix: square },
      { nonSparseParameters: ["jaav"] },
      /"jaav" is not in the matrix.*"java"/,
    ],
    [
      "values lost to sparse",
      { matrix: square, exclude: [{ os: "windows", java: "j11" }] },
      sparse,
      /no job tests "os=windows" or "java=j11"/,
    ],
    ["no jobs", { matrix: {} }, sparse, /no jobs/],
    ["more jobs than a stage holds", { matrix: blockOf([257]) }, {}, /257 jobs.*256/],
  ];
  for (const [name, config, options, warning] of cases) {
    it(`warns of ${name}`, () => {
      const { warnings } = generate(config, options);
      assert.equal(warnings.length, 1, warnings.join("\n"));
      assert.match(warnings[0], warning);
    });
  }

  const quietCases = [
    ["as many jobs as a stage holds", { matrix: blockOf([256]) }, {}],
    ["maxJobs in the first file", { matrix: square, maxJobs: 4 }, {}],
    ["a non-sparse name in another case", { matrix: square }, { nonSparseParameters: ["JAVA"] }],
    ["an empty exclude", { matrix: square, exclude: [{}] }, {}],
    [
      "a value that only all's excludes remove",
      { matrix: square, exclude: square.java.map((java) => ({ os: "linux", java })) },
      {},
    ],
    [
      "a value that a member of an include tests",
      {
        matrix: square,
        exclude: { os: "windows", java: "j11" },
        include: { G: { m: { os: "windows", java: "j11" } } },
      },
      sparse,
    ],
    ["an expression outside a pasted matrix", { matrix: { a: "${{ x }}" } }, {}],
  ];
  for (const [name, config, options] of quietCases)
    it(`is quiet about ${name}`, () => assert.deepEqual(generate(config, options).warnings, []));

  it("keeps a secret out of a job's name", () => {
    const redact = (text) => text.replace("hunter-2", "***");
    assert.deepEqual(generate({ matrix: { a: "x-hunter-2" } }, { redact }).names, ["x"]);
  });

  const deadRules = {
    "an unknown value": (i) => ({ Pool: `none${i}` }),
    "values that never meet": () => ({ Pool: "lin", Size: 8 }),
  };
  for (const [kind, makeRule] of Object.entries(deadRules))
    it(`lists 100 rules with ${kind}, and says when there are more`, () => {
      const warnings = (rules) => generate({ matrix: agents, exclude: range(rules).map(makeRule) }).warnings;
      assert.equal(warnings(100).length, 100);
      assert.deepEqual(warnings(102).slice(100), ["Only the first 100 rules that can never match are listed."]);
    });

  it("lists 100 unknown values of one rule, and then says so", () => {
    assert.equal(generate({ matrix: agents, exclude: { Pool: range(102) } }).warnings.length, 101);
  });

  it("lists 100 blocks of one constraint whose values never meet, and then says so", () => {
    const constraints = [{ if: Array(102).fill({ Pool: "lin", Size: 8 }), then: { Size: 4 } }];
    assert.equal(generate({ matrix: agents, constraints }).warnings.length, 101);
  });

  it("suggests a spelling from among the first 500 values", () => {
    const warning = (before) =>
      generate({ matrix: { os: [...range(before), "linux"] }, exclude: { os: "linus" } }).warnings[0];
    assert.match(warning(499), /Did you mean "linux"/);
    assert.doesNotMatch(warning(500), /Did you mean/);
  });

  it("is quiet about an exclude that sparse merely skips, or that removes a value on purpose", () => {
    const config = {
      matrix: { ...square, os: ["linux", "windows", "mac"] },
      exclude: [{ os: "linux", java: "j11" }, { os: "mac" }],
    };
    assert.deepEqual(generate(config, sparse).warnings, []);
  });
});

describe("a config in a code page", () => {
  const warnings = (hex) =>
    generate(Buffer.concat([Buffer.from("matrix:\n  a: x "), Buffer.from(hex, "hex")])).warnings.join();
  const foreign = {
    "Windows-1251": "f2e5f1f2",
    "KOI8-R": "c4c1",
    "Shift JIS": "836583588367",
    GBK: "b2e2cad4",
    Big5: "b4fab8d5",
    "EUC-KR": "bdc3c7e8",
  };
  for (const [name, hex] of Object.entries(foreign))
    it(`such as ${name} draws a warning`, () => assert.match(warnings(hex), /^m\.json:2: .*Save it as UTF-8/));

  it("draws none in Western text", () => {
    for (const text of [
      "cr\xe9\xe9e \xe0 Z\xfcrich",
      "informa\xe7\xe3o",
      "\x93\xe9t\xe9\x94 \x96 5\x80",
      "\xab\xa0\xe0\xa0\xbb",
    ])
      assert.equal(warnings(Buffer.from(text, "latin1").toString("hex")), "");
  });
});

describe("a key that no job has", () => {
  const warnings = (options) => generate({ matrix: { Pool: ["a"] }, include: [{ Extra: 1 }] }, options).warnings;

  it("is a warning in a filter that then keeps every job", () => {
    assert.match(
      warnings({ filters: ["Pol=^(?!b)"] })[0],
      /filter "Pol=\^\(\?!b\)" is about, so it keeps them all\. Did you mean "Pool"/,
    );
  });

  it("is a warning in a filter that then drops every job", () => {
    assert.match(warnings({ filters: ["Pol=a"] })[0], /^m\.json:2:3: No job has .* so it drops them all/);
  });

  it("is a warning in a replacement", () => {
    assert.match(warnings({ replace: ["Poo=a/b"] })[0], /the replacement "Poo=a\/b" is about, so it changes nothing/);
  });

  it("is none when the filter asks for it to be missing, or only an include has it", () =>
    assert.deepEqual(warnings({ filters: ["Container=^$|x", "extra=.*"], replace: [".*tra=1/2"] }), []));
});
