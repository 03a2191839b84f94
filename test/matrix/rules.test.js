import assert from "node:assert/strict";
import { formatMatrix } from "../../shared/index.ts";
import { blockOf, generate } from "../support/matrix.js";

const refuses = (config, options, message) =>
  assert.throws(() => generate(config, options), { name: "InputError", message });
const agents = { Agent: { l: { Pool: "lin", Size: 4 }, w: { Pool: "win", Size: 8 } } };

describe("matrix selection", () => {
  const matrix = { os: ["a", "b", "c"], v: ["x", "y"] };

  it("multiplies with the last parameter fastest", () => {
    assert.deepEqual(generate({ matrix }).names, ["a_x", "a_y", "b_x", "b_y", "c_x", "c_y"]);
  });

  it("walks the diagonal, behind the non-sparse parameters", () => {
    assert.deepEqual(generate({ matrix }, { selection: "sparse" }).names, ["a_x", "b_y", "c_x"]);
    assert.deepEqual(generate({ matrix }, { selection: "sparse", nonSparseParameters: ["V", ""] }).names, [
      "x_a",
      "x_b",
      "x_c",
      "y_a",
      "y_b",
      "y_c",
    ]);
  });

  it("never builds the product for sparse or for an exclude", () => {
    const huge = blockOf(Array(40).fill(3));
    assert.equal(generate({ matrix: huge, exclude: [{ ...huge, p0: "v0" }] }, { selection: "sparse" }).jobs.length, 2);
  });

  it("keeps the written order of keys that look like numbers, and the spelling of versions", () => {
    const result = generate('{"matrix": {"G": {"21": {"9": 3.10, "1": 3.9}, "8": {"__proto__": 1e3}}}}');
    assert.equal(formatMatrix(result), '{\n  "job_21": {"9": "3.10", "1": 3.9},\n  "job_8": {"__proto__": "1e3"}\n}\n');
  });

  it("joins nested imports, found from the working folder and then beside the importer", () => {
    const files = {
      "eng/mid.json": {
        matrix: { $IMPORT: "low.yml", m: ["m1", "m2"] },
        exclude: [{ m: "m2" }],
        displayNames: { t: "lost", low: "L" },
      },
      "eng/low.yml": "matrix: { l: low }\ninclude: [{ l: extra }]",
    };
    const config = { Matrix: { $IMPORT: "eng\\mid.json", top: "t" }, displayNames: { T: "ours" } };
    assert.deepEqual(generate(config, { files }).names, ["ours_m1_L", "ours_m1_extra"]);
  });

  it("excludes by text in any case, and then includes", () => {
    const config = {
      matrix: { ...agents, f: [true, false] },
      exclude: [{}, { size: "8", F: "FALSE" }, { Pool: "lin" }],
      include: { Pool: "lin" },
    };
    assert.deepEqual(generate(config).names, ["w_True", "lin"]);
  });
});

describe("matrix filters, replacements and names", () => {
  it("filters before it replaces and resolves", () => {
    const options = { filters: ["p=^env:", "absent=^$"], replace: ["p=env:(.*)/env:$1_2"], env: { A_2: "big" } };
    assert.deepEqual(generate({ matrix: { p: ["env:A", "b"] } }, options).json, { big: { p: "big" } });
  });

  it("replaces once, in full, by the first rule, keeping a member's name", () => {
    const replace = ["pool=li|in/no", "Pool=(lin)/$1\\/x\\=", ".*=lin.*|8/second"];
    assert.deepEqual(generate({ matrix: { ...agents, v: [1, 2] } }, { replace, displayNameFilter: "_2" }).json, {
      l_2: { Pool: "lin/x=", Size: 4, v: 2 },
      w_2: { Pool: "win", Size: "second", v: 2 },
    });
  });

  it("matches accents however they are encoded", () => {
    const config = {
      matrix: { a: ["e\u0301", "o\u0308"] },
      displayNames: { "\u00c9": "acute" },
      exclude: [{ a: "\u00f6" }],
    };
    assert.deepEqual(generate(config).names, ["acute"]);
  });

  it("makes every name legal", () => {
    assert.deepEqual(generate({ matrix: { a: ["--", "_x", "3.9", "y".repeat(120)] } }).names, [
      "job",
      "job__x",
      "job_39",
      "y".repeat(100),
    ]);
  });

  it("suffixes a taken name without taking a later job's, and drops only true repeats", () => {
    const { names, warnings } = generate({ matrix: { v: ["a.b", "AB", "a.b", "ab_2"] } });
    assert.deepEqual(names, ["ab", "AB_3", "ab_2"]);
    assert.match(warnings[0], /1 job had the name of a different job.*AB_3/);
  });

  it("finds a suffixed job by either of its names", () => {
    const config = { matrix: { v: ["a.b", "a-b", "c"] } };
    assert.deepEqual(generate(config, { displayNameFilter: "^ab$" }).names, ["ab", "ab_2"]);
    assert.deepEqual(generate(config, { displayNameFilter: "ab_2" }).names, ["ab_2"]);
  });

  it("names GitHub entries without overwriting a variable", () => {
    assert.equal(formatMatrix(generate({ matrix: { os: "a" } }), "github"), '{"include":[{"name":"a","os":"a"}]}\n');
    assert.equal(
      formatMatrix(generate({ matrix: { Name: "a.b" } }), "github"),
      '{"include":[{"_name":"ab","Name":"a.b"}]}\n',
    );
  });
});

describe("matrix warnings", () => {
  const sparse = { selection: "sparse" };
  const square = { os: ["linux", "windows"], java: ["j8", "j11"] };
  const cases = [
    ["a repeated key", '{"matrix": {"a": 1,\n"a": 2}}', {}, /^m\.json:2:1: The key "a" is written twice/],
    ["a nested value", { matrix: { G: { m: { x: [1] } } } }, {}, /"x" holds a list/],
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

  it("is quiet about an exclude that sparse merely skips, or that removes a value on purpose", () => {
    const config = {
      matrix: { ...square, os: ["linux", "windows", "mac"] },
      exclude: [{ os: "linux", java: "j11" }, { os: "mac" }],
    };
    assert.deepEqual(generate(config, sparse).warnings, []);
  });
});

describe("matrix refusals", () => {
  it("names the line of a misspelt key or a wrong shape", () => {
    refuses({ matrix: {}, exlude: [] }, {}, /^m\.json:3:3: Unknown key "exlude"\. Did you mean "exclude"\?$/);
    refuses({ matrix: { a: [[1]] } }, {}, /^m\.json:4:7: "matrix\.a\[0\]" must be .*but is a list/);
    refuses({ include: [{ $IMPORT: "x" }] }, {}, /^m\.json:4:7: \$IMPORT works only/);
  });

  it("names both places of a variable set twice", () => {
    refuses(
      { matrix: { $IMPORT: "b.yml", pool: "x" } },
      { files: { "b.yml": "matrix:\n  POOL: y" } },
      /^b\.yml:2:3: .*"POOL" twice: here and at m\.json:4:5/,
    );
  });

  it("prints an import cycle", () => {
    refuses(
      { matrix: { $IMPORT: "b.json" } },
      { files: { "b.json": { matrix: { $IMPORT: "m.json" } } } },
      /m\.json -> b\.json -> m\.json/,
    );
  });

  it("lists every unset environment variable", () => {
    refuses(
      { matrix: { a: "env:A", b: "env:constructor", c: "env:my.pool" } },
      { env: { A: "", MY_POOL: "x" } },
      /"A", "constructor" and "my\.pool".*"env:MY_POOL"/,
    );
  });

  it("refuses malformed rules", () => {
    for (const filter of ["a", "=a", "a="]) refuses({}, { filters: [filter] }, /not of the form key=regex/);
    for (const rule of ["a=b", "a=b/c/d"]) refuses({}, { replace: [rule] }, /not of the form keyRegex/);
    refuses({}, { selection: "most" }, /"most"/);
  });

  it("refuses too much, wherever it comes from", () => {
    const limit = /the limit is 100,000 jobs/;
    refuses({ matrix: blockOf(Array(700).fill(3)) }, {}, limit);
    refuses({ include: [blockOf([400, 400])] }, { selection: "sparse" }, limit);
    refuses(
      { matrix: { $IMPORT: "b.json", ...blockOf([400]) } },
      { files: { "b.json": { matrix: { q: blockOf([400]).p0 } } } },
      limit,
    );
    refuses({ matrix: blockOf([300, 300, ...Array(100).fill(1)]) }, {}, /3,000,000 values/);
    refuses({ matrix: { ...blockOf([200]), long: "x".repeat(1e6) } }, {}, /50,000,000 characters/);
  });
});
