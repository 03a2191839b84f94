import assert from "node:assert/strict";
import {
  byCodePoint,
  COLOURED,
  count,
  defuse,
  defuseJson,
  encodePath,
  escapeHtml,
  escapeMarkdown,
  htmlPage,
  listOf,
  markdownCode,
  markdownTable,
  nearest,
  oneLine,
  PLAIN,
  printableJson,
  quote,
  textTable,
  toMarkdown,
  toText,
  variableText,
} from "../../shared/base/text/index.ts";
import { forAll, trickyText } from "../support/properties.js";

describe("defusing text", () => {
  it("breaks a marker in any letter case", () => assert.equal(defuse("a ##vso[x] ##VSO[y]"), "a ##_vso[x] ##_VSO[y]"));
  it("breaks a marker that invisible characters split", () =>
    assert.equal(defuse("#\u200b#v\u00adso[x]"), "##_vso[x]"));
  it("breaks a marker that a colour code splits", () => assert.equal(defuse("#\x1b[0m#[error]"), "##_[error]"));
  it("leaves a Markdown heading and accents", () => assert.equal(defuse("## Title \u00e9"), "## Title \u00e9"));
  it("turns every line end into LF", () => assert.equal(defuse("a\rb\r\nc"), "a\nb\nc"));

  it("removes whole terminal escapes", () =>
    assert.equal(defuse("a\x1b[1;31mb\x1b[2 qc\x1b]0;title\x07d\x1b]8;;link\x1b\\e"), "abcde"));

  it("leaves no marker in any text", () =>
    forAll(trickyText, (text) => assert.doesNotMatch(defuse(text), /##(vso|\[)|\r|\u200b/), 500));

  it("leaves no marker in any JSON", () =>
    forAll(trickyText, (text) => assert.doesNotMatch(defuseJson(JSON.stringify(text)), /##(vso|\[)|\u200b/), 500));

  it("keeps the value of any JSON", () =>
    forAll(trickyText, (text) => assert.equal(JSON.parse(defuseJson(JSON.stringify(text))), text), 500));

  it("prints JSON indented, with escapes of four digits", () =>
    assert.equal(printableJson({ a: "##[\x7f" }), '{\n  "a": "#\\u0023[\\u007f"\n}\n'));

  it("puts text on one line", () => assert.equal(oneLine("a\n\tb\r\n##["), "a b ##_["));

  it("breaks macros and expressions in a variable's value", () =>
    assert.equal(variableText("$(a) $[b]\n${c} $d"), "$_(a) $_[b] $_{c} $d"));
});

describe("HTML", () => {
  it("escapes markup and quotes", () => assert.equal(escapeHtml(`<&>"'a`), "&#60;&#38;&#62;&#34;&#39;a"));

  it("replaces what XML forbids, and keeps an emoji", () =>
    assert.equal(escapeHtml("\ud800 \uffff \u{1f600}\x01"), "\ufffd \ufffd \u{1f600}"));

  it("escapes a page's title, but not its body", () => {
    const page = htmlPage("a<b", "<p>Body</p>");
    assert.match(page, /<title>a&#60;b<\/title>/);
    assert.match(page, /<h1>a&#60;b<\/h1>\n<p>Body<\/p>/);
  });

  it("lets a page load nothing", () => assert.match(htmlPage("", ""), /content="default-src 'none';/));

  it("adds a page's own style after the common one", () => {
    assert.match(htmlPage("", ""), /<style>\n:root [^]*}\n<\/style>/);
    assert.match(htmlPage("", "", "p {}"), /}\np {}<\/style>/);
  });
});

describe("Markdown", () => {
  it("escapes text", () => assert.equal(escapeMarkdown("a&b *c*"), "a&amp;b \\*c\\*"));
  it("puts code in backticks", () => assert.equal(markdownCode("a\nb"), "`a b`"));
  it("fences code with more backticks than it holds", () => assert.equal(markdownCode("a``b`"), "``` a``b` ```"));
  it("encodes a path for a link", () => assert.equal(encodePath("@a/b (\u00e9).md"), "@a/b%20%28%C3%A9%29.md"));

  it("keeps table cells as text", () =>
    assert.equal(markdownTable(["A"], [["a|b\n<i>[x](y)_"]]), "| A |\n| --- |\n| a&#124;b &lt;i&gt;\\[x\\](y)\\_ |\n"));

  it("lets the caller write the cells, but escapes the header", () =>
    assert.equal(markdownTable(["*", "B"], [["a", "b"]], markdownCode), "| \\* | B |\n| --- | --- |\n| `a` | `b` |\n"));
});

describe("the nearest word", () => {
  for (const [behaviour, word, candidates, expected] of [
    ["has a letter more", "exlude", ["include", "exclude"], "exclude"],
    ["has a letter less", "xabc", ["abc"], "abc"],
    ["has a letter more at its start", "abc", ["xabc"], "xabc"],
    ["ignores letter case", "Matirx", ["MATRIX"], "MATRIX"],
    ["counts a swap at the start as one edit", "bacd", ["abcd"], "abcd"],
    ["counts a swap at the end as one edit", "abdc", ["abcd"], "abcd"],
    ["counts half a swap as two edits", "abxc", ["abcd", "abdx"], undefined],
    ["counts a swap and another edit as two", "bacdx", ["abcde"], undefined],
    ["is none when all are far", "banana", ["include", "exclude"], undefined],
    ["is none when nothing of the word is left", "a", ["b"], undefined],
    ["may differ by one in two letters", "ab", ["ax"], "ax"],
    ["may not differ by two in five letters", "abcde", ["abcxy"], undefined],
    ["may differ by two in six letters", "abcdef", ["abcdxy"], "abcdxy"],
    ["may be two letters shorter than six", "abcdef", ["abcd"], "abcd"],
    ["may not differ by three in six letters", "abcdef", ["abcxyz"], undefined],
    ["is the closest", "abcdef", ["abcdxy", "abcdex", "abxdey"], "abcdex"],
    ["is the first of equals", "abc", ["abx", "aby"], "abx"],
    ["is sought for 200 characters", "a".repeat(200), ["a".repeat(199)], "a".repeat(199)],
    ["is not sought for 201 characters", "a".repeat(201), ["a".repeat(200)], undefined],
  ])
    it(behaviour, () => assert.equal(nearest(word, candidates), expected));
});

describe("code-point order", () => {
  it("puts capitals first, a prefix before its word, and emoji last", () => {
    const sorted = ["", "B", "a", "aa", "ab", "\uffff", "\u{1f600}"];
    assert.deepEqual(sorted.toReversed().sort(byCodePoint), sorted);
  });

  it("finds equal texts equal", () => assert.equal(byCodePoint("ab", "ab"), 0));

  it("puts the end of a text before the lowest character", () => {
    assert.ok(byCodePoint("a", "a\0") < 0);
    assert.ok(byCodePoint("a\0", "a") > 0);
  });
});

describe("colour", () => {
  const codes = { error: 31, failed: 31, warning: 33, inconclusive: 33, passed: 32, succeeded: 32, known: 2 };
  for (const [verdict, code] of Object.entries(codes))
    it(`marks ${verdict}`, () => assert.equal(COLOURED("x", verdict), `\x1b[${code}mx\x1b[0m`));
  it("leaves another verdict plain", () => assert.equal(COLOURED("x", "skipped"), "x"));
  it("can be off", () => assert.equal(PLAIN("x", "error"), "x"));

  it("is left out of plain text", () => assert.equal(PLAIN("a", "red"), "a"));
});

describe("wording", () => {
  it("counts one", () => assert.equal(count(1, "job"), "1 job"));
  it("counts with an irregular plural", () => assert.equal(count(0, "entry", "entries"), "0 entries"));

  it("separates thousands", () => {
    assert.equal(count(999, "job"), "999 jobs");
    assert.equal(count(1000, "job"), "1,000 jobs");
    assert.equal(count(1234567, "job"), "1,234,567 jobs");
  });

  it("does not separate decimals", () => assert.equal(count(0.12345, "second"), "0.12345 seconds"));
  it("quotes text on one line", () => assert.equal(quote("a\r\nb\\"), '"a\\r\\nb\\"'));
  it("quotes 200 characters whole", () => assert.equal(quote("a".repeat(200)), `"${"a".repeat(200)}"`));
  it("cuts a quote of 201 characters", () => assert.equal(quote("a".repeat(201)), `"${"a".repeat(200)}..."`));
  it("lists nothing", () => assert.equal(listOf([]), ""));
  it("lists one item", () => assert.equal(listOf(["a"]), "a"));
  it("lists two items", () => assert.equal(listOf(["a", "b"]), "a and b"));
  it("lists all items at the limit", () => assert.equal(listOf(["a", "b", "c"], "or", 3), "a, b or c"));
  it("counts the items past the limit", () => assert.equal(listOf(["a", "b", "c"], "and", 2), "a, b and 1 more"));

  it("lists as many items as are allowed, and counts the rest", () => {
    assert.equal(listOf(["a", "b"], "or", 2), "a or b");
    assert.equal(listOf(["a", "b", "c"], "and", 2), "a, b and 1 more");
  });

  it("lists one item with no conjunction", () => assert.equal(listOf(["a"]), "a"));
});

describe("a text table", () => {
  it("pads each column to its widest cell", () =>
    assert.equal(textTable(["A", "Long"], [["x\ny", "b"], ["z"]]), "A    Long\n---  ----\nx y  b\nz\n"));

  it("pads no further than 100 columns", () => {
    const [header, , row] = textTable(["A", "B"], [["x".repeat(101), "y"]]).split("\n");
    assert.equal(header, `${"A".padEnd(100)}  B`);
    assert.equal(row, `${"x".repeat(101)}  y`);
  });
});

describe("passages", () => {
  const table = { header: ["Test", "Result"], rows: [["a", "passed"]], verdicts: "Result" };
  const passages = ["One\n*", { header: ["Empty"], rows: [] }, table, { text: "Bad\nnews", verdict: "failed" }];

  it("are written as text, without an empty table", () =>
    assert.equal(toText(passages), "One *\n\nTest  Result\n----  ------\na     passed\nBad news\n"));

  it("have their verdicts painted, and no blank line before a leading table", () => {
    const paint = (text, verdict) => (["passed", "failed", "a"].includes(verdict) ? `<${text}>` : text);
    assert.equal(toText(passages.slice(1), paint), "Test  Result\n----  ------\na     <passed>\n<Bad news>\n");
  });

  it("are written as Markdown, without an empty table", () =>
    assert.equal(toMarkdown(passages), "One \\*\n\n| Test | Result |\n| --- | --- |\n| a | passed |\n\nBad news\n"));
});
