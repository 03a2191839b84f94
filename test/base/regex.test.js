import assert from "node:assert/strict";
import { escapeRegex, UserRegex, withinRegexTimeLimit } from "../../shared/base/regex/index.ts";

const dotnet = (source, options) =>
  new UserRegex(source, { dialect: "dotnet", ignoreCase: true, within: "a test", ...options });

const python = (source) => new UserRegex(source, { dialect: "python", within: "a test" });

function assertTellsApart(regex, found, absent) {
  assert.equal(regex.test(found), true, `matches ${JSON.stringify(found)}`);
  assert.equal(regex.test(absent), false, `does not match ${JSON.stringify(absent)}`);
}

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
    ["^a{10}b{2,}c{1,10}$", `${"a".repeat(10)}bbbcc`, "abbc"],
    ["^\\d\\D\\s\\S\\W$", "\u0663a b-", "1a b_"],
    ["^\\P{L}[\\p{Nd}\\s]$", "1 ", "a1"],
    ["^[\\W\\d]+$", "-1", "a"],
    ["^[\\d\\wx]$", "\u00e9", "["],
    ["^[^a-c]$", "d", "b"],
    ["^[a-]$", "-", "b"],
    ["^[-[a]$", "[", "b"],
    ["^[\\x30-\\x32\\b]+$", "1\b", "3"],
    ["^\\a\\t\\n\\v\\f\\r\\e$", "\x07\t\n\v\f\r\x1b", "atnvfre"],
    ["^\\0\\012\\cA\\cz$", "\0\n\x01\x1a", "0"],
    ["^\u{1f600}{2}$", "\u{1f600}\u{1f600}", "\u{1f600}"],
    ["a\\Bb", "ab", "a b"],
    ["\\bb", "a b", "ab"],
    ["\\Ab", "b", "ab"],
    ["^b", "b", "a\nb"],
    ["(?<=a)b(?<!cb)(?=c)*", "ab", "cb"],
    ["^(?>a)(?>b+)c", "abbc", "ac"],
    ["(?-i)a", "a", "A"],
    ["(?i:a)b", "AB", "b"],
    ["(?S)a.(?-S).", "a\nb", "a\n\n"],
    ["(?sx-mn)a .", "a\n", "a"],
    ["(?n)^(a)(?<x>b)\\1$", "abb", "aba"],
    ["^(?'long'a)\\k'long'\\k<long>$", "aaa", "aa"],
    ["^(?:(?<x>a)|(?<x>b))\\k<x>$", "bb", "ba"],
    [`^${"(a)".repeat(9)}(b)\\10$`, "aaaaaaaaabb", "aaaaaaaaaba0"],
  ];
  for (const [source, found, absent] of cases)
    it(`reads ${source} as .NET does`, () => assertTellsApart(dotnet(source), found, absent));

  for (const [source, found, absent] of [
    ["^ab", "ab", "AB"],
    ["(?i)^ab", "AB", "b"],
    ["^(?P<name>a{,2})(?P=name)\\Z", "aaaa", "aaaa\n"],
    ["^a{,10}b{10}c{1,}d{1,10}$", `${"b".repeat(10)}ccd`, "bcd"],
    ["^(?P<x>a)(b)\\1$", "aba", "abb"],
    ["^[a-[b]]$", "b]", "a"],
  ])
    it(`reads ${source} as Python does`, () => assertTellsApart(python(source), found, absent));

  it("reads JavaScript's as they are", () =>
    assertTellsApart(new UserRegex("^\\A\\w$", { dialect: "javascript", within: "a test" }), "Ab", "A\u00e9"));

  it("can be held to the whole text", () => assertTellsApart(dotnet("a|b", { wholeText: true }), "b", "ab"));

  it("can be made from any text", () => {
    const text = "$()*+.?[\\]^{|}a";
    assertTellsApart(dotnet(escapeRegex(text)), text, "a");
  });

  const lacking = (construct) => `it has ${construct}, which JavaScript's regexes lack`;
  const changeOfCase = lacking("a change of case sensitivity past its start, (?i) or (?-i)");
  const refused = {
    "(?(a)b|c)": lacking("a conditional, (?(...)...)"),
    "(?<ab-c>x)": lacking("a balancing group, (?<a-b>...)"),
    "(?<1>x)": lacking("an explicitly numbered group, (?<1>...)"),
    "\\Ga": lacking("the anchor \\G"),
    "\\p{IsGreek}": lacking("a named Unicode block, \\p{IsGreek}"),
    "a(?-i)b": changeOfCase,
    "(?-i:a)b": changeOfCase,
    "(?-i)a(?i)b": changeOfCase,
    "(?z)": "(? starts a kind of group that is not known",
    "(x": "a ( is never closed",
    "x)": "a ) closes nothing",
    "[x": "a [ is never closed",
    "x\\": "it ends in a lone backslash",
    "*a": "nothing to repeat",
    "C:\\q": "\\q is not a known escape; write a backslash as \\\\",
    "[\\8]": "\\8 is not a known escape; write a backslash as \\\\",
    "\\2": 'it refers to a group "2" that it does not have',
  };
  for (const [source, reason] of Object.entries(refused)) {
    it(`refuses ${source} by name`, () =>
      assert.throws(() => dotnet(source, { location: { path: "f" } }), {
        name: "InputError",
        message: `f: The regex "${source}" in a test cannot be used: ${reason}.`,
      }));
  }
});

describe("a .NET substitution", () => {
  for (const [replacement, expected] of Object.entries({
    "$0|$&|$00": "net8|net8|net8",
    "$1|$2|$01": "8|net|8",
    "${name}0|${1}0": "net0|80",
    "$+": "net",
    $$: "$",
    "$`|$'|$_": "<|>|<net8>",
    "$10|${other}|${1x1}|$(Macro)": "$10|${other}|${1x1}|$(Macro)",
  }))
    it(`expands ${replacement}`, () =>
      assert.equal(dotnet("(?<name>[a-z]+)(\\d)").replace("<net8>", replacement), `<${expected}>`));

  it("gives nothing without a match", () =>
    assert.equal(dotnet("net8", { wholeText: true }).replace("net8.0", "x"), undefined));
  it("expands a group that did not match to nothing", () => assert.equal(dotnet("(a)?b").replace("b", "[$1]"), "[]"));
  it("takes the last match of groups that share a name", () =>
    assert.equal(dotnet("(?<x>a)(?<x>b)(?<x>c)?").replace("ab", "${x}$1$2"), "bb$2"));
  it("takes a name with digits for no number", () =>
    assert.equal(dotnet("(a)(?<x1>b)").replace("ab", "${x1}$+"), "bb"));
});

describe("the time limit of user regexes", () => {
  it("stops a runaway, quotes it, and lets the next regex run", () => {
    const text = `${"a".repeat(60)}!`;
    assert.throws(() => dotnet("^(a+)+$").test(text), {
      message: `The regex "^(a+)+$" in a test was stopped after 2 s on "${text}". Look for a repeat inside a repeat, such as (a+)+.`,
    });
    assert.equal(dotnet("a").test("a"), true);
  });

  for (const length of [0, 2000, 2001]) {
    it(`can be shared by ${length} items, each mapped once`, () => {
      const items = Array.from({ length }, (_, i) => String(i));
      const regex = dotnet("^");
      assert.deepEqual(
        withinRegexTimeLimit(items, (item) => regex.replace(item, "")),
        items,
      );
    });
  }

  it("lets another error through", () =>
    assert.throws(() => withinRegexTimeLimit(["a"], (item) => dotnet("a").test(item) && assert.fail("mine")), {
      message: "mine",
    }));
});
