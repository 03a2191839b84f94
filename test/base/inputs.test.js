import assert from "node:assert/strict";
import {
  idleInputs,
  inGroup,
  input,
  readInputs,
  sectionsOf,
  terminalOnly,
  unused,
} from "../../shared/base/command/index.ts";

const help = "Some help.";
const sourceWith = (values) => ({ given: (name) => values[name] ?? [], displayName: (name) => `The input ${name}` });
const parse = (declared, ...given) => readInputs({ x: declared }, sourceWith({ x: given })).x;
const assertRefuses = (declared, given, problem) =>
  assert.throws(() => parse(declared, given), { name: "InputError", message: `The input x ${problem}` });

describe("a text input", () => {
  it("takes the last value that is not empty", () => assert.equal(parse(input.text({ help }), "a", "b", "c", ""), "c"));
  it("may be unset", () => assert.equal(parse(input.text({ help })), undefined));
  it("may be required", () => assertRefuses(input.givenText({ help }), "", "is required. Some help."));
  it("takes the last value when it is required", () =>
    assert.equal(parse(input.givenText({ help }), "a", "b", "c"), "c"));

  it("has its default only when it is unset", () => {
    const declared = input.givenText({ help, default: "d" });
    assert.equal(parse(declared, ""), "d");
    assert.equal(parse(declared, "a"), "a");
  });

  it("is not required when it has a default", () =>
    assert.equal(input.givenText({ help, default: "d" }).required, false));
});

describe("a number input", () => {
  const bounded = input.number({ help, least: 2, most: 10 });
  const unbounded = input.number({ help, least: 0 });
  const fraction = input.number({ help, least: 0, isFraction: true });

  it("accepts its minimum", () => assert.equal(parse(bounded, "2"), 2));
  it("accepts its maximum", () => assert.equal(parse(bounded, "10"), 10));
  it("takes the last value", () => assert.equal(parse(bounded, "3", "4", "5"), 5));
  it("may be unset", () => assert.equal(parse(bounded), undefined));
  for (const text of ["1", "11", "2.5", "+3", "3 "])
    it(`refuses "${text}"`, () =>
      assertRefuses(bounded, text, `must be a whole number from 2 to 10, but is "${text}".`));

  it("with no maximum accepts the largest 32-bit number", () =>
    assert.equal(parse(unbounded, "2147483647"), 2147483647));
  it("with no maximum refuses the next", () =>
    assertRefuses(unbounded, "2147483648", 'must be a whole number from 0 up, but is "2147483648".'));

  for (const text of ["12.25", ".5", "3"])
    it(`may allow the fraction ${text}`, () => assert.equal(parse(fraction, text), Number(text)));
  for (const text of ["1e3", "1."])
    it(`refuses the fraction ${text}`, () =>
      assertRefuses(fraction, text, `must be a number from 0 up, but is "${text}".`));
});

describe("a choice input", () => {
  const choices = ["all", "Sparse", "3-wise"];
  const declared = input.choice({ help, choices, default: "all" });
  const optional = input.optionalChoice({ help, choices });

  it("ignores letter case", () => assert.equal(parse(declared, "all", "all", "sPARSE"), "Sparse"));
  it("suggests a near choice", () =>
    assertRefuses(declared, "3wise", 'must be all, Sparse or 3-wise, but is "3wise". Did you mean "3-wise"?'));
  it("suggests no choice with another number", () =>
    assertRefuses(declared, "4-wise", 'must be all, Sparse or 3-wise, but is "4-wise".'));
  it("may be optional", () => assert.equal(parse(optional), undefined));
  it("takes the last value when it is optional", () => assert.equal(parse(optional, "all", "all", "sparse"), "Sparse"));
});

describe("a boolean input", () => {
  it("is false by default", () => assert.equal(parse(input.boolean({ help })), false));
  it("may be true by default", () => assert.equal(parse(input.boolean({ help, default: true })), true));
  it("reads the agent's True", () => assert.equal(parse(input.boolean({ help }), "True"), true));
  it("refuses other words", () =>
    assertRefuses(input.boolean({ help }), "yes", 'must be true or false, but is "yes".'));
});

describe("a list input", () => {
  it("has every value that is not empty", () =>
    assert.deepEqual(parse(input.list({ help }), "a", "", "b"), ["a", "b"]));
  it("is empty when it is unset", () => assert.deepEqual(parse(input.list({ help })), []));
});

describe("the declaration of an input", () => {
  const kinds = {
    text: "text",
    givenText: "text",
    number: "number",
    list: "list",
    boolean: "boolean",
    choice: "choice",
    optionalChoice: "choice",
  };
  for (const [constructor, kind] of Object.entries(kinds))
    it(`by ${constructor} is of the kind ${kind}`, () => assert.equal(input[constructor]({ help }).kind, kind));

  it("can drop its task input and keep its flag", () => {
    const declared = terminalOnly(input.text({ help, flag: "--x", label: "X", taskDefault: "d" }));
    assert.equal(declared.flag, "--x");
    assert.equal(declared.label, undefined);
    assert.equal(declared.taskDefault, undefined);
  });

  const layOut = (inputs) =>
    sectionsOf(inputs).map((section) => [section.group, ...section.inputs.map(([name]) => name)]);
  const plain = input.text({ help });

  it("is shown first when it is required, and not at all when it is unused", () =>
    assert.deepEqual(layOut({ a: plain, b: input.givenText({ help }), c: unused(plain), d: plain }), [
      [undefined, "b", "a", "d"],
    ]));

  it("is shown in its group, after the common inputs", () => {
    const grouped = inGroup("G", { a: plain, own: { ...plain, group: "H" }, b: plain });
    assert.deepEqual(layOut({ ...grouped, c: plain }), [
      [undefined, "c"],
      ["G", "a", "b"],
      ["H", "own"],
    ]);
  });
});

describe("an input that can have no effect", () => {
  const warnings = (declaration, values, more) => {
    const inputs = { mode: input.text({ help }), x: input.givenText({ help, default: "Usual", ...declaration }) };
    return idleInputs(inputs, { ...sourceWith(values), ...more }).map(({ message }) => message);
  };
  const idle = unused(input.text({ help }));

  it("draws a warning", () =>
    assert.deepEqual(warnings(idle, { x: ["a"] }), ["The input x has no effect here. Remove it."]));
  it("draws none when it is empty", () => assert.deepEqual(warnings(idle, { x: ["", ""] }), []));
  it("draws none for its default", () => assert.deepEqual(warnings(idle, { x: ["USUAL"] }), []));
  it("draws none for the source's default", () =>
    assert.deepEqual(warnings(idle, { x: ["a"] }, { defaultValue: () => "a" }), []));
  it("is not one that is only hidden", () => assert.deepEqual(warnings({ hidden: "passed-on" }, { x: ["a"] }), []));

  for (const [condition, mode, cause] of [
    [{ is: "" }, "", undefined],
    [{ is: "" }, "fast", "with the input mode"],
    [{ isNot: "" }, "", "without the input mode"],
    [{ isNot: "" }, "fast", undefined],
    [{ is: "fast" }, "Fast", undefined],
    [{ is: "fast" }, "Slow", "while the input mode is slow"],
    [{ is: "fast" }, "", "without the input mode"],
    [{ isNot: "fast" }, "fast", "while the input mode is fast"],
  ]) {
    it(`draws ${cause ? "a" : "no"} warning when it needs ${JSON.stringify(condition)} and finds "${mode}"`, () => {
      const actual = warnings({ when: { input: "mode", ...condition } }, { x: ["a"], mode: [mode] });
      assert.deepEqual(actual, cause ? [`The input x has no effect ${cause}.`] : []);
    });
  }
});
