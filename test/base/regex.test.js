import assert from "node:assert/strict";
import { UserRegex } from "../../shared/base/regex/index.ts";

const dotnet = (source, options) =>
  new UserRegex(source, { dialect: "dotnet", ignoreCase: true, within: "a test", ...options });

describe("user regexes", () => {
  const cases = [
    ["(?i)\\Alinux\\z", "LINUX", "linux\n"],
    ["a\\Z", "a\n", "ab"],
    ["a$", "a\n", "a\n\n"],
    ["^\\p{L}+$", "m\u00fcnchen", "m1"],
    ["^\\w+\\b", "\u00e9", "-"],
    ["^(?!cool)", "hot", "Cool"],
    ["a\\-b\\_\\/\\= \\#", "a-b_/= #", "ab"],
    ["x{a}]", "x{a}]", "x"],
    ["^x{,2}$", "x{,2}", "xx"],
    ["^[]a]+$", "]a", "b"],
    ["^[\\w-.]+$", "a-.", "a b"],
    ["^[^\\W\\d]+$", "ab", "a1"],
    ["^[a-z-[aeiou]]+$", "xyz", "xaz"],
    ["^(?>a+)b", "aab", "aa"],
    ["^(?>a+)a|z", "z", "aa"],
    ["(?x) a b # note", "ab", "a b"],
    ["(?s:a.)b.", "a\nbc", "a\nb\n"],
    ["(?m)^b$", "a\nb\nc", "ab"],
    ["^(?'x'a)(b)\\1\\k<x>(?#note)$", "abba", "abab"],
    ["^*a\\x41\\u0042", "aab", "ab"],
    ["^a+?b{1,2}?$", "aabb", "abbb"],
  ];
  for (const [source, found, absent] of cases) {
    it(`reads ${source} as .NET does`, () =>
      assert.deepEqual([dotnet(source).test(found), dotnet(source).test(absent)], [true, false]));
  }

  const refused = {
    "(?(a)b|c)": /conditional/,
    "(?<a-b>x)": /balancing group/,
    "\\Ga": /\\G/,
    "\\p{IsGreek}": /Unicode block/,
    "a(?-i)b": /case sensitivity/,
    "(x": /never closed/,
    "*a": /nothing to repeat/,
    "C:\\q": /\\q is not a known escape/,
    "\\2": /group "2"/,
  };
  for (const [source, reason] of Object.entries(refused)) {
    it(`refuses ${source} by name`, () =>
      assert.throws(
        () => dotnet(source),
        ({ message }) => message.includes(source) && reason.test(message),
      ));
  }

  it("substitutes as .NET does", () => {
    const regex = dotnet("(?<name>[a-z]+)(\\d)", { wholeText: true });
    assert.equal(
      regex.replace("net8", "$0|$1|$2|${name}0|${1}0|$$|$&|$10|${other}|$(Macro)"),
      "net8|8|net|net0|80|$|net8|$10|${other}|$(Macro)",
    );
    assert.equal(regex.replace("net8.0", "x"), undefined);
  });

  it("reads Python's spellings, and its letter case", () => {
    const python = (source) => new UserRegex(source, { dialect: "python", within: "a test" });
    assert.deepEqual(
      [python("^ab").test("AB"), python("(?i)^ab").test("AB"), python("^(?P<x>a{,2})(?P=x)\\Z").test("aaaa")],
      [false, true, true],
    );
  });

  it("stops a runaway and quotes it", () => {
    assert.throws(
      () => dotnet("^(a+)+$").test(`${"a".repeat(60)}!`),
      /The regex "\^\(a\+\)\+\$" in a test was stopped/,
    );
    assert.equal(dotnet("a").test("a"), true);
  });
});
