import assert from "node:assert/strict";
import { join } from "node:path";
import { docsIndexCommand, indexPackages } from "../../shared/checks/readme/index.ts";
import { runCommand } from "../support/command-outcome.js";
import { docsTree, npm } from "../support/docs-tree.js";
import { read } from "../support/folders.js";

const index = (settings, files, options) => indexPackages({ cwd: docsTree(settings, files), ...options });
const page = (...args) => read(index(...args).indexPath);
const rows = (...args) =>
  page(...args)
    .trim()
    .split("\n")
    .slice(4);

describe("the package index", () => {
  it("lists packages in code-point order, as text, with links from the scan path", () => {
    const files = {
      ...npm("s/lint"),
      "s/lint/README.md": "",
      "s/lint/CHANGELOG.md": "",
      ...npm("s/m (1)", { name: "Z|`<b>" }),
    };
    assert.equal(
      page({}, files, { scanPaths: ["s"] }),
      "# Package Index - s\n\n| Package Id | Readme | Changelog | Published Url |\n| --- | --- | --- | --- |\n" +
        "| [`` Z\\|`<b> ``](m%20%281%29/package.json) | N/A | N/A | [NPM](https://www.npmjs.com/package/Z%7C%60%3Cb%3E) |\n" +
        "| [`lint`](lint/package.json) | [README](lint/README.md) | [CHANGELOG](lint/CHANGELOG.md) | [NPM](https://www.npmjs.com/package/lint) |\n",
    );
  });

  it("links from the root when there are several scan paths", () =>
    assert.match(rows({}, { ...npm("a"), "b/x": "" }, { scanPaths: ["a", "b"] })[0], /\(a\/package\.json\)/));

  it("leaves out the exclusion list", () =>
    assert.deepEqual(rows({ package_indexing_exclusion_list: ["x"] }, npm("x")), []));

  it("has no registry link for a private package", () =>
    assert.deepEqual(rows({}, npm("p", { private: true })), ["| [`p`](p/package.json) | N/A | N/A | N/A |"]));

  it("reports a package in the root at the path .", () =>
    assert.deepEqual(index({}, { "package.json": { name: "a", version: "1" } }).packages, [
      { name: "a", version: "1", path: "." },
    ]));

  it("has a column for the group when the only language is Java", () => {
    const pom = "<project><groupId>g</groupId><artifactId>m</artifactId><version>1</version></project>";
    const [, , header, , row] = page({ language: "java" }, { "m/pom.xml": pom }).split("\n");
    assert.equal(header, "| Artifact Id | Group Id | Readme | Published Url |");
    assert.match(row, /^\| \[`m`\]\(m\/pom\.xml\) \| `g` \| N\/A \| \[.*\bg\b.*\bm\b.*\) \|$/);
  });

  it("shows a badge where the registry has one", () =>
    assert.match(
      rows({ language: "net" }, { "N/N.csproj": "<Project/>" })[0],
      /\[!\[NuGet\]\(https:.*\)\]\(https:.*N\/\)/,
    ));

  it("looks upward for a .NET readme, as far as a stop or a solution", () => {
    const files = { "sln/L/L.sln": "", "open/L/L.sln.txt": "" };
    for (const name of ["open", "stop", "sln"]) {
      files[`${name}/L/src/${name}.csproj`] = "<Project/>";
      files[`${name}/README.md`] = "";
    }
    const settings = { language: "net", package_indexing_traversal_stops: ["stop/"] };
    assert.deepEqual(page(settings, files).match(/\w+\/README/g), ["open/README"]);
  });

  it("takes the root's readme only for a .NET project near the root", () => {
    const files = { "README.md": "", "src/Near.csproj": "<Project/>", "a/b/Far.csproj": "<Project/>" };
    const [far, near] = rows({ language: "net" }, files);
    assert.doesNotMatch(far, /README/);
    assert.match(near, /\(README\.md\)/);
  });

  for (const [fact, call] of Object.entries({
    name: 'setup(name=find(), version="1")',
    version: 'setup(name="a", version=find())',
  }))
    it(`warns of a published package without a ${fact}, and leaves it out`, () => {
      const files = { "a/setup.py": call, ...npm("p", { [fact]: undefined, private: true }) };
      const { findings, packages } = index({ language: ["js", "python"] }, files);
      const message = `No ${fact} can be read from this manifest, so its package is not indexed.`;
      assert.deepEqual(findings, [
        { rule: "manifest-incomplete", severity: "warning", path: "a/setup.py", line: 1, column: 1, message },
      ]);
      assert.deepEqual(packages, []);
    });

  it("warns only once of a broken manifest", () =>
    assert.deepEqual(
      index({}, { "a/package.json": "{" }).findings.map(({ rule }) => rule),
      ["manifest-unreadable"],
    ));

  it("warns when there is no package", () => {
    const message = "No package was found. Look at the scan paths and the language (js, go).";
    assert.deepEqual(index({ language: ["js", "go"] }, {}).findings, [
      { rule: "nothing-checked", severity: "warning", path: ".", message },
    ]);
  });
});

describe("the index command", () => {
  let cwd;
  let outcome;
  before(async () => {
    cwd = docsTree({}, npm("a", { name: "made-up-token" }));
    const env = { GITHUB_TOKEN: "made-up-token" };
    outcome = await runCommand(docsIndexCommand, { packageOutput: "out/list.md" }, { cwd, env });
  });

  it("sets its outputs", () =>
    assert.deepEqual(outcome.outputs, { packageCount: "1", indexPath: join(cwd, "out/list.md") }));
  it("says what it wrote", () =>
    assert.deepEqual(outcome.pipelineView().summary, {
      title: "Package index",
      markdown: "0 errors. Wrote 1 package to out/list.md.\n\n",
    }));
  it("publishes no test results", () => assert.equal(outcome.pipelineView().testResults, undefined));
  it("masks secrets in the index", () => assert.match(read(cwd, "out/list.md"), /\[`\*\*\*`\]/));
});
