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

  it("finds a .NET project's files in its folder or the one above", async () => {
    const project = "<Project><PropertyGroup><Version>2.0.0</Version></PropertyGroup></Project>";
    const files = {
      "src/Foo/Foo.csproj": project,
      "src/Foo/CHANGELOG.md": "## 1.0.0",
      "B/src/B.csproj": project,
      "B/CHANGELOG.md": "",
    };
    assert.deepEqual(await check({ language: "net" }, files, { target: "changelog" }), [
      "error changelog-entry-missing B/CHANGELOG.md",
      "error changelog-entry-missing src/Foo/CHANGELOG.md",
    ]);
  });

  it("warns of a changelog whose version is unknown, and of omissions that hide every readme", async () => {
    const files = { "s/a/package.json": { name: "a" }, "s/a/CHANGELOG.md": "", "s/a/README.md": "" };
    assert.deepEqual(await check({}, files, { target: "changelog" }), ["warning version-unknown s/a/CHANGELOG.md"]);
    const { findings } = await run(tree({ required_readme_sections: ["A"], omitted_paths: ["s/*README.md"] }, files));
    assert.match(
      findings[0].message,
      /No package's readme is checked: omitted_paths hides them all, by "s\/\*README.md"/,
    );
  });

  it("can leave out private packages, and let the others share a changelog", async () => {
    const files = { ...npm("a"), "p/package.json": { name: "p", private: true }, "CHANGELOG.md": "## 0.1.0\n- x" };
    assert.deepEqual(
      await check({ published_only: true, shared_changelog: "CHANGELOG.md" }, files, { target: "all" }),
      ["error changelog-entry-missing CHANGELOG.md", "error readme-missing a"],
    );
    assert.deepEqual(
      await check({ published_only: true, shared_changelog: "NEWS.md" }, files, { target: "changelog" }),
      ["error file-unreadable NEWS.md"],
    );
    assert.doesNotMatch(read(indexPackages({ cwd: tree({}, files), scanPaths: ["."] }).indexPath), /package\/p\)/);
  });

  it("does not read front matter for headings", async () => {
    const files = { "README.md": "---\ntitle: x\n# Usage\n---\ntext" };
    assert.deepEqual(await check({ required_readme_sections: ["Usage"] }, files), [
      "error readme-section-missing README.md",
    ]);
  });

  it("scans the working folder by default, with the settings above it", async () => {
    const cwd = repositoryWith({ ".docsettings.yml": "language: js", ...npm("s/a"), ...npm("other") });
    assert.deepEqual(brief(await checkDocs({ cwd: join(cwd, "s") })), ["error readme-missing s/a"]);
  });

  it("takes a no-break space in a reason, and refuses one in a path", async () => {
    const withIssue = (entry) =>
      run(folderWith({ ".docsettings.yml": `language: js\nknown_presence_issues:\n  - ${entry}` }));
    assert.deepEqual(
      (await withIssue("[README.md,\u00a0'#1']")).findings.filter(({ severity }) => severity === "error"),
      [],
    );
    await assert.rejects(withIssue("[\u00a0'README.md', '#1']"), /:3:6: A no-break space/);
  });

  it("gives one finding for all stale known issues, of the severity asked for", async () => {
    const settings = { known_presence_issues: ["x", "y"], known_content_issues: ["z/README.md"] };
    const files = { ...npm("a"), "a/README.md": "" };
    assert.deepEqual(await check(settings, files), ["warning known-issue-stale .docsettings.yml"]);
    assert.deepEqual(await check({ ...settings, stale_known_issues: "error" }, files), [
      "error known-issue-stale .docsettings.yml",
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
    assert.match(
      (await engsys(["docs", "init", "-t", "readme"], { cwd })).stdout,
      /for js, with 0 required sections and 0 known/,
    );
    writeFiles(cwd, {
      ".docsettings.yml": "language: js\nrequired_readme_sections: [A]",
      "README.md": "# A",
      "a/README.md": "# A",
    });
    assert.deepEqual(brief(await run(cwd)), []);
    assert.deepEqual(brief(await run(cwd, { scanPaths: ["a/dist"], repoRoot: "." })), [
      "error readme-section-missing a/dist/README.md",
    ]);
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
      "b/CHANGELOG.md": "## v1.0.1\n- x",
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
      /for js and go, with 1 required section and 5 known issues/,
    );
    assert.deepEqual(
      new Set((await run(cwd, { target: "all" })).findings.map(({ severity }) => severity)),
      new Set(["known"]),
    );
    assert.equal(
      brief(await run(writeFiles(cwd, { ...npm("new"), "new/README.md": "" })))[0],
      "error readme-section-missing new/README.md",
    );
    assert.equal((await engsys(["docs", "init"], { cwd })).code, 2);
  });

  it("removes stale known issues with --update, and nothing else of the file", async () => {
    const lines = [
      "\ufeff# Ours",
      "language: js",
      "known_presence_issues:",
      "  # Why",
      "  - [a, x] # Still",
      "  - [gone, y]",
      "  - README.md",
      "",
    ];
    const cwd = folderWith({ ".docsettings.yml": lines.join("\r\n"), ...npm("a") });
    assert.match((await engsys(["docs", "init", "--update"], { cwd })).stdout, /Removed 1 stale known issue/);
    assert.equal(read(cwd, ".docsettings.yml"), lines.toSpliced(5, 1).join("\r\n"));
  });
});
