import assert from "node:assert/strict";
import { formatMatrix } from "../../shared/index.ts";
import { assertRefuses, blockOf, generate } from "../support/matrix.js";

const agents = { Agent: { l: { Pool: "lin", Size: 4 }, w: { Pool: "win", Size: 8 } } };

describe("matrix selection", () => {
  const matrix = { os: ["a", "b", "c"], v: ["x", "y"] };

  it("multiplies with the last parameter fastest", () => {
    assert.deepEqual(generate({ matrix }).names, ["a_x", "a_y", "b_x", "b_y", "c_x", "c_y"]);
  });

  it("walks the diagonal", () => {
    assert.deepEqual(generate({ matrix }, { selection: "sparse" }).names, ["a_x", "b_y", "c_x"]);
  });

  it("puts the non-sparse parameters, in full, before the diagonal", () => {
    assert.deepEqual(generate({ matrix }, { selection: "sparse", nonSparseParameters: ["V", ""] }).names, [
      "x_a",
      "x_b",
      "x_c",
      "y_a",
      "y_b",
      "y_c",
    ]);
  });

  for (const selection of ["all", "sparse", "pairwise"])
    it(`${selection} has no jobs when a parameter has no values`, () => {
      assert.deepEqual(generate({ matrix: { ...matrix, none: [] } }, { selection }).names, []);
    });

  it("ignores empty filters, replacements and non-sparse names", () => {
    const { names, warnings } = generate({ matrix }, { filters: [""], replace: [""], nonSparseParameters: [""] });
    assert.equal(names.length, 6);
    assert.deepEqual(warnings, []);
  });

  it("reads the top-level keys and $IMPORT in any letter case", () => {
    const config = {
      MATRIX: { $import: "b.json" },
      Include: { a: "i" },
      Exclude: { a: "x" },
      DisplayNames: { y: "why" },
      Constraints: [{ if: { a: "z" }, then: { a: "y" } }],
      Require: { a: "y" },
      Syntax: "Azure-SDK",
      MaxJobs: 2,
    };
    assert.deepEqual(generate(config, { files: { "b.json": { matrix: { a: ["x", "y", "z"] } } } }).names, ["why", "i"]);
  });

  it("takes an empty $IMPORT for none", () => {
    assert.deepEqual(generate({ matrix: { $IMPORT: "", a: "x" } }).names, ["x"]);
  });

  it("prefers an import in the working folder to one beside the importer", () => {
    const files = {
      "eng/m.json": { matrix: { $IMPORT: "b.json" } },
      "b.json": { matrix: { a: "root" } },
      "eng/b.json": { matrix: { a: "beside" } },
    };
    assert.deepEqual(generate({}, { configPath: "eng/m.json", files }).names, ["root"]);
  });

  it("names an object in a list after its parameter, and gives a plain member its own name", () => {
    assert.deepEqual(generate({ matrix: { L: [{ x: 1 }], G: { m: "plain" } } }).json, {
      L_plain: { x: 1, m: "plain" },
    });
  });

  for (const selection of ["all", "pairwise"]) {
    const excluding = (block) => generate({ matrix: { os: ["a", "b"] }, exclude: [block] }, { selection }).names;

    it(`${selection} excludes nothing by a member without variables`, () => {
      assert.deepEqual(excluding({ G: { empty: {} } }), ["a", "b"]);
    });

    it(`${selection} excludes by the rest of a block that has a member without variables`, () => {
      assert.deepEqual(excluding({ G: { empty: {} }, os: "a" }), ["b"]);
      assert.deepEqual(excluding({ G: { empty: {}, full: { os: "a" } } }), ["b"]);
    });
  }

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

  it("filters and replaces in any letter case", () => {
    assert.deepEqual(
      generate({ matrix: { Os: ["Linux", "Mac"] } }, { filters: ["oS=LIN"], replace: ["OS=linux/x"] }).names,
      ["x"],
    );
  });

  it("replaces null as empty text, and leaves a nested value alone", () => {
    const { json } = generate({ matrix: { G: { m: { none: null, list: [1] } } } }, { replace: [".*=^.*$/x"] });
    assert.deepEqual(json, { m: { none: "x", list: [1] } });
  });

  it("resolves only a value that starts with env:", () => {
    assert.deepEqual(generate({ matrix: { a: ["env:A", "my-env:A", 1] } }, { env: { A: "x" } }).names, [
      "x",
      "myenvA",
      "job_1",
    ]);
  });

  it("leaves an empty part out of a name", () => {
    assert.deepEqual(generate({ matrix: { a: "x", b: "", c: null, d: "y" } }).names, ["x_y"]);
  });

  it("cuts a long name to make room for its suffix", () => {
    const { names } = generate({ matrix: { a: ["y".repeat(101), "y".repeat(102)] } });
    assert.deepEqual(names, ["y".repeat(100), `${"y".repeat(98)}_2`]);
  });

  it("drops a repeat whose variables differ only in order and in the case of their names", () => {
    assert.deepEqual(
      generate({
        include: [
          { a: "x", b: "x" },
          { B: "x", A: "x" },
        ],
      }).names,
      ["x_x"],
    );
  });

  it("drops the repeat of a job that got a suffix", () => {
    assert.deepEqual(generate({ matrix: { v: ["ab", "a.b", "a.b"] } }, { displayNameFilter: "." }).names, [
      "ab",
      "ab_2",
    ]);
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

describe("matrix formats", () => {
  it("json is exactly {} for no jobs", () => {
    assert.equal(formatMatrix({ jobs: [] }), "{}\n");
  });

  it("json keeps nested values, and tells a number from its text", () => {
    const matrix = generate({ matrix: { G: { a: { v: 1, x: [1, { k: null, l: true }] }, b: { v: "1" } } } });
    assert.equal(formatMatrix(matrix), '{\n  "a": {"v": 1, "x": [1,{"k":null,"l":true}]},\n  "b": {"v": "1"}\n}\n');
  });

  it("table shows the values as text", () => {
    const table = formatMatrix(generate({ matrix: { G: { m: { a: false, b: null, c: [1, 2] } } } }), "table");
    assert.equal(table, "Job  Variables\n---  --------------------\nm    a=False, b=, c=[1,2]\n");
  });
});

describe("matrix refusals", () => {
  it("names the line of a misspelt key", () => {
    assertRefuses({ matrix: {}, exlude: [] }, {}, /^m\.json:3:3: Unknown key "exlude"\. Did you mean "exclude"\?$/);
  });

  it("names the line of a wrong shape", () => {
    assertRefuses({ matrix: { a: [[1]] } }, {}, /^m\.json:4:7: "matrix\.a\[0\]" must be .*but is a list/);
  });

  it("names the line of a misplaced import", () => {
    assertRefuses({ include: [{ $IMPORT: "x" }] }, {}, /^m\.json:4:7: \$IMPORT works only/);
  });

  it("names both places of a variable set twice", () => {
    assertRefuses(
      { matrix: { $IMPORT: "b.yml", pool: "x" } },
      { files: { "b.yml": "matrix:\n  POOL: y" } },
      /^b\.yml:2:3: .*"POOL" twice: here and at m\.json:4:5\. Rename or remove one/,
    );
  });

  it("prints an import cycle", () => {
    assertRefuses(
      { matrix: { $IMPORT: "b.json" } },
      { files: { "b.json": { matrix: { $IMPORT: "m.json" } } } },
      /m\.json -> b\.json -> m\.json/,
    );
  });

  it("lists every unset environment variable", () => {
    assertRefuses(
      { matrix: { a: "env:A", b: "env:constructor", c: "env:my.pool" } },
      { env: { A: "", MY_POOL: "x" } },
      /"A", "constructor" and "my\.pool".*"env:MY_POOL"/,
    );
  });

  it("points at the first use of an unset variable, with no hint when none is near", () => {
    assertRefuses(
      "matrix:\n  a: env:A\n  b: env:A",
      {},
      /^m\.json:2:3: .* unset or empty: "A"\. Set them, .*\(--skip-env\)\.$/,
    );
  });

  it("names an import that is no file", () => {
    assertRefuses({ matrix: { $IMPORT: "none.json" } }, {}, /^m\.json:3:5: The import "none\.json" is not a file/);
  });

  it("refuses a variable that an include sets twice", () => {
    assertRefuses({ include: [{ a: 1, G: { m: { A: 2 } } }] }, {}, /the variable "A" twice/);
  });

  for (const filter of ["a", "=a", "a="])
    it(`refuses the filter ${filter}`, () => assertRefuses({}, { filters: [filter] }, /not of the form key=regex/));

  for (const rule of ["a=b", "a=b/c/d"])
    it(`refuses the replacement ${rule}`, () => assertRefuses({}, { replace: [rule] }, /not of the form keyRegex/));

  const badRegexes = [
    [{ filters: ["a=("] }, 'the filter "a=("'],
    [{ replace: ["a=(/b"] }, 'the replacement "a=(/b"'],
    [{ displayNameFilter: "(" }, "the display name filter"],
  ];
  for (const [options, subject] of badRegexes)
    it(`says that a bad regex is in ${subject}`, () => {
      assert.throws(
        () => generate({}, options),
        ({ message }) => message.includes(subject),
      );
    });

  it("lists the selections for an unknown one", () => {
    assertRefuses(
      {},
      { selection: "most" },
      'The selection must be all, sparse, 1-wise, pairwise or 3-wise, but is "most".',
    );
  });
});
