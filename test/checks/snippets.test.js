import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkSnippets } from "../../shared/checks/snippets/index.ts";
import { showDotnet } from "../../shared/checks/snippets/regions.ts";
import { folderWith, read } from "../support/folders.js";

const F = "```";
const check = (files, options) => checkSnippets({ cwd: folderWith(files), ...options });
const rules = async (files) => (await check(files)).findings.map(({ rule }) => rule);
async function fixed(files) {
  const cwd = folderWith(files);
  await checkSnippets({ cwd, fix: true });
  return readFileSync(join(cwd, "README.md"));
}

const CODE = "if (a)\n    b();";
const INDENTED = "    if (a)\n        b();";
const SYNTAXES = {
  ".NET": [`${F}C# Snippet:Use\nCODE\n${F}`, "tests/A.cs", `  #region Snippet:Use\n\n${INDENTED}\n\n  #endregion`],
  Java: [
    `${F}java readme-use\nCODE\n${F}`,
    "src/samples/java/A.java",
    `// BEGIN: readme-use\n${INDENTED}\n// END: readme-use`,
  ],
  Python: [
    `<!-- SNIPPET:a.use -->\n\n${F}python\nCODE\n${F}\n\n<!-- END SNIPPET -->`,
    "samples/a.py",
    `# [START use]\n${INDENTED}\n# [END use]`,
  ],
  MarkdownSnippets: [
    `<!-- snippet: Use -->\n<a id='snippet-Use'></a>\n${F}cs\nCODE\n${F}\n<!-- endSnippet -->`,
    "a.xml",
    `<!-- begin-snippet: use -->\n${INDENTED}\n<!-- end-snippet -->`,
  ],
  "MarkdownSnippets' regions": [
    `<!-- snippet: use -->\n${F}\nCODE\n${F}\n<!-- endSnippet -->`,
    "A.cs",
    `#region use\n${INDENTED}\n#endregion`,
  ],
  "MarkdownSnippets' files": [`<!-- snippet: a.txt -->\n${F}\nCODE\n${F}\n<!-- endSnippet -->`, "x/a.txt", CODE],
  embedme: [
    `<!-- embedme x/a.ts#L2-L3 -->\n<!-- prettier-ignore -->\n\n${F}ts\nCODE\n${F}`,
    "x/a.ts",
    `{\n${INDENTED}\n}`,
  ],
};

for (const [name, [page, path, source]] of Object.entries(SYNTAXES))
  describe(`a snippet of ${name}`, () => {
    const files = (code) => ({ "README.md": page.replace("CODE", code), [path]: source.replaceAll("\n", "\r\n") });
    it("passes when it equals its source", async () =>
      assert.equal((await check(files(CODE))).scope, "Checked 1 snippet in 1 file."));
    it("has no finding then", async () => assert.deepEqual(await rules(files(CODE)), []));
    it("is stale when it differs", async () => assert.deepEqual(await rules(files("if (a)\nb();")), ["snippet-stale"]));
    it("is missing without a source", async () =>
      assert.deepEqual(await rules({ "README.md": page }), ["snippet-missing"]));
    it("is rewritten by fix", async () => assert.equal(String(await fixed(files("old"))), page.replace("CODE", CODE)));
  });

describe("a snippet's source", () => {
  const page = `${F}C# Snippet:Use\na();\n${F}`;
  const region = (code) => `#region Snippet:Use\n${code}\n#endregion`;
  const message = async (files) => (await check({ "p/README.md": page, ...files })).findings[0]?.message;

  it("is the nearest one", async () =>
    assert.equal(await message({ "p/A.cs": region("a();"), "q/A.cs": region("b();") }), undefined));
  it("may lie far away, in UTF-16", async () =>
    assert.equal(await message({ "q/A.cs": Buffer.from(`\ufeff${region("a();")}`, "utf16le") }), undefined));
  it("must be the only one", async () =>
    assert.match(
      await message({ "p/A.cs": region("a();"), "p/B.cs": region("a();") }),
      /several sources: p\/A.cs:1 and p\/B.cs:1/,
    ));
  it("must end", async () =>
    assert.match(await message({ "p/A.cs": "#region Snippet:Use\na();" }), /never ends, at p\/A.cs:1/));
  it("loses the lines of regions inside it", async () =>
    assert.equal(await message({ "p/A.cs": region("#region Other things\na();\n#endregion") }), undefined));
  it("is quoted where it differs", async () =>
    assert.match(await message({ "p/A.cs": region("a();\nb();") }), /differs from p\/A.cs:1, which has "b\(\);"/));
  it("cannot lie outside the repository", async () => {
    const cwd = join(
      folderWith({ "secret.txt": "secret", "repo/README.md": `<!-- embedme ../secret.txt -->\n${F}\n${F}` }),
      "repo",
    );
    await checkSnippets({ cwd, fix: true });
    assert.doesNotMatch(read(cwd, "README.md"), /^secret/m);
  });

  const shown = [
    ["#if SNIPPET\na\n#else\nb\n#endif", "a"],
    ["#if !SNIPPET\na\n#if SNIPPET\nb\n#endif\n#elif NET || (SNIPPET && !X)\nc\n#else\nd\n#endif\ne", "c\ne"],
    ["//@@ a\n/*@@*/ b", "a"],
  ];
  for (const [source, expected] of shown)
    it(`is shown as ${JSON.stringify(expected)} for .NET`, () =>
      assert.equal(showDotnet(source.split("\n")).join("\n"), expected));
});

describe("what is not a snippet", () => {
  const pages = {
    "a marker inside a code block": `~~~\n<!-- embedme a.ts -->\n${F}C# Snippet:A\n~~~`,
    "a site's word after java": `${F}java showLineNumbers\n${F}\n${F}java Main.java\n${F}`,
  };
  for (const [name, page] of Object.entries(pages))
    it(`includes ${name}`, async () =>
      assert.equal((await check({ "README.md": page })).scope, "Checked 0 snippets in 1 file."));

  it("includes the JavaScript SDK's, and the report says so", async () =>
    assert.match(
      (await check({ "README.md": `${F}ts snippet:A\n${F}` })).scope,
      /Did not check 1 snippet that a compiler/,
    ));
});

describe("fixing a snippet", () => {
  const page = (code, end = "\n") => ["caf\u00e9  ", "<!-- embedme a.txt -->", F, ...code, F, "end"].join(end);
  const encodings = {
    "CRLF and a mark": (code) => Buffer.from(`\ufeff${page(code, "\r\n")}`),
    "UTF-16": (code) => Buffer.from(`\ufeff${page(code)}`, "utf16le").swap16(),
    "Windows-1252": (code) => Buffer.from(page(code), "latin1"),
  };
  for (const [name, encode] of Object.entries(encodings))
    it(`keeps every other byte of a file with ${name}`, async () =>
      assert.deepEqual(await fixed({ "README.md": encode(["old"]), "a.txt": "a\nb\n" }), encode(["a", "b"])));

  it("indents code in a quoted list", async () => {
    const quoted = (code) => `> - ${F}C# Snippet:A\n${code}>   ${F}\n`;
    assert.equal(
      String(await fixed({ "README.md": quoted(""), "A.cs": "#region Snippet:A\na\n\nb\n#endregion" })),
      quoted(">   a\n>\n>   b\n"),
    );
  });

  it("lengthens the fence around code that has one", async () =>
    assert.match(String(await fixed({ "README.md": page([]), "a.txt": F })), /\n````\n```\n````\nend$/));

  it("leaves a block that never ends, and fails", async () => {
    const report = await check(
      { "README.md": `<!-- embedme a.txt -->\n${F}\nrest of the page`, "a.txt": "a" },
      { fix: true },
    );
    assert.equal(report.findings[0].rule, "snippet-stale");
  });
});

describe("a snippet with no source", () => {
  const cases = [
    [`${F}cs Snippet:Use\n${F}`, 'No .cs file has "#region Snippet:Use".'],
    [`${F}java readme-use\n${F}`, 'No file under src/samples/java has "// BEGIN: readme-use".'],
    [
      `<!-- SNIPPET:a.use -->\n${F}\n${F}\n<!-- END SNIPPET -->`,
      'Its name must be that of a file under samples, a dot, and that of a "# [START name]" there.',
    ],
    [
      `<!-- snippet: use -->\n${F}\n${F}\n<!-- endSnippet -->`,
      'No file has "begin-snippet: use" or "#region use", or has that name.',
    ],
    [
      `<!-- embedme a.js -->\n${F}\n${F}`,
      "No tracked file has that path from this page's folder, or it lacks those lines.",
    ],
  ];
  for (const [page, advice] of cases)
    it(`is told: ${advice}`, async () => {
      const [{ message }] = (await check({ "README.md": page })).findings;
      assert.equal(message.split(" has no source. ")[1], advice);
    });
});

describe("finding a snippet's source", () => {
  const keyed = (key, ...codes) =>
    `<!-- snippet: ${key} -->\n${codes.map((code) => `${F}\n${code}\n${F}\n`).join("")}<!-- endSnippet -->\n`;
  const region = (code) => `// begin-snippet: use\n${code}\n// end-snippet`;

  const regions = [
    "// BEGIN-SNIPPET: Use\na\n// END-SNIPPET",
    "rem begin-snippet: use\na\nrem end-snippet",
    '  # Region  "Use"\na\n  # End Region',
    "#region use\na\n#endregion use",
  ];
  for (const source of regions)
    it(`reads the region ${JSON.stringify(source)}`, async () =>
      assert.deepEqual(await rules({ "README.md": keyed("use", "a"), "a.cs": source }), []));

  it("takes a key for the end of a file's path", async () => {
    assert.deepEqual(await rules({ "README.md": keyed("x/a.js", "a"), "src/x/a.js": "a", "src/xa.js": "b" }), []);
  });

  it("takes a Python region only from the file that is named", async () => {
    const page = `<!-- SNIPPET:a.use -->\n${F}\na\n${F}\n<!-- END SNIPPET -->`;
    const files = { "samples/a.py": "#[START use]\na\n#[END use]", "samples/b.py": "# [START use]\nb\n# [END use]" };
    assert.deepEqual(await rules({ "README.md": page, ...files }), []);
  });

  it("takes one word after java for a name only in a repository that has such regions", async () => {
    const page = { "README.md": `${F}java use\n${F}` };
    assert.deepEqual(await rules(page), []);
    assert.deepEqual(await rules({ ...page, "src/samples/java/A.java": "// BEGIN: x\n// END: x" }), [
      "snippet-missing",
    ]);
  });

  it("accepts several sources in any order, one for each block", async () => {
    assert.deepEqual(
      await rules({ "README.md": keyed("use", "b", "a"), "a.cs": region("a"), "b.cs": region("b") }),
      [],
    );
  });

  it("fills a stale block from the source that no block shows", async () => {
    const page = await fixed({ "README.md": keyed("use", "a", "old"), "a.cs": region("a"), "b.cs": region("b") });
    assert.equal(String(page), keyed("use", "a", "b"));
  });

  it("counts what it rewrote and what it cannot check", async () => {
    const page = `${keyed("use", "old")}${F}ts snippet:A\n${F}\n<!-- embedme https://example.com/a.js -->\n${F}\n${F}`;
    const { scope } = await check({ "README.md": page, "a.cs": region("a") }, { fix: true });
    assert.equal(
      scope,
      "Checked 1 snippet in 1 file. Rewrote 1 snippet. Did not check 2 snippets that a compiler or a download makes.",
    );
  });
});
