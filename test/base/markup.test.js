import assert from "node:assert/strict";
import fc from "fast-check";
import MarkdownIt from "markdown-it";
import {
  detectMarkup,
  markdownFences,
  markdownHeadings,
  readHeadings,
  rstHeadings,
} from "../../shared/base/markup/index.ts";
import { forAll } from "../support/properties.js";

const outline = (headings) => headings.map(({ level, text, line }) => `${line}:${level} ${text}`);

describe("Markdown headings", () => {
  const cases = [
    ["# A #\n\nB\n===\n\n   ### C\n##No\n> - ## D", ["1:1 A", "3:1 B", "6:3 C", "8:2 D"]],
    [
      "~~~\n# a\n~~~\n````\n```\n# b\n````\n\n    # c\n\n<!--\n# d\n<h2>e</h2>\n-->\nsay ``` here\n# F\n```\n# g",
      ["16:1 F"],
    ],
    [
      "## ![i](x) **C#** a_b_c `<x>` [l][r] &amp; \\* <a name='a>b'></a><!-- c -->\n\n[r]: /u",
      ["1:2 C# a_b_c <x> l & *"],
    ],
    [
      '<div>\n<H2 id="x">One<br>two</H2><h3>\n\nThree\n\n</h3>\n</div>\n\nText `<h1>no</h1>` <h4>Four</h4>',
      ["2:2 One two", "2:3 Three", "9:4 Four"],
    ],
    ['<h2 title="a>b">Five</h2>', ["1:2 Five"]],
  ];
  for (const [text, expected] of cases)
    it(`finds ${expected.join(", ")}`, () => assert.deepEqual(outline(markdownHeadings(text)), expected));

  for (const [behaviour, text, expected] of [
    ["skip YAML front matter", "--- \n# note\n\n'a' : 1\n---\t\n# A", ["6:1 A"]],
    ["skip front matter that ends in dots", "---\n# note\ntitle: a\n...\n# A", ["5:1 A"]],
    ["skip TOML front matter", "+++\n  # note\ntitle = 1\n+++\n# A", ["5:1 A"]],
    ["skip front matter that is the whole file", "---\ntitle: a\n---", []],
    ["are read between two rules", "---\n# A\n---", ["2:1 A"]],
    ["are read in what is not at the top", "\n---\ntitle: a\n---", ["3:2 title: a"]],
    [
      "are not read in a script or a style",
      "<div><script>\n<h1>a</h1></script><style><h1>b</h1></style>\n<h2>C</h2>",
      ["3:2 C"],
    ],
    ["are not read in a comment that is never closed", "<div><!-- a\n<h1>b</h1>", []],
    ["end an HTML heading that is never closed", "<h1>A\n\n# B\n\ntext", ["1:1 A", "3:1 B"]],
    ["keep the words of an HTML heading's paragraphs apart", "<h1>\n\nA\n\nB\n\n</h1>", ["1:1 A B"]],
    ["are read inside 99 quotes", `${">".repeat(99)} # A`, ["1:1 A"]],
    ["are not read inside 100 quotes", `${">".repeat(100)} # A`, []],
    ["have their white space collapsed", "# A \t B&#32;", ["1:1 A B"]],
    ["lose tags with attributes", '# A<br class="x">B <span title="a>b">C</span>', ["1:1 A B C"]],
    ["are indented code after a tab", " \t# a\n\n-\t# B\n\n   \t# C", ["3:1 B", "5:1 C"]],
  ])
    it(behaviour, () => assert.deepEqual(outline(markdownHeadings(text)), expected));

  for (const [form, write] of Object.entries({ Markdown: (text) => `# ${text}`, HTML: (text) => `<h1>${text}` }))
    it(`are cut at 4,000 characters in ${form}`, () =>
      assert.equal(markdownHeadings(write("a".repeat(4001)))[0].text.length, 4000));

  it("are cut at 4,000 characters over several blocks", () =>
    assert.equal(markdownHeadings(`<h1>${"a".repeat(3000)}\n\n${"b".repeat(3000)}`)[0].text.length, 4000));

  const quotes = (count) => "> # a\nb\n".repeat(count);
  it("are read in 1,001 quotes that run on", () => assert.equal(markdownHeadings(quotes(1001)).length, 1001));
  it("are refused in 1,002", () => assert.throws(() => markdownHeadings(quotes(1002)), /run on too far/));

  it("are refused in quotes that would take quadratic time", () =>
    assert.throws(() => markdownHeadings(quotes(100_000)), {
      name: "InputError",
      message: "The quotes around line 13 run on too far to be read. Put blank lines after them.",
    }));

  it("are refused in deep quotes that run on", () =>
    assert.throws(() => markdownHeadings(`${"> ".repeat(50)}a\n${"b\n".repeat(30_000)}`), /run on too far/));

  it("are read in any number of quotes that end", () =>
    assert.equal(markdownHeadings("> # a\nb\n\n".repeat(20_000)).length, 20_000));

  for (const [kind, text, expected] of [
    ["a comment", "<!-- x -->", false],
    ["a link definition", "[//]: # (x)", false],
    ["an HTML heading", "<h2>x</h2>", false],
    ["a paragraph", "x", true],
    ["a list", "- x", true],
    ["an empty fence", "```\n```", true],
    ["HTML", "<div>", true],
  ])
    it(`${expected ? "count" : "do not count"} ${kind} as content`, () =>
      assert.equal(markdownHeadings(`first\n# z\n# a\n\n${text}\n\n## b`)[1].hasContent, expected));

  it("agrees with the unmodified parser on any mix of blocks", () => {
    const pieces = fc.constantFrom(
      "\n",
      "\n",
      "\n\n",
      " ",
      "   ",
      "\t",
      "# ",
      "## ",
      "a",
      "- ",
      "1. ",
      "> ",
      "```",
      "~~~",
      "===",
      "---",
      "<div>",
      "[a]: b",
    );
    const parser = MarkdownIt("commonmark");
    forAll(
      fc.string({ unit: pieces, maxLength: 30, size: "max" }),
      (text) => {
        const expected = parser
          .parse(text, {})
          .filter(({ type }) => type === "heading_open")
          .map(({ tag, map }) => `${map[0] + 1}:${tag}`);
        assert.deepEqual(
          markdownHeadings(text).map(({ line, level }) => `${line}:h${level}`),
          expected,
        );
      },
      3000,
    );
  });
});

describe("Markdown fences", () => {
  it("are found with their lines", () =>
    assert.deepEqual(markdownFences("# a\n```yaml x\nb: 1\n```\n\n    code\n\n~~~\nopen"), [
      { info: "yaml x", content: "b: 1\n", line: 2, lastLine: 4 },
      { info: "", content: "open", line: 8, lastLine: 9 },
    ]));

  it("lose the indent of their list", () => assert.equal(markdownFences("- ```\n\t a\n  ```")[0].content, "   a\n"));
});

describe("reStructuredText titles", () => {
  it("gives each style the next level", () => {
    const text =
      "=====\n Top\n=====\n\n``One`` *x*\n====\n\n`Two <http://x>`_\n----\n\nToo short\n--\n\n::\n\n  Code\n  ====\n\ntext\nNo gap\n======\n\n# Hash\n\nBack\n====";
    assert.deepEqual(outline(rstHeadings(text)), ["2:1 Top", "5:2 One x", "8:3 Two", "25:2 Back"]);
  });

  for (const [behaviour, text, expected] of [
    ["accepts an underline of four for a longer title", "Title\n====  ", ["1:1 Title"]],
    ["refuses an underline of three for a longer title", "Title\n===", []],
    ["accepts a short underline that is as long as its title", "==\n Ab\n==", ["2:1 Ab"]],
    ["refuses an underline of mixed signs", "Title\n==-==", []],
    ["refuses an underline of letters", "Title\naaaaa", []],
    ["refuses an overline that differs from the underline", "=====\nTitle\n-----", []],
    ["refuses two rules with nothing between them", "====\n\n====", []],
    ["refuses a rule as a title", "----\n====", []],
    ["refuses an indented title", " Title\n======", []],
    ["refuses a directive as a title", ".. a::\n======", []],
    ["finds a title right after another", "A\n=\nB\n-", ["1:1 A", "3:2 B"]],
    ["tells overlines apart by their sign", "=\nA\n=\n\n-\nB\n-", ["2:1 A", "6:2 B"]],
  ])
    it(behaviour, () => assert.deepEqual(outline(rstHeadings(text)), expected));

  for (const [title, shown] of Object.entries({
    "Examples_ of a_b, all__": "Examples of a_b, all",
    "**Bold one** *thin one* a*b*c": "Bold one thin one a*b*c",
    "\\*a\\* ``*b* c``": "*a* *b* c",
    "The :py-mod:`os` of `a <http://x>`__!": "The os of a!",
    "Name |a badge|_ |b|": "Name",
  }))
    it(`shows ${title} without its markup`, () => assert.equal(rstHeadings(`${title}\n====`)[0].text, shown));

  it("counts indented text under the first title as content", () =>
    assert.equal(rstHeadings("A\n=\n\n  text")[0].hasContent, true));

  it("cuts a title at 4,000 characters", () =>
    assert.equal(rstHeadings(`${"a".repeat(4001)}\n====`)[0].text.length, 4000));

  for (const [kind, text, expected] of [
    ["a comment", ".. todo\n   later", false],
    ["a comment that starts on the next line", "..\n   later", false],
    ["a directive", ".. note:: x", true],
    ["a footnote", ".. [1] x", true],
    ["text after a comment", ".. todo\n\ntext .. more", true],
    ["indented text", "  text", true],
  ])
    it(`${expected ? "counts" : "does not count"} ${kind} as content`, () =>
      assert.equal(rstHeadings(`first\n\nZ\n=\n\nA\n=\n\n${text}\n\nB\n=`)[1].hasContent, expected));
});

describe("AsciiDoc titles", () => {
  const titles = (text) => readHeadings(text, "asciidoc").map(({ level, text }) => `${level} ${text}`);

  it("have a level for each equals sign", () => assert.deepEqual(titles("= A\n\n=== B ==="), ["1 A", "3 B"]));
  it("lose their markup", () => assert.deepEqual(titles("== [[id]]*A* https://x.example[b] `c_d`"), ["2 A b c_d"]));
  it("do not count in a listing or a comment", () =>
    assert.deepEqual(titles("----\n== A\n....\n----\n////\n== B\n////\n```sh\n# C\n```\n== D"), ["2 D"]));
  it("have no content in comments and settings", () =>
    assert.deepEqual(
      readHeadings("= A\n:toc:\n// x\n[[b]]\n== B\ntext", "asciidoc").map(({ hasContent }) => hasContent),
      [false, true],
    ));

  it("have the number of their line", () => {
    assert.deepEqual(outline(readHeadings("text\n\n== A", "asciidoc")), ["3:2 A"]);
  });

  it("start their line", () => assert.deepEqual(titles("a == b\n == c"), []));

  it("keep an equals sign that does not close them", () => assert.deepEqual(titles("== a = b ==  "), ["2 a = b"]));

  for (const mark of "-./+") {
    it(`are not found between two lines of four ${mark}`, () => {
      assert.deepEqual(titles(`${mark.repeat(4)} \n== A\n${mark.repeat(4)}\n== B`), ["2 B"]);
    });
    it(`are found after a line of three ${mark}`, () => assert.deepEqual(titles(`${mark.repeat(3)}\n== A`), ["2 A"]));
  }

  it("give content to the last title alone", () => {
    const headings = readHeadings("= A\n== B\n== C\n[x] is text", "asciidoc");
    assert.deepEqual(
      headings.map(({ hasContent }) => hasContent),
      [false, false, true],
    );
  });
});

describe("a file's markup", () => {
  const cases = {
    "a.RST": "rst",
    "a.adoc": "asciidoc",
    "a.asciidoc": "asciidoc",
    "a.rst.md": "markdown",
    "a.adoc.txt": "markdown",
  };
  for (const [path, markup] of Object.entries(cases))
    it(`is ${markup} for ${path}`, () => assert.equal(detectMarkup(path), markup));
});
