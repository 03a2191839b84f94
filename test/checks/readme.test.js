import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { checkDocs, indexPackages } from "../../shared/index.ts";
import { withFileFault } from "../support/faults.js";
import { folderWith, read, writeFiles } from "../support/folders.js";
import { repositoryWith } from "../support/git.js";
import { engsys } from "../support/processes.js";

const npm = (folder, version = "1.0.0") => ({
  [`${folder}/package.json`]: { name: folder.split("/").at(-1), version },
});
const tree = (settings, files) =>
  folderWith({ ".docsettings.yml": { language: "js", root_check_enabled: false, ...settings }, ...files });
const run = (cwd, options) => checkDocs({ cwd, scanPaths: ["."], ...options });
const brief = ({ findings }) => findings.map(({ severity, rule, path }) => `${severity} ${rule} ${path}`);
const check = async (settings, files, options) => brief(await run(tree(settings, files), options));

describe("the docs check", () => {
  it("requires a readme file of each package, and of the root unless told not to", async () => {
    const files = { ...npm("a"), ...npm("b"), "b/readme.MD": "", ...npm("c"), "c/README.md/x": "" };
    assert.deepEqual(await check({}, files), ["error readme-missing a", "error readme-missing c"]);
    assert.equal((await check({}, files, { rootCheckEnabled: true }))[0], "error readme-missing .");
    assert.deepEqual(await check({ root_check_enabled: "yes" }, files, { scanPaths: ["b"], repoRoot: "." }), []);
    assert.deepEqual(await check({}, files, { scanPaths: ["b"], repoRoot: ".", target: "readme" }), [
      "error file-name-case b/readme.MD",
    ]);
  });

  it("warns that a .NET changelog in the root is not checked", async () => {
    const files = {
      "src/X.csproj": "<Project><PropertyGroup><Version>2.0.0</Version></PropertyGroup></Project>",
      "CHANGELOG.md": "## 1.0.0",
    };
    assert.deepEqual(await check({ language: "net" }, files, { target: "changelog" }), [
      "warning nothing-checked src/X.csproj",
    ]);
  });

  it("tells SARIF that paths start at the scan directory, when that is the root", async () => {
    const cwd = folderWith({ "sub/.docsettings.yml": { language: "js" } });
    for (const command of ["scan", "index"]) {
      const { stdout } = await engsys(["docs", command, "-d", "sub", "--format", "sarif"], { cwd });
      assert.match(JSON.parse(stdout).runs[0].originalUriBaseIds.SRCROOT.uri, /\/sub\/$/);
    }
  });

  it("reports a readme that it cannot finish reading", async () => {
    const files = { "README.md": "> # a\nb\n".repeat(10_000) };
    assert.deepEqual(await check({ required_readme_sections: ["a"] }, files), ["error file-unreadable README.md"]);
  });

  it("is adopted without regard to what git ignores", async () => {
    const cwd = repositoryWith({ ".gitignore": ".venv\ndist\n", "README.md": "", ...npm("a"), "a/README.md": "" });
    writeFiles(cwd, { ".venv/z/setup.py": 'setup(name="z")', "a/dist/README.md": "", "b/dist/x": "" });
    assert.match((await engsys(["docs", "init"], { cwd })).stdout, /for js, with 0 required sections and 0 known/);
    assert.match(read(cwd, ".docsettings.yml"), /omitted_paths:\n {2}- "\.venv\/\*\*"\n {2}- "a\/dist\/\*\*"\n\n/);
  });

  const omissions = [
    ["./eng/*", "eng/a/b", "engine/a"],
    ["sdk/**/samples/*", "sdk/a/samples/x", "sdk/samples/x"],
    ["*/swagger/*", "swagger", "myswagger"],
    ["sdk/template/", "sdk/template", "sdk/template/deeper"],
    ["p[!a-c]?/*", "pd1", "pa1"],
    ["{a,b}/*", "{a,b}", "a"],
    [`${"*a".repeat(30)}*b/*`, `${"a".repeat(30)}b`, `b${"a".repeat(100)}`],
  ];
  for (const [pattern, omitted, kept] of omissions) {
    it(`omits ${pattern.slice(0, 20)}`, async () => {
      assert.deepEqual(await check({ omitted_paths: [pattern] }, { ...npm(omitted), ...npm(kept) }), [
        `error readme-missing ${kept}`,
      ]);
    });
  }

  it("indexes omitted packages but not pruned ones, and says what each omission hides", async () => {
    const lines = [];
    const cwd = tree({ omitted_paths: ["a/*", "b/**", "none"] }, { ...npm("a/x"), "a/y": "", ...npm("b/z") });
    const { packages } = await run(cwd, { verbose: true, log: { info: (line) => lines.push(line) } });
    assert.deepEqual(packages, [{ name: "x", version: "1.0.0", path: "a/x" }]);
    assert.deepEqual(lines.slice(-3), [
      'The omission "a/*" hides 2 files.',
      'The omission "b/**" hides 0 files, and 1 folder not entered.',
      'The omission "none" hides 0 files.',
    ]);
  });

  it("judges each chain of nested sections alone, and points at the nearest heading", async () => {
    const sections = [{ "^Start$": ["Install", { Auth: ["Keys"] }, "Limits"] }, "^Next steps$", "Deep"];
    const readme = "## Start\n### Install\n## Start\n### Auth\n#### Keys\n## Limits\n## Next Steps\n##### Deep";
    const { findings } = await run(tree({ required_readme_sections: sections }, { "README.md": readme }));
    assert.deepEqual([findings.length, findings[0].line], [1, 6]);
    assert.equal(
      findings[0].message,
      'No heading matches the required sections: ^Start$ -> Limits (line 6 has "Limits", but not under its parent); ^Next steps$ (line 7 has "Next Steps"); Deep (line 8 has "Deep", but levels past 4 do not count)',
    );
  });

  it("gives the same findings when threads share the readmes", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 300 }, (_, i) => [`p${i}/README.md`, i % 100 === 7 ? "# No" : "# Yes"]),
    );
    const report = await run(tree({ required_readme_sections: ["Yes"] }, files));
    assert.deepEqual(
      [report.scope, ...report.findings.map(({ path }) => path)],
      ["Checked 0 packages and 300 readmes.", "p107/README.md", "p207/README.md", "p7/README.md"],
    );
  });

  it("excuses known issues, and warns of the stale ones that it can judge", async () => {
    const known = ["s/a/", ["s/b/README.rst", "why"], ["s/c/CHANGELOG.md"], "s/gone", "elsewhere"];
    assert.deepEqual(
      await check(
        { known_presence_issues: known },
        { ...npm("s/a"), ...npm("s/b"), ...npm("s/c") },
        { scanPaths: ["s"], repoRoot: "." },
      ),
      [
        "error readme-missing s/c",
        "warning known-issue-stale .docsettings.yml",
        "known readme-missing s/a",
        "known readme-missing s/b",
      ],
    );
  });

  it("checks changelog entries, failing an empty one only at release", async () => {
    const files = {
      ...npm("a"),
      "a/CHANGELOG.md": "## 1.0.0-beta\n- x\n## 1.0.0 (Unreleased)\n### Bugs\n## 0.9\n- y",
      ...npm("b"),
      "b/CHANGELOG.md": "## v1.0.0\n- x",
      ...npm("c"),
    };
    const errors = ["error changelog-entry-missing b/CHANGELOG.md", "error changelog-missing c"];
    assert.deepEqual(await check({}, files, { target: "changelog" }), [
      ...errors,
      "warning changelog-entry-empty a/CHANGELOG.md",
    ]);
    assert.deepEqual(await check({}, files, { target: "changelog", pipelineStage: "release" }), [
      "error changelog-entry-empty a/CHANGELOG.md",
      ...errors,
    ]);
  });

  it("reads only the scan paths, from a list or from package properties", async () => {
    const info = {
      "info/a.json": { DirectoryPath: "a" },
      "info/b.json": { DirectoryPath: "b", IncludedForValidation: true },
    };
    const cwd = tree({}, { ...npm("a"), ...npm("b"), ...npm("other"), ...info });
    await withFileFault("readdirSync", /other$/, "EACCES", async () => {
      const both = ["error readme-missing a", "error readme-missing b"];
      assert.deepEqual(brief(await run(cwd, { scanPaths: ["a, b", "a"] })), both);
      assert.deepEqual(brief(await run(cwd, { packagePropertiesFolder: "info" })), both);
      assert.deepEqual(brief(await run(cwd, { packagePropertiesFolder: "info", includeIndirect: false })), [both[0]]);
      assert.deepEqual(brief(await run(cwd)), [...both, "warning folder-unreadable other"]);
    });
  });

  it("survives link loops and huge readmes, and passes neither unread", async () => {
    const cwd = tree(
      { required_readme_sections: ["End"] },
      { ...npm("a"), "big/README.md": `${"- x\n".repeat(5e5)}# End`, "huge/README.md": Buffer.alloc(17e6, "x") },
    );
    symlinkSync("README.md", join(cwd, "a/README.md"));
    assert.deepEqual(brief(await run(cwd)), ["error readme-missing a", "error file-unreadable huge/README.md"]);
  });

  it("warns when nothing was checked, and of a misspelt key", async () => {
    assert.deepEqual(await check({ ommited_paths: [] }, {}), [
      "warning nothing-checked .",
      "warning settings .docsettings.yml",
    ]);
  });

  const badSettings = [
    ["language: js\nrequired_readme_sections:\n  - a\n  - (b", /:4:5: The regex "\(b"/],
    ["language: js\nomitted_paths: eng", /:2:1: "omitted_paths" must be a list/],
    ["\nlanguage: pyhton", /:2:11: .*Did you mean "python"/],
    ["omitted_paths:", /No language is set/],
    ["language: js\nroot_check_enabled: maybe", /:2:1: .*true or false/],
    ["language: js\nknown_content_issues: [[{}]]", /:2:24: A known issue must start with a path/],
  ];
  for (const [text, message] of badSettings) {
    it(`refuses ${JSON.stringify(text)}`, () =>
      assert.rejects(run(folderWith({ ".docsettings.yml": text })), { name: "InputError", message }));
  }
});

describe("the package index", () => {
  it("lists packages in code-point order, as text", () => {
    const cwd = tree(
      { package_indexing_exclusion_list: ["x"] },
      {
        ...npm("s/lint"),
        "s/lint/README.md": "",
        "s/a (1)/package.json": { name: "Z|`<b>", version: "1" },
        ...npm("s/x"),
      },
    );
    assert.equal(
      read(indexPackages({ cwd, scanPaths: ["s"], repoRoot: "." }).indexPath),
      "# Package Index - s\n\n| Package Id | Readme | Changelog | Published Url |\n| --- | --- | --- | --- |\n" +
        "| [`` Z\\|`<b> ``](a%20%281%29/package.json) | N/A | N/A | [NPM](https://www.npmjs.com/package/Z%7C%60%3Cb%3E) |\n" +
        "| [`lint`](lint/package.json) | [README](lint/README.md) | N/A | [NPM](https://www.npmjs.com/package/lint) |\n",
    );
  });

  it("looks upward for a .NET readme, as far as a stop or a solution", () => {
    const files = Object.fromEntries(
      ["open", "stop", "sln"].flatMap((name) => [
        [`${name}/L/src/${name}.csproj`, "<Project/>"],
        [`${name}/README.md`, ""],
      ]),
    );
    const cwd = tree({ language: "net", package_indexing_traversal_stops: ["stop/"] }, { ...files, "sln/L/L.sln": "" });
    assert.deepEqual(read(indexPackages({ cwd, scanPaths: ["."] }).indexPath).match(/\w+\/README/g), ["open/README"]);
  });
});

describe("engsys docs init", () => {
  it("writes settings that pass today, fail tomorrow's mistakes, and are never overwritten", async () => {
    const cwd = folderWith({
      ...npm("a"),
      "a/README.md": "## Use (C++)\n## Mine",
      ...npm("b"),
      "b/README.md": "## Use (C++)",
      "it's #1/go.mod": "module g",
      "docs/README.md": "",
    });
    assert.match(
      (await engsys(["docs", "init", "-t", "all"], { cwd })).stdout,
      /for js and go, with 1 required section and 6 known issues/,
    );
    assert.deepEqual(
      new Set((await run(cwd, { target: "all" })).findings.map(({ severity }) => severity)),
      new Set(["known"]),
    );
    assert.equal(
      brief(await run(writeFiles(cwd, { "new/README.md": "" })))[0],
      "error readme-section-missing new/README.md",
    );
    assert.equal((await engsys(["docs", "init"], { cwd })).code, 2);
  });
});
