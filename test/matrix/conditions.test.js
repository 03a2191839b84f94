// Tests on values, `else`, and the sides that can never match.
import assert from "node:assert/strict";
import fc from "fast-check";
import { jobText, multiplyOut, tuplesIn } from "../support/brute-force.js";
import { assertRefuses, generate, range } from "../support/matrix.js";
import { forAll } from "../support/properties.js";

const selectJobs = (config, options) => Object.values(generate(config, options).json);

describe("constraints with tests, held to brute force", () => {
  // Only some members of the group set `d`.
  const own = { a: [1, 2, 10], G: { x: { c: 1, d: 2 }, y: { c: 2 }, z: { c: 10, d: 10 } } };
  const imported = { b: [1, 2, 10] };
  const everyJob = multiplyOut({ a: own.a, ...imported }).flatMap((job) =>
    Object.values(own.G).map((member) => ({ ...job, ...member })),
  );

  const name = fc.constantFrom("a", "b", "c", "d");
  const number = fc.constantFrom(1, 2, 10);
  const sameAs = fc.record({ sameAs: name });
  const comparison = fc.dictionary(fc.constantFrom("lt", "le", "gt", "ge"), fc.oneof(number, sameAs), {
    minKeys: 1,
    maxKeys: 2,
  });
  const not = fc.record({ not: fc.oneof(number, fc.uniqueArray(number, { minLength: 1, maxLength: 2 }), sameAs) });
  const block = fc.dictionary(name, fc.oneof(number, sameAs, comparison, not), { minKeys: 1, maxKeys: 2 });
  const side = fc.oneof(block, block, fc.tuple(block, block));
  const constraint = fc.oneof(
    fc.record({ then: side }),
    fc.record({ if: side, then: side, else: side }, { requiredKeys: ["if", "then"] }),
  );

  function passes(job, value, test) {
    if (Array.isArray(test)) return test.some((each) => passes(job, value, each));
    if (typeof test === "number") return value === test;
    return Object.entries(test).every(([word, operand]) => {
      if (word === "not") return !passes(job, value, operand);
      if (word === "sameAs") return value !== undefined && value === job[operand];
      const bound = operand.sameAs ? job[operand.sameAs] : operand;
      return { lt: value < bound, le: value <= bound, gt: value > bound, ge: value >= bound }[word];
    });
  }
  const holds = (job, blocks) =>
    [blocks].flat().some((each) => Object.entries(each).every(([key, test]) => passes(job, job[key], test)));
  const obeys = (job, rule) =>
    !rule.if || holds(job, rule.if) ? holds(job, rule.then) : !rule.else || holds(job, rule.else);
  const canMatch = (blocks) => [blocks].flat().every((each) => everyJob.some((job) => holds(job, each)));
  const constraints = fc.array(
    constraint.filter((rule) => Object.values(rule).every(canMatch)),
    { minLength: 1, maxLength: 2 },
  );
  const allowedBy = (rules) => everyJob.filter((job) => rules.every((rule) => obeys(job, rule)));
  const select = (more, selection) =>
    selectJobs(
      { matrix: { ...own, $IMPORT: "b.json" }, ...more },
      { selection, files: { "b.json": { matrix: imported } } },
    );
  const toTexts = (jobs) => jobs.map(jobText).sort();

  it("leave exactly the allowed jobs", () =>
    forAll(
      constraints,
      (rules) => assert.deepEqual(toTexts(select({ constraints: rules })), toTexts(allowedBy(rules))),
      200,
    ));

  it("leave a pairwise selection every allowed pair, and no other", () =>
    forAll(constraints, (rules) => {
      const pairsIn = (jobs) => tuplesIn(jobs, [["a"], ["b"], ["c", "d"]], 2);
      const jobs = select({ constraints: rules }, "pairwise");
      assert.ok(jobs.every((job) => rules.every((rule) => obeys(job, rule))));
      assert.deepEqual(pairsIn(jobs), pairsIn(allowedBy(rules)));
    }));

  it("give a requirement with tests a job in every selection", () =>
    forAll(fc.tuple(block.filter(canMatch), fc.constantFrom("sparse", "1-wise")), ([wanted, selection]) =>
      assert.ok(select({ require: [wanted] }, selection).some((job) => holds(job, wanted))),
    ));
});

describe("a test", () => {
  const yaml = (values, test) => generate(`matrix: { v: ${values} }\nconstraints: [{ then: { v: ${test} } }]`);
  const passing = (values, test) => Object.values(yaml(values, test).json).map(({ v }) => String(v));

  for (const [behaviour, values, test, expected] of [
    ["orders versions by their parts", "[3.9, 3.10, 3.11]", "{ ge: 3.10 }", ["3.10", "3.11"]],
    ["orders fractions as numbers", "[0.25, 0.5, 1.5]", "{ lt: 0.3 }", ["0.25"]],
    ["orders negative numbers", "[-2, -1, 3]", "{ gt: -2 }", ["-1", "3"]],
    ["orders versions below 1 that show they are versions", "[0.9, 0.10, 0.11]", "{ gt: 0.9 }", ["0.10", "0.11"]],
    ["reads 20.x and v22 as versions", "[18.x, 20.x, v22]", "{ ge: 20 }", ["20.x", "v22"]],
    ["takes a missing part as 0", "[8.0.0, 8.0.1]", "{ le: 8 }", ["8.0.0"]],
    ["ignores letter case", "[Linux, mac]", "{ not: linux }", ["mac"]],
    ["may be an item of a list", "[1, 2, 3]", "[1, { gt: 2 }]", ["1", "3"]],
  ])
    it(behaviour, () => assert.deepEqual(passing(values, test), expected));

  it("names the values that it cannot order", () =>
    assert.match(yaml("[20, latest]", "{ ge: 20 }").warnings.join(), /so "latest" will never pass/));

  it("names a negated value that no job has", () =>
    assert.match(yaml("[linux, mac]", "{ not: linus }").warnings.join(), /never "linus"\. Did you mean "linux"/));

  for (const [fault, test, message] of [
    ["no value passes", "{ gt: 2 }", /m\.json:2:\d+: This test can never match: no value of "v" passes it/],
    ["has a bound that is no number", "{ gt: new }", /"gt" takes a number, a dotted version/],
    ["has an unknown word", "{ gt: 1, lte: 2 }", /"lte" is no test/],
    ["names an unknown variable", "{ sameAs: w }", /has a variable "w"/],
    ["is written as text", '">=2"', /write the test as \{ ge: 2 \}/],
  ])
    it(`is refused when it ${fault}`, () => assert.throws(() => yaml("[1, 2]", test), message));

  it("is a group's member when the config has a variable of its name", () => {
    const config = { matrix: { G: { lt: 1, gt: 2 } }, constraints: [{ then: { G: { lt: 1 } } }] };
    assert.deepEqual(selectJobs(config), [{ lt: 1 }]);
  });

  it("in a requirement asks for one job, and not one for each value", () => {
    const config = { matrix: { a: [1, 2, 3], b: [1, 2, 3] }, require: [{ a: 1, b: { gt: 1 } }] };
    assert.equal(selectJobs(config, { selection: "sparse" }).length, 4);
  });

  it("compares up to 10,000 pairs of values, and no more", () => {
    const config = (size) => ({
      matrix: { a: range(100), b: range(size) },
      constraints: [{ then: { a: { sameAs: "b" } } }],
    });
    assert.equal(selectJobs(config(100)).length, 100);
    assertRefuses(config(101), {}, /more than the limit of 10,000 combinations/);
  });
});

describe("a side of a constraint that can never match", () => {
  const matrix = { os: ["linux", "windows"], cc: ["gcc", "clang"] };
  const refuses = (rule, message) => assertRefuses({ matrix, constraints: [rule] }, { selection: "pairwise" }, message);

  it("is an error as then", () =>
    refuses(
      { if: { os: "linux" }, then: { cc: "clnag" } },
      /"then" can never match: "cc" is never "clnag"\. Did you mean "clang"/,
    ));

  it("is an error as else", () =>
    refuses({ if: { os: "linux" }, then: { cc: "gcc" }, else: { cc: "msvc" } }, /"else" can never match/));

  it("is an error as the if of an else", () =>
    refuses({ if: { os: "mac" }, then: { cc: "gcc" }, else: { cc: "clang" } }, /"if" can never match/));

  it("is an error that gives the test, when it is a negation written as text", () =>
    refuses({ if: { os: "!windows" }, then: { cc: "gcc" } }, /write the test as \{ not: windows \}\.$/));

  for (const selection of ["all", "sparse", "pairwise"])
    it(`is an error under ${selection} when no job has its values together`, () => {
      const config = {
        matrix: { G: { x: { a: 1, b: 1 }, y: { a: 2, b: 2 } } },
        constraints: [{ then: { a: 1, b: 2 } }],
      };
      assertRefuses(config, { selection }, /no job has these values of "a" and "b" together/);
    });

  it("stays a warning as an if that drops no job", () => {
    const { names, warnings } = generate({ matrix, constraints: [{ if: { os: "mac" }, then: { cc: "gcc" } }] });
    assert.equal(names.length, 4);
    assert.match(warnings.join(), /"if" can never match/);
  });
});

describe("else", () => {
  it("needs an if", () =>
    assertRefuses({ matrix: { a: [1, 2] }, constraints: [{ then: { a: 1 }, else: { a: 2 } }] }, {}, /needs an "if"/));
});

describe("an object in a constraint of the github syntax", () => {
  const os = [
    { name: "linux", tools: { node: 20 } },
    { name: "windows", tools: { node: 22 } },
  ];
  const select = (then) =>
    generate({ syntax: "github", matrix: { os, cc: ["gcc", "msvc"] }, constraints: [{ if: { cc: "msvc" }, then }] })
      .names;
  const expected = ["linux_20_gcc", "windows_22_gcc", "windows_22_msvc"];

  it("matches by the fields that it names", () => assert.deepEqual(select({ os: { name: "windows" } }), expected));
  it("may hold a test", () => assert.deepEqual(select({ os: { tools: { node: { gt: 20 } } } }), expected));
});
