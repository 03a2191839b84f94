import assert from "node:assert/strict";
import { readMarkdownPage } from "../../shared/base/markup/index.ts";

const links = (text) =>
  readMarkdownPage(text).links.map(
    ({ href, line, column, isImage }) => `${line}:${column} ${isImage ? "image " : ""}${href}`,
  );

describe("the links of a Markdown page", () => {
  const cases = [
    ["an inline link", "# T\n\nSee [a](a.md).", ["3:9 a.md"]],
    ["an image", "![a](a.png)", ["1:6 image a.png"]],
    [
      "an image with Azure Repos' size",
      "![a](a.png =500x250) ![b](b.png =x20)",
      ["1:6 image a.png", "1:27 image b.png"],
    ],
    ["a link on a paragraph's later line", "one\ntwo [a](a.md)\n[b](b.md)", ["2:9 a.md", "3:5 b.md"]],
    ["a link as it was written", "[a](<my file.md>) [b](caf\u00e9.md)", ["1:6 my file.md", "1:23 caf\u00e9.md"]],
    ["a link below front matter", "---\nurl: https://a.example\n---\n[a](a.md)", ["4:5 a.md"]],
    ["a reference, at its definition", "[a][r]\n\n[r]: a.md", ["3:6 a.md"]],
    ["a reference that is defined twice, at the first", "[a][r]\n\n[r]: a.md\n[r]: b.md", ["3:6 a.md"]],
    ["an inline link that a definition repeats, in place", "[a](a.md)\n\n[r]: a.md", ["1:5 a.md"]],
    ["no link in a footnote", "Text[^1]\n\n[^1]: Word", []],
    ["no link in code", "`[a](a.md)` `https://a.example`\n\n    [b](b.md)", []],
    [
      "links in the order of their lines",
      "[a](a.md)\n\n<a href='b.md'>\n\n[c](c.md)",
      ["1:5 a.md", "3:10 b.md", "5:5 c.md"],
    ],

    ["an autolink once", "<https://a.example>", ["1:2 https://a.example"]],
    ["a bare address", "Go to\nhttp://a.example/x now", ["2:1 http://a.example/x"]],
    [
      "a bare address on each line that has it",
      "http://a.example\nhttp://a.example",
      ["1:1 http://a.example", "2:1 http://a.example"],
    ],
    ["a bare address without the sentence's end", "Is it https://a.example/x?!", ["1:7 https://a.example/x"]],
    ["a bare address without the bracket around it", "(https://a.example/x).", ["1:2 https://a.example/x"]],
    ["a bare address with its own brackets", "(https://a.example/x_(y))", ["1:2 https://a.example/x_(y)"]],
    ["a bare address that ends at code", "https://a.example`x`y", ["1:1 https://a.example"]],
    ["a bare address after a link", "[a](a.md) https://b.example", ["1:5 a.md", "1:11 https://b.example"]],
    ["no address in a link's text", "[https://a.example](a.md)", ["1:21 a.md"]],
    [
      "no address in an HTML link's text",
      "x <a href=a.md>https://a.example</a> https://b.example",
      ["1:11 a.md", "1:38 https://b.example"],
    ],

    [
      "an HTML link in any quotes",
      `<A HREF="a.md"> <a href='b.md'> <a href = c.md>`,
      ["1:10 a.md", "1:26 b.md", "1:43 c.md"],
    ],
    ["an attribute on its own line", '<div>\n<img alt="a"\nsrc="a.png">\n</div>', ["3:6 image a.png"]],
    ["an attribute right after the tag's line", '<img\nsrc="a.png">', ["2:6 image a.png"]],
    ["an attribute with entities", '<a href="a?x=1&amp;y=&#50;">', ["1:1 a?x=1&y=2"]],
    ["an attribute with spaces around it", '<a href=" a.md ">', ["1:11 a.md"]],
    ["each image of a srcset", '<source srcset="a.png 1x,  b.png 2x">', ["1:17 image a.png", "1:28 image b.png"]],
    ["a src with a comma as one image", '<img src="a, b.png">', ["1:11 image a, b.png"]],
    ["a video's poster", '<video poster="a.png">', ["1:16 image a.png"]],
    ["no link in other attributes", '<div href="a.md"><a title="b.md" href=""><img data-src="c.png" srcs="d">', []],
    ["no link in an HTML comment", '<!--\n<a href="a.md">\n-->\n<div><!-- \n --><a href="b.md">', ["5:14 b.md"]],
  ];
  for (const [what, text, expected] of cases) it(`finds ${what}`, () => assert.deepEqual(links(text), expected));

  it("looks for a link's column in the first 2,000 characters of its line", () => {
    assert.deepEqual(links(`${"x".repeat(1992)}[a](a.md)`), ["1:1997 a.md"]);
    assert.deepEqual(links(`${"x".repeat(1993)}[a](a.md)`), ["1:1 a.md"]);
  });
});

describe("what a link to a Markdown page may point at", () => {
  it("is each heading's rendered text", () => {
    assert.deepEqual(readMarkdownPage("# The `a` [b][r]\n\nC\n---\n\n[r]: x").headings, ["The a b", "C"]);
  });

  it("is each id and name in its HTML", () => {
    const { ids } = readMarkdownPage('<div id="a" data-id="x" identity="y">\n\ntext <a name=b></a>');
    assert.deepEqual(ids, ["a", "b"]);
  });
});
