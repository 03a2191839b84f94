import assert from "node:assert/strict";
import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { markdownHeadings, rstHeadings } from "../../shared/base/markup/index.ts";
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

  it("refuses quotes that would take quadratic time, and reads any number that end", () => {
    for (const text of ["> # a\nb\n".repeat(100_000), `${"> ".repeat(50)}a\n${"b\n".repeat(300_000)}`])
      assert.throws(() => markdownHeadings(text), /run on too far/);
    assert.equal(markdownHeadings("> # a\nb\n\n".repeat(20_000)).length, 20_000);
  });

  it("counts neither comments nor headings as content", () => {
    assert.deepEqual(
      markdownHeadings("# a\n\n<!-- x -->\n[//]: # (x)\n## b\n- x\n## c\n```\n```").map(({ hasContent }) => hasContent),
      [false, true, true],
    );
  });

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

describe("reStructuredText titles", () => {
  it("gives each style the next level", () => {
    const text =
      "=====\n Top\n=====\n\n``One`` *x*\n====\n\n`Two <http://x>`_\n----\n\nToo short\n--\n\n::\n\n  Code\n  ====\n\ntext\nNo gap\n======\n\n# Hash\n\nBack\n====";
    assert.deepEqual(outline(rstHeadings(text)), ["2:1 Top", "5:2 One x", "8:3 Two", "25:2 Back"]);
  });

  it("counts directives as content, but not comments", () => {
    assert.deepEqual(
      rstHeadings("A\n=\n\n.. todo\n   later\n\nB\n=\n\n.. note:: x").map(({ hasContent }) => hasContent),
      [false, true],
    );
  });
});

describe("a reStructuredText title that is a link", () => {
  it("loses its underscore", () =>
    assert.deepEqual(outline(rstHeadings("Examples_ of a_b\n================")), ["1:1 Examples of a_b"]));
});
