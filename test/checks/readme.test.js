import assert from "node:assert/strict";
import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { checkDocs, docsCheckCommand, docsIndexCommand } from "../../shared/checks/readme/index.ts";
import { Omissions } from "../../shared/checks/settings/omissions.ts";
import { resolveScope } from "../../shared/checks/settings/scope.ts";
import { effectiveInputs, recordingLog, runCommand } from "../support/command-outcome.js";
import { brief, checkTree, docsTree, npm } from "../support/docs-tree.js";
import { withFileFault } from "../support/faults.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { repositoryWith } from "../support/git.js";

const check = async (...args) => brief(await checkTree(...args));
const messages = async (...args) => (await checkTree(...args)).findings.map(({ message }) => message);
const PROJECT = "<Project><PropertyGroup><Version>2.0.0</Version></PropertyGroup></Project>";
const DOCUMENTED = { ...npm("a"), "a/README.md": "# A" };
const CHANGELOG = { target: "changelog" };

describe("the presence of readmes and changelogs", () => {
  it("is required of each package, as a file in any case", async () => {
    const files = { ...npm("a"), ...npm("b"), "b/readme.MD": "", ...npm("c"), "c/README.md/x": "" };
    assert.deepEqual(await check({}, files), ["error readme-missing a", "error readme-missing c"]);
  });

  const subjects = [
    ['The package "a" has no README.md.', {}, npm("a")],
    ["The package of a/package.json has no README.md.", {}, npm("a", { name: undefined })],
    ['The package "a" has no CHANGELOG.md.', {}, npm("a"), CHANGELOG],
    ["The repository's root has no README.md.", { root_check_enabled: undefined }, DOCUMENTED],
    [
      "The repository's root has no README.md or README.rst.",
      { root_check_enabled: "On", language: ["js", "python"] },
      DOCUMENTED,
    ],
    ['The package "top" has no README.md.', {}, { "package.json": { name: "top" } }, { rootCheckEnabled: true }],
  ];
  for (const [sentence, ...args] of subjects)
    it(`says: ${sentence}`, async () =>
      assert.deepEqual(await messages(...args), [`${sentence} Add one to this folder.`]));

  it("is reported for the root at the path .", async () =>
    assert.deepEqual(await check({}, DOCUMENTED, { rootCheckEnabled: true }), ["error readme-missing ."]));

  it("is not required of a root outside the scan paths", async () =>
    assert.deepEqual(await check({ root_check_enabled: "yes" }, DOCUMENTED, { scanPaths: ["a"] }), []));

  it("is not required of the root for a changelog", async () =>
    assert.deepEqual(await check({ root_check_enabled: true }, npm("a"), CHANGELOG), ["error changelog-missing a"]));

  it("is not required of private packages under published_only", async () =>
    assert.deepEqual(await check({ published_only: true }, { ...npm("a"), ...npm("p", { private: true }) }), [
      "error readme-missing a",
    ]));

  it("is required of private packages by default", async () =>
    assert.deepEqual(await check({}, npm("p", { private: true })), ["error readme-missing p"]));

  it("is met by the folder above for a .NET project only", async () => {
    const files = { "s/N/N.csproj": PROJECT, ...npm("s/js"), "s/README.md": "" };
    assert.deepEqual(await check({ language: ["net", "js"] }, files), ["error readme-missing s/js"]);
  });

  it("is not met by the folder above a .NET package that has a src folder", async () =>
    assert.deepEqual(await check({ language: "net" }, { "s/N/src/N.csproj": PROJECT, "s/README.md": "" }), [
      "error readme-missing s/N",
    ]));

  const lowerCase = { ...npm("b"), "b/readme.MD": "" };
  it("needs capitals when scan is given a target", async () => {
    const message = "The name must be in capitals. Rename readme to README.";
    assert.deepEqual((await checkTree({}, lowerCase, { target: "readme" })).findings, [
      { rule: "file-name-case", severity: "error", path: "b/readme.MD", line: 1, column: 1, message },
    ]);
  });

  it("needs no capitals for presence alone", async () =>
    assert.deepEqual(await check({}, lowerCase, { command: "presence", target: "readme" }), []));
});

describe("the sections of readmes", () => {
  const checkReadme = (sections, text, { name = "README.md", ...settings } = {}) =>
    checkTree({ required_readme_sections: sections, ...settings }, { [name]: text });
  const rst = (...titles) => titles.map(([text, mark]) => `${text}\n${mark.repeat(9)}\n`).join("\n");
  const RST = { name: "README.rst", max_heading_level: 1 };
  const TOO_DEEP = 'B (line 4 has "B", but levels past 1 do not count)';
  const cases = [
    ["a heading of level 4", ["A"], "#### A", undefined],
    ["a heading of level 5", ["A"], "##### A", 'A (line 1 has "A", but levels past 4 do not count)'],
    ["a heading of level 5 that the settings allow", ["A"], "##### A", undefined, { max_heading_level: 5 }],
    ["a Python regex", ["(?i)^usage\\Z"], "# Usage", undefined],
    ["front matter", ["Usage"], "---\ntitle: x\n# Usage\n---\ntext", "Usage"],
    ["a child at any depth", [{ A: ["B"] }], "# A\n## Other\n### B", undefined],
    ["a parent without children", [{ A: null }], "# A", undefined],
    [
      "a child beside its parent",
      [{ A: ["B"] }],
      "#### A\n#### B",
      'A -> B (line 2 has "B", but not under its parent)',
    ],
    ["a misspelt parent", [{ Start: ["B"] }], "# Strat\n## B", 'Start -> B (line 1 has "Strat")'],
    [
      "a heading that holds the words",
      ["(?i)^[Kk]ey +ideas\\..*$"],
      "# A\n# All KEY ideas. And more",
      '(?i)^[Kk]ey +ideas\\..*$ (line 2 has "All KEY ideas. And more")',
    ],
    ["a regex without words", ["^$"], "# Something long", "^$"],
    ["the sections under a lone reStructuredText title", ["B"], rst(["A", "="], ["B", "-"]), undefined, RST],
    ["the sections under one of two such titles", ["B"], rst(["A", "="], ["B", "-"], ["C", "="]), TOO_DEEP, RST],
    ["the sections under a lone Markdown title", ["B"], "# A\n\n\n## B", TOO_DEEP, { max_heading_level: 1 }],
  ];
  for (const [name, sections, text, missing, settings] of cases)
    it(`judges ${name}`, async () =>
      assert.equal(
        (await checkReadme(sections, text, settings)).findings[0]?.message,
        missing && `No heading matches the required section: ${missing}`,
      ));

  it("judges each chain of nested sections alone, and points at the first hint", async () => {
    const sections = ["Absent", { "^Start$": ["Install", { Auth: ["Keys"] }, "Limits"] }, "^Next steps$"];
    const readme = "## Start\n### Install\n## Start\n### Auth\n#### Keys\n## Limits\n## Next Steps";
    const message =
      'No heading matches the required sections: Absent; ^Start$ -> Limits (line 6 has "Limits", but not under its parent); ^Next steps$ (line 7 has "Next Steps")';
    assert.deepEqual((await checkReadme(sections, readme)).findings, [
      { rule: "readme-section-missing", severity: "error", path: "README.md", line: 6, column: 1, message },
    ]);
  });

  it("points at line 1 without a hint", async () => assert.equal((await checkReadme(["A"], "")).findings[0].line, 1));

  const SECTION = { required_readme_sections: ["End"] };
  it("are checked only in files named readme", async () => {
    const files = { "a/Readme.rst": "", "old-README.md": "", "README.md.bak": "" };
    assert.deepEqual(await check(SECTION, files), ["error readme-section-missing a/Readme.rst"]);
  });

  it("are checked only in published packages' own readmes under published_only", async () =>
    assert.deepEqual(await check({ ...SECTION, published_only: true }, { ...DOCUMENTED, "docs/README.md": "" }), [
      "error readme-section-missing a/README.md",
    ]));

  it("give the same findings when threads share the readmes", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 300 }, (_, i) => [`p${i}/README.md`, i % 100 === 7 ? "# No" : "# End"]),
    );
    const { scope, findings } = await checkTree(SECTION, files);
    assert.equal(scope, "Checked 0 packages and 300 readmes.");
    assert.deepEqual(
      findings.map(({ path }) => path),
      ["p107/README.md", "p207/README.md", "p7/README.md"],
    );
  });

  it("fail in a readme that cannot be read to its end", async () =>
    assert.deepEqual(await check(SECTION, { "README.md": "> # a\nb\n".repeat(10_000) }), [
      "error file-unreadable README.md",
    ]));

  it("are found at the end of a long readme", async () =>
    assert.deepEqual(await check(SECTION, { "README.md": `${"- x\n".repeat(5e5)}# End` }), []));

  it("fail in a readme over 16 MiB", async () => {
    const cwd = docsTree(SECTION, { "README.md": "# End\n" });
    truncateSync(join(cwd, "README.md"), 16 * 2 ** 20 + 1);
    assert.deepEqual(brief(await checkDocs({ cwd })), ["error file-unreadable README.md"]);
  });

  it("are not looked for in a link loop, which is a missing readme", async () => {
    const cwd = docsTree(SECTION, npm("a"));
    symlinkSync("README.md", join(cwd, "a/README.md"));
    assert.deepEqual(brief(await checkDocs({ cwd })), ["error readme-missing a"]);
  });
});

describe("the changelogs in a docs scan", () => {
  const withChangelog = (text, facts) => ({ ...npm("a", facts), "a/CHANGELOG.md": text });
  const AZURE = "# Release History\n";
  const MISSING = ["error changelog-entry-missing a/CHANGELOG.md"];
  const cases = [
    ["an entry with notes", withChangelog("## v1.0.0\n- x"), []],
    ["another version's entry", withChangelog("## v1.0.1\n- x"), MISSING],
    ["a snapshot without an entry", withChangelog("", { version: "1.0.0-SNAPSHOT" }), []],
    ["Azure's style without a status", withChangelog(`${AZURE}## 1.0.0 soon\n- x`), []],
    ["Azure's style with a status at any level", withChangelog(`${AZURE}### 1.0.0 (Unreleased)\n- x`), []],
    ["Azure's style without a status at level 3", withChangelog(`${AZURE}### 1.0.0\n- x\n## 0.9.0 (x)`), MISSING],
    ["Azure's style in a code block", withChangelog(`${AZURE}\`\`\`\n## 1.0.0 (Unreleased)\n\`\`\``), MISSING],
    ["Azure's style with a version as a section", withChangelog(`${AZURE}## 1.0.0 (x)\n### 0.9\n- x`), []],
    [
      "an impossible date",
      withChangelog(`${AZURE}## 1.0.0 (2023-02-29)\n- x`),
      ["error changelog-date a/CHANGELOG.md"],
    ],
    ["the style that the settings name", withChangelog("## v1.0.0\n- x"), MISSING, { changelog_style: "azure" }],
    [
      "an omitted changelog",
      { ...withChangelog(""), ...npm("b"), "b/CHANGELOG.md": "## 1.0.0\n- x" },
      [],
      { omitted_paths: ["a/CHANGELOG.md"] },
    ],
    ["a package whose manifest alone is omitted", withChangelog(""), MISSING, { omitted_paths: ["a/package.json"] }],
    ["an excluded package", withChangelog(""), [], { package_indexing_exclusion_list: ["a"] }],
    ["a private package", withChangelog("", { private: true }), MISSING],
    [
      "a private package under published_only",
      withChangelog("", { private: true }),
      ["warning nothing-checked ."],
      { published_only: true },
    ],
    [
      "a known issue",
      withChangelog(""),
      ["known changelog-entry-missing a/CHANGELOG.md"],
      { known_content_issues: ["a/CHANGELOG.md"] },
    ],
    [
      "a shared changelog that is not there",
      npm("a"),
      ["error file-unreadable NEWS.md"],
      { shared_changelog: "./NEWS.md" },
    ],
  ];
  for (const [name, files, expected, settings] of cases)
    it(`judges ${name}`, async () => assert.deepEqual(await check(settings, files, CHANGELOG), expected));

  for (const [pipelineStage, severity] of Object.entries({ ci: "warning", release: "error" }))
    it(`gives an empty entry the severity ${severity} at ${pipelineStage}`, async () => {
      const files = withChangelog("## 1.0.0-beta\n- x\n## 1.0.0 (Unreleased)\n### Bugs\n## 0.9\n- y");
      const message = "The entry for 1.0.0 has no notes. A release needs them.";
      assert.deepEqual((await checkTree({}, files, { ...CHANGELOG, pipelineStage })).findings, [
        { rule: "changelog-entry-empty", severity, path: "a/CHANGELOG.md", line: 3, column: 1, message },
      ]);
    });

  it("checks a shared changelog once for each version, in the name of its first package", async () => {
    const files = { ...npm("a"), ...npm("b"), ...npm("c", { version: "2.0.0" }), "CHANGELOG.md": "" };
    const found = await messages({ shared_changelog: "CHANGELOG.md" }, files, CHANGELOG);
    assert.deepEqual(found.map((message) => /version (.*?)\. /.exec(message)[1]).sort(), [
      '1.0.0 of "a"',
      '2.0.0 of "c"',
    ]);
  });

  it("still requires readmes beside a shared changelog", async () =>
    assert.deepEqual(await check({ shared_changelog: "CHANGELOG.md" }, npm("a")), ["error readme-missing a"]));

  it("finds a .NET project's changelog in its folder or the one above", async () => {
    const files = {
      "src/F/F.csproj": PROJECT,
      "src/F/CHANGELOG.md": "",
      "B/src/B.csproj": PROJECT,
      "B/CHANGELOG.md": "",
    };
    assert.deepEqual(await check({ language: "net" }, files, CHANGELOG), [
      "error changelog-entry-missing B/CHANGELOG.md",
      "error changelog-entry-missing src/F/CHANGELOG.md",
    ]);
  });

  const unknownVersions = [
    ["js", "package.json", '{ "name": "a" }', "does not state it in a way that can be read"],
    ["js", "package.json", "{", "cannot be read"],
    ["go", "go.mod", "module a", "states none, as when it comes from a tag"],
  ];
  for (const [language, manifest, text, cause] of unknownVersions)
    it(`warns when a manifest ${cause}`, async () => {
      const { scope, findings } = await checkTree(
        { language },
        { [`a/${manifest}`]: text, "a/CHANGELOG.md": "" },
        CHANGELOG,
      );
      const message = `This changelog is not checked, because the version of "a" is not known: a/${manifest} ${cause}. Check it with VerifyChangelog and a version, and list it as a known issue.`;
      assert.deepEqual(findings[0], {
        rule: "version-unknown",
        severity: "warning",
        path: "a/CHANGELOG.md",
        line: 1,
        column: 1,
        message,
      });
      assert.equal(scope, "Checked 1 package and 0 changelogs.");
    });

  it("is silent about the unknown version of an omitted manifest", async () => {
    const files = { "a/package.json": "{", "a/CHANGELOG.md": "" };
    assert.deepEqual(await check({ omitted_paths: ["a/package.json"] }, files, CHANGELOG), [
      "warning nothing-checked .",
    ]);
  });
});

describe("known issues", () => {
  const excuses = [
    ["a folder", { known_presence_issues: [".\\s\\a\\"] }, npm("s/a"), "readme-missing s/a"],
    [
      "a readme of any name, with a reason",
      { known_presence_issues: [["a/readme.rst", "why"]] },
      npm("a"),
      "readme-missing a",
    ],
    ["the root", { known_presence_issues: ["."], root_check_enabled: true }, DOCUMENTED, "readme-missing ."],
    ["a changelog", { known_presence_issues: ["a/CHANGELOG.md"] }, npm("a"), "changelog-missing a", CHANGELOG],
    [
      "a .NET project's folder",
      { language: "net", known_presence_issues: ["s/N"] },
      { "s/N/N.csproj": PROJECT },
      "readme-missing s/N",
    ],
    [
      "the folder above a .NET project",
      { language: "net", known_presence_issues: ["s"] },
      { "s/N/N.csproj": PROJECT },
      "readme-missing s/N",
    ],
    [
      "the folder above a Swift package",
      { language: "swift", known_presence_issues: ["s"] },
      { "s/A/A.xcodeproj/project.pbxproj": "" },
      "readme-missing s/A",
    ],
    [
      "a readme's content",
      { known_content_issues: ["a/README.md"], required_readme_sections: ["B"] },
      DOCUMENTED,
      "readme-section-missing a/README.md",
    ],
  ];
  for (const [name, settings, files, finding, options] of excuses)
    it(`excuse ${name}`, async () => assert.deepEqual(await check(settings, files, options), [`known ${finding}`]));

  it("do not excuse another target's file, and are not stale for it", async () =>
    assert.deepEqual(await check({ known_presence_issues: ["a/CHANGELOG.md"] }, npm("a")), ["error readme-missing a"]));

  it("do not excuse the packages below a folder", async () =>
    assert.equal((await check({ known_presence_issues: ["s"] }, npm("s/a")))[0], "error readme-missing s/a"));

  it("are stale only inside a scan path", async () => {
    const files = { ...DOCUMENTED, "b/x": "" };
    assert.deepEqual(
      await messages({ known_presence_issues: ["a/gone", "elsewhere"] }, files, { scanPaths: ["a", "b"] }),
      ['1 known issue excuses nothing: "a/gone". `engsys docs init --update` removes them.'],
    );
  });

  const stale = { known_content_issues: ["z/README.md"], known_presence_issues: [".", "b", "c", "d", "e"] };
  const STALE =
    '6 known issues excuse nothing: "z/README.md", ".", "b", "c", "d" and 1 more. `engsys docs init --update` removes them.';
  it("give one warning, at the first in the file, when they are stale", async () =>
    assert.deepEqual((await checkTree(stale, DOCUMENTED)).findings, [
      { rule: "known-issue-stale", severity: "warning", path: ".docsettings.yml", line: 5, column: 5, message: STALE },
    ]));

  it("can be an error when stale", async () =>
    assert.deepEqual(await check({ ...stale, stale_known_issues: "error" }, DOCUMENTED), [
      "error known-issue-stale .docsettings.yml",
    ]));

  it("can be only a note when stale", async () => {
    const { scope, findings } = await checkTree({ ...stale, stale_known_issues: "note" }, DOCUMENTED);
    assert.equal(scope, `Checked 1 package and 0 readmes. ${STALE}`);
    assert.deepEqual(findings, []);
  });
});

describe("omitted paths", () => {
  const patterns = [
    ["./eng/*", "eng/a/b", "engine/a", "x/eng/a"],
    ["sdk/**/samples/*", "sdk/a/samples/x", "sdk/samples/x"],
    ["*/swagger/*", "swagger/a", "myswagger/a"],
    ["sdk/template//", "sdk/template/a", "sdk/template/deeper/a", "sdk/templates/a"],
    ["*.md", "a/b\n.md", "a.mdx"],
    ["a?c", "a\u{1f600}c", "ac", "abbc"],
    ["p[!a-c]", "pd", "pa", "pc"],
    ["p[a-cx]", "px", "pd", "p-"],
    ["p[]a]", "p]", "pb"],
    ["p[z-ab]", "pb", "pz"],
    ["{a,b}/*", "{a,b}/x", "a/x"],
    [`${"*a".repeat(30)}*b/*`, `${"a".repeat(30)}b/x`, `b${"a".repeat(100)}/x`, `${"a".repeat(29)}b/x`],
  ];
  for (const [pattern, omitted, ...kept] of patterns)
    it(`follow Python's fnmatch for ${pattern.slice(0, 20)}`, () => {
      const omissions = new Omissions([pattern]);
      assert.deepEqual(
        [omitted, ...kept].filter((path) => omissions.omits(path)),
        [omitted],
      );
    });

  it("keep the walk out of a folder only with two stars at the end", () => {
    const omissions = new Omissions(["a/*", "b/**", "c/**/*", "**/d/**"]);
    assert.deepEqual(
      ["a", "b", "c/x", "x/d", "x"].filter((folder) => omissions.prunes(folder)),
      ["b", "x/d"],
    );
  });

  it("never keep the walk out of the root", () => assert.equal(new Omissions(["*/**"]).prunes(""), false));

  const settings = { omitted_paths: ["a/*", "b/**", "none"] };
  const files = { ...npm("a/x"), "a/y": "", ...npm("b/z"), ...npm("c") };
  it("hide a package from the check", async () =>
    assert.deepEqual(await check(settings, files), ["error readme-missing c"]));

  it("hide a package from the index only when its folder is not entered", async () =>
    assert.deepEqual((await checkTree(settings, files)).packages, [
      { name: "c", version: "1.0.0", path: "c" },
      { name: "x", version: "1.0.0", path: "a/x" },
    ]));

  for (const [way, more, options] of [
    ["an option", {}, { verbose: true }],
    ["the settings", { verbose_output: true }],
  ])
    it(`are described when ${way} asks`, async () => {
      const log = recordingLog();
      await checkTree({ ...settings, ...more }, files, { ...options, log, language: "js,go" });
      assert.deepEqual(log.lines.info, [
        "Searched 4 folders for js, go packages.",
        "Package: a/x/package.json (omitted)",
        "Package: c/package.json",
        'The omission "a/*" hides 2 files.',
        'The omission "b/**" hides 0 files, and 1 folder not entered.',
        'The omission "none" hides 0 files.',
      ]);
    });

  const hidden = { ...npm("s/a"), "s/a/README.md": "", "s/a/CHANGELOG.md": "" };
  for (const target of ["readme", "changelog"])
    it(`give a warning when they hide every ${target}`, async () => {
      const message = `No package's ${target} is checked: omitted_paths hides them all, by "s/*.md". There, * also matches /.`;
      const { findings } = await checkTree({ omitted_paths: ["s/*.md"], required_readme_sections: ["A"] }, hidden, {
        target,
      });
      assert.deepEqual(findings, [
        { rule: "nothing-checked", severity: "warning", path: ".docsettings.yml", line: 4, column: 3, message },
      ]);
    });

  it("may hide every readme when no section is required", async () =>
    assert.deepEqual(await check({ omitted_paths: ["s/*.md"] }, hidden), []));
});

describe("the scope of the docs check", () => {
  let cwd;
  before(() => {
    cwd = folderWith({
      ".docsettings.yml": "",
      "a/x/file": "",
      "b/file": "",
      "a,b/file": "",
      "clone/.git/HEAD": "",
      "info/a.json": { DirectoryPath: "a" },
      "info/b.json": { DirectoryPath: "b", IncludedForValidation: true },
      "blank/a.json": { DirectoryPath: "" },
      "gone/a.json": { DirectoryPath: "nowhere" },
    });
    symlinkSync(join(cwd, "a"), join(cwd, "link"), "junction");
  });
  const cases = [
    ["the working folder by default", {}, "", [""]],
    ["the settings above a scan path as its root", { scanPaths: ["a/x"] }, "", ["a/x"]],
    ["no settings above the top of a checkout", { scanPaths: ["clone"] }, "clone", [""]],
    ["one scan path as its root when settings are named", { scanPaths: ["a"], settingsPath: "s.yml" }, "a", [""]],
    ["the working folder as the root of several", { scanPaths: ["a, b,"], settingsPath: "s.yml" }, "", ["a", "b"]],
    ["a folder with a comma in its name", { scanPaths: ["a,b"] }, "", ["a,b"]],
    ["a root behind a link", { scanPaths: ["a/x"], repoRoot: "link" }, "link", ["x"]],
    [
      "package properties in place of scan paths",
      { packagePropertiesFolder: "info", scanPaths: ["no"] },
      "",
      ["a", "b"],
    ],
    ["only the packages that changed", { packagePropertiesFolder: "info", includeIndirect: false }, "", ["a"]],
  ];
  for (const [name, options, root, starts] of cases)
    it(`takes ${name}`, () => assert.deepEqual(resolveScope({ cwd, ...options }), { root: join(cwd, root), starts }));

  const refusals = [
    [{ scanPaths: ["nowhere"] }, /^The scan path nowhere is not a folder\. Correct the path\.$/],
    [{ repoRoot: "nowhere" }, /^The repository root nowhere is not a folder\./],
    [{ scanPaths: [","] }, /^There is no folder to scan\. Give one with scanPaths \(-d\)\.$/],
    [
      { scanPaths: ["b"], repoRoot: "a" },
      /^The scan path .*b is outside the repository root .*a\. Set repoRoot \(-u\)/,
    ],
    [{ packagePropertiesFolder: "blank" }, /^blank\/a\.json:2:3: The key "DirectoryPath" is missing or empty\.$/],
    [{ packagePropertiesFolder: "gone" }, /^gone\/a\.json:2:3: The scan path nowhere is not a folder\./],
  ];
  for (const [options, message] of refusals)
    it(`refuses ${JSON.stringify(options)}`, () =>
      assert.throws(() => resolveScope({ cwd, ...options }), { name: "InputError", message }));

  const withLockedFolder = (settings, options) =>
    withFileFault("readdirSync", /locked$/, "EACCES", () =>
      checkTree(settings, { ...DOCUMENTED, "locked/x": "" }, options),
    );

  it("warns of a folder that it cannot read", async () => {
    const message = "Cannot read the folder, so it is not checked: permission is denied.";
    assert.deepEqual((await withLockedFolder()).findings, [
      { rule: "folder-unreadable", severity: "warning", path: "locked", message },
    ]);
  });

  it("does not read outside the scan paths", async () =>
    assert.deepEqual(brief(await withLockedFolder({}, { scanPaths: ["a"] })), []));

  it("does not warn of an unreadable folder whose readme is omitted", async () =>
    assert.deepEqual(brief(await withLockedFolder({ omitted_paths: ["locked/README.md"] })), []));

  it("checks a package once when scan paths repeat", async () =>
    assert.equal((await checkTree({}, npm("a"), { scanPaths: ["a", "a"] })).scope, "Checked 1 package and 0 readmes."));

  it("warns of a manifest that it cannot read", async () =>
    assert.deepEqual(await check({}, { ...DOCUMENTED, "a/package.json": "{" }), [
      "warning manifest-unreadable a/package.json",
    ]));

  it("warns when nothing was checked", async () =>
    assert.deepEqual(await messages({ language: ["js", "go", "js"] }, {}), [
      "Nothing was checked: no package or readme was found that the settings apply to. Look at the scan paths, the language (js, go), omitted_paths and required_readme_sections.",
    ]));
});

describe("the docs check in a checkout", () => {
  let cwd;
  before(() => {
    const settings = "language: js\nrequired_readme_sections: [A]";
    cwd = repositoryWith({ ".docsettings.yml": settings, ".gitignore": "dist\n", "README.md": "# A", ...DOCUMENTED });
    writeFiles(cwd, { ...npm("dist/z"), "a/dist/README.md": "" });
  });

  it("skips the packages and readmes that git ignores", async () =>
    assert.deepEqual(brief(await checkDocs({ cwd })), []));

  it("checks an ignored folder that is named", async () =>
    assert.deepEqual(brief(await checkDocs({ cwd, scanPaths: ["a/dist"] })), [
      "error readme-section-missing a/dist/README.md",
    ]));

  it("warns when git cannot say what it ignores", async () => {
    const report = await checkTree({}, { ...DOCUMENTED, ".git": "broken" });
    assert.deepEqual(brief(report), ["warning git-unavailable ."]);
    assert.match(report.findings[0].message, /^Files that git ignores are checked too, because /);
  });
});

describe("the docs settings", () => {
  const withSettings = (text) =>
    checkDocs({ cwd: folderWith({ ".docsettings.yml": text, "README.md": "", ...DOCUMENTED }) });
  const refusals = [
    ["language: js\nrequired_readme_sections:\n  - a\n  - (b", /:4:5: The regex "\(b".* required_readme_sections/],
    ["language: js\nomitted_paths: eng", /:2:1: "omitted_paths" must be a list/],
    ["\nlanguage: pyhton", /:2:11: .*Did you mean "python"/],
    ["omitted_paths:", /No language is set\. Add "language:" with .* or \w+, or pass one\./],
    ["language: js\nroot_check_enabled: not on", /:2:1: "root_check_enabled" must be true or false, but is "not on"\./],
    ["language: js\npublished_only: only no", /true or false/],
    ["language: js\nknown_content_issues: [[{}]]", /:2:24: A known issue must start with a path/],
    ["language: js\nknown_presence_issues:\n  - [\u00a0'README.md', '#1']", /:3:6: A no-break space/],
  ];
  for (const [text, message] of refusals)
    it(`refuse ${JSON.stringify(text)}`, () => assert.rejects(withSettings(text), { name: "InputError", message }));

  it("take a no-break space in a reason", async () =>
    assert.deepEqual(
      brief(await withSettings("language: js\nknown_presence_issues:\n  - [CHANGELOG.md,\u00a0'#1']")),
      [],
    ));

  for (const key of ["omitted_paths", "required_readme_sections", "known_presence_issues", "known_content_issues"])
    it(`warn of a no-break space in ${key}`, async () =>
      assert.equal(
        (await messages({ [key]: ["a\u00a0b"] }, { ...npm("a"), "a/README.md": "# a\u00a0b" })).filter(
          (message) =>
            message === '"a\u00a0b" has a no-break space (U+00A0), so it matches only text that has one too.',
        ).length,
        1,
      ));

  it("warn of a misspelt key, but not of another tool's", async () => {
    const message = 'The key "ommited_paths" is not known, and is ignored. Did you mean "omitted_paths"?';
    assert.deepEqual((await withSettings("language: js\nommited_paths: []\nzzz: 1")).findings, [
      { rule: "settings", severity: "warning", path: ".docsettings.yml", line: 2, column: 1, message },
    ]);
  });

  it("give way to a language that is passed", async () =>
    assert.deepEqual(await check({ language: "go" }, npm("a"), { language: "js" }), ["error readme-missing a"]));

  const NO_FILE = ".docsettings.yml: There is no settings file here.";
  const inEng = () => folderWith({ "eng/.docsettings.yml": "language: js" });
  it("must exist", () =>
    assert.rejects(checkDocs({ cwd: folderWith() }), {
      message: `${NO_FILE} Write one with \`engsys docs init\`, or name another with settingsPath (-c).`,
    }));

  it("in eng/ are suggested", () =>
    assert.rejects(checkDocs({ cwd: inEng() }), {
      message: `${NO_FILE} Is eng/.docsettings.yml meant? Name it with settingsPath (-c).`,
    }));

  it("may be named", async () =>
    assert.equal(
      brief(await checkDocs({ cwd: inEng(), settingsPath: "eng/.docsettings.yml" }))[0],
      "error readme-missing .",
    ));
});

describe("the docs command", () => {
  it("has its defaults", () =>
    assert.deepEqual(effectiveInputs(docsCheckCommand), {
      command: "scan",
      includeIndirect: true,
      format: "text",
      publishTestResults: true,
      requestTimeoutSeconds: 15,
    }));

  const files = { ...DOCUMENTED, "a/CHANGELOG.md": "## 1.0.0\n- x" };
  const cases = [
    [{}, "Readme check", "1 package and 1 readme"],
    [{ command: "presence" }, "Readme check", "1 package"],
    [{ command: "content" }, "Readme check", "1 readme"],
    [{ command: "content", target: "changelog" }, "Changelog check", "1 changelog"],
    [{ target: "all" }, "Readme and changelog check", "1 package, 1 readme and 1 changelog"],
  ];
  const run = (inputs, settings) =>
    runCommand(docsCheckCommand, inputs, { cwd: docsTree({ required_readme_sections: ["A"], ...settings }, files) });
  for (const [inputs, title, checked] of cases)
    it(`checks ${checked} for ${JSON.stringify(inputs)}`, async () =>
      assert.deepEqual((await run(inputs)).pipelineView().summary, {
        title,
        markdown: `0 errors. Checked ${checked}.\n\n`,
      }));

  it("takes the target all only for scan", () =>
    assert.rejects(run({ command: "content", target: "all" }), {
      message: 'The target "all" works only with scan. Give content the target readme or changelog.',
    }));

  const rootChecks = [
    [true, false, "failed"],
    [false, true, "succeeded"],
    [undefined, true, "failed"],
  ];
  for (const [rootCheckEnabled, inSettings, result] of rootChecks)
    it(`has ${result} when rootCheckEnabled is ${rootCheckEnabled} and the settings say ${inSettings}`, async () =>
      assert.equal((await run({ rootCheckEnabled }, { root_check_enabled: inSettings })).result, result));

  it("logs its progress, and by default nothing else", async () =>
    assert.deepEqual((await run({})).logged, {
      info: [],
      warn: [],
      error: [],
      progress: ["Checking packages and their readmes"],
    }));

  for (const command of [docsCheckCommand, docsIndexCommand])
    it(`${command.task.name} tells SARIF that paths start at the scan directory, when that is the root`, async () => {
      const cwd = folderWith({ "sub/.docsettings.yml": { language: "js" } });
      const { printed } = await runCommand(command, { scanPaths: "sub", format: "sarif" }, { cwd });
      assert.match(JSON.parse(printed).runs[0].originalUriBaseIds.SRCROOT.uri, /\/sub\/$/);
    });
});
