import assert from "node:assert/strict";
import { Changelog, verifyChangelog, verifyChangelogs } from "../../shared/checks/changelog/index.ts";
import { isFragment } from "../../shared/checks/changelog/notes.ts";
import { brief, npm } from "../support/docs-tree.js";
import { folderWith } from "../support/folders.js";
import { commit, GIT_ENV, repositoryWith } from "../support/git.js";

const rules = ({ findings }) => findings.map(({ rule }) => rule.replace("changelog-", ""));
const release = (text, options) =>
  rules(
    verifyChangelog({
      cwd: folderWith({ "C.md": text }),
      changelogPath: "C.md",
      version: "1.0.0",
      forRelease: true,
      ...options,
    }),
  );

describe("a release", () => {
  const cases = [
    ["says Unreleased below its heading", "## 1.0.0\n\n_Unreleased_\n\n- x", ["date"]],
    ["gives its date below its heading", "## 1.0.0\n\nReleased 2026-02-10\n\n- x", []],
    ["gives a day that does not exist there", "## 1.0.0\n\nReleased 2026-02-30\n\n- x", ["date"]],
    ["is still to be dated", "## 1.0.0 (TBD)\n- x", ["date"]],
    ["lies under a higher version", "## 1.10.0\n- x\n## 1.0.0\n- x", ["date-order"]],
    ["lies under a later date", "## [1.1.0] - 2026-02-02\n- x\n## [1.0.0] - 2026-02-01\n- x", ["date-order"]],
    ["fixes an old version on the same day", "## [2.0.0] - 2026-02-01\n- x\n## [1.0.0] - 2026-02-01\n- x", []],
    ["lies under a version that is not released", "## 1.1.0 (unreleased yet)\n- x\n## 1.0.0\n- x", []],
    ["lies under an older version", "## 0.9.0\n- x\n## 1.0.0\n- x", []],
    ["shares its heading", "## [2.3.0/v1.0.0] - 2026-03-05\n- x\n## [1.0.0/0.1.0] - 2025-01-01\n- x", []],
  ];
  for (const [name, text, expected] of cases)
    it(`is judged when it ${name}`, () => assert.deepEqual(release(text), expected));

  it("may lie under a later one once it is past", () =>
    assert.deepEqual(release("## 1.1.0\n- x\n## 1.0.0 (2026-01-01)\n- x", { forRelease: false }), []));

  for (const line of ["Not released", "*Not yet released.*", "(not released yet)"])
    it(`is not dated by the line ${line}`, () => assert.deepEqual(release(`## 1.0.0\n\n${line}\n\n- x`), ["date"]));

  for (const line of ["Fixed what was unreleased", "Unreleased locks are freed"])
    it(`takes the line "${line}" for a note`, () => assert.deepEqual(release(`## 1.0.0\n\n${line}`), []));

  it("has its date read below an underline", () => {
    assert.deepEqual(release("1.0.0\n-----\n\nReleased on 2026-02-30\n\n- x"), ["date"]);
  });

  for (const status of [
    "not released",
    "not yet released",
    "upcoming",
    "in development",
    "in progress",
    "TBA",
    "2026-xx-xx",
  ])
    it(`is not ready while it is ${status}`, () => assert.deepEqual(release(`## 1.0.0 (${status})\n- x`), ["date"]));

  it("goes by the versions when only the entry above has a date", () => {
    assert.deepEqual(release("## 1.1.0 - 2026-02-02\n- x\n## 1.0.0\n- x"), ["date", "date-order"]);
  });

  it("is told which later release lies above it", () => {
    const cwd = folderWith({ "C.md": "## 1.1.0\n- x\n## 1.0.0\n- x" });
    const [{ message }] = verifyChangelog({ cwd, changelogPath: "C.md", version: "1.0.0", forRelease: true }).findings;
    assert.equal(
      message,
      "1.0.0 lies under the later release 1.1.0, on line 1. Has the package's version been raised?",
    );
  });
});

describe("the style of a changelog", () => {
  const cases = [
    ["the title alone", "# Release history\n## meter 0.8.0 (2026-02-10)\n### Features", "plain"],
    ["the title and an entry in Azure's form", "# Release History\n## 0.8.0 (2026-02-10)\n- x", "azure"],
    ["the title and one of Azure's sections", "# Release History\n## v0.8.0\n### Bugs Fixed", "azure"],
    ["Azure's form with only breaking changes", "# Changelog\n## 2.0.0 (2026-02-01)\n### Breaking Changes", "azure"],
    ["conventional commits", "# Changelog\n## 2.0.0 (2026-02-01)\n### Breaking Changes\n### Bug Fixes", "plain"],
    ["breaking changes among other forms", "# C\n## 2.0.0 (2026-02-01)\n### Breaking Changes\n## v1.0.0", "plain"],
  ];
  for (const [name, text, style] of cases)
    it(`is ${style} for ${name}`, () => assert.equal(Changelog.parse(text, "C.md").style, style));
});

describe("an entry of a shared changelog", () => {
  const isCarts = (text) =>
    Changelog.parse(`# Shop\n${text}`, "C.md")
      .ofPackage("@shop/cart", new Set(["mail"]))
      .findNotes("1.2.0") !== undefined;
  for (const text of [
    "## mail@1.2.0",
    "## gone@1.2.0",
    "## Mail 1.2.0",
    "## mail-v1.2.0",
    "## mail: v1.2.0",
    "## mail\n### 1.2.0",
  ])
    it(`belongs to another package as ${JSON.stringify(text)}`, () => assert.equal(isCarts(text), false));
  for (const text of ["## @shop/cart@1.2.0", "## cart v1.2.0", "## Version 1.2.0", "## mail 1.2.0\n## mail 1.1.0"])
    it(`is the package's own as ${JSON.stringify(text)}`, () => assert.equal(isCarts(text), true));
});

describe("a package that is named", () => {
  const gradle = { "settings.gradle": "include ':a:json', ':b:json'", "gradle.properties": "version=1.0.0" };
  const modules = { ...gradle, "a/json/build.gradle": "", "b/json/build.gradle": "" };

  it("is refused when two have the name", () =>
    assert.throws(
      () => verifyChangelog({ cwd: folderWith(modules), packageName: "json" }),
      /Several packages are named "json": a\/json and b\/json/,
    ));

  it("has no rival in a folder that git ignores", () => {
    const own = { "package.json": { name: "a", version: "1.0.0" }, "CHANGELOG.md": "## 1.0.0\n- x" };
    const under = (folder) =>
      Object.fromEntries(Object.entries(own).map(([name, text]) => [`${folder}/${name}`, text]));
    const cwd = repositoryWith({ ".gitignore": "work", ...under("a"), ...under("work/a") });
    assert.equal(verifyChangelog({ cwd, packageName: "a" }).scope, "Checked version 1.0.0 in a/CHANGELOG.md.");
  });

  it("may be given as its folder, in place of the changelog", () => {
    const cwd = folderWith({ ...modules, "CHANGELOG.md": "## 1.0.0\n- x" });
    assert.equal(verifyChangelog({ cwd, changelogPath: "a/json" }).scope, "Checked version 1.0.0 in CHANGELOG.md.");
  });

  it("goes by its workspace's changelog", () => {
    const cwd = folderWith({ ...modules, "CHANGELOG.md": "## 1.0.0\n- x" });
    assert.equal(verifyChangelog({ cwd, packageName: "a/json" }).scope, "Checked version 1.0.0 in CHANGELOG.md.");
  });
});

describe("a pull request's changelogs", () => {
  const CHANGELOG = "# C\n\nIntro.\n\n## [Unreleased]\n\n## [1.0.0] - 2020-02-01\n\n- Sums.\n";
  const START = { ...npm("a"), ...npm("b"), "a/CHANGELOG.md": CHANGELOG, "b/CHANGELOG.md": CHANGELOG };
  const check = (start, change, options) => {
    const cwd = repositoryWith({ ...START, ...start });
    commit(cwd, { "a/index.js": "1", ...change });
    return verifyChangelogs({ cwd, env: GIT_ENV, base: "HEAD~1", ...options });
  };
  const edited = (from, to) => ({ "a/CHANGELOG.md": CHANGELOG.replace(from, to) });

  const notes = {
    "a line under Unreleased": edited("[Unreleased]\n", "[Unreleased]\n- Sums.\n"),
    "a new version's entry": {
      ...edited("[Unreleased]\n", "[1.1.0] - 2020-03-01\n- More.\n"),
      ...npm("a", { version: "1.1.0" }),
    },
    "a changeset": { ".changeset/x.md": '---\r\n"a": patch\r\n---\r\n\r\nText.\r\n' },
    "a Rush change file": { "common/changes/a/x.json": { changes: [{ packageName: "a" }] } },
    "a towncrier fragment": { "a/newsfragments/12.bugfix.rst": "Text." },
  };
  for (const [name, change] of Object.entries(notes))
    it(`take ${name} for a note`, async () =>
      assert.deepEqual(rules(await check({}, change, { requireChange: true })), []));

  const others = {
    "a blank line": edited("[Unreleased]\n", "[Unreleased]\n\n\n"),
    "an empty section": edited("[Unreleased]\n", "[Unreleased]\n### Added\n"),
    "a line under an old release": edited("- Sums.", "- Sums.\n- More."),
    "a change to the introduction": edited("Intro.", "Introduction."),
    "another package's changeset": { ".changeset/x.md": '---\n"b": patch\n---\n\nText.\n' },
    "a changeset without words": { ".changeset/x.md": '---\n"a": patch\n---\n' },
    "another package's fragment": { "b/newsfragments/12.bugfix.rst": "Text." },
    "the readme of a folder of fragments": { "a/newsfragments/README.rst": "Text." },
  };
  for (const [name, change] of Object.entries(others))
    it(`do not take ${name} for a note`, async () =>
      assert.deepEqual(rules(await check({}, change, { requireChange: true })), ["unchanged"]));

  const bumped = npm("a", { version: "2.0.0" });
  const known = (subject) => ({ known_issues: [{ path: "a/CHANGELOG.md", rule: "changelog-entry-missing", subject }] });
  const withSettings = [
    ["a known issue for the version", known("a 2.0.0"), {}, "known"],
    ["a known issue for another version", known("a 1.5.0"), {}, "error"],
    ["a known issue, at a release", known("a 2.0.0"), { forRelease: true }, "error"],
    ["a known issue for the whole file", { known_content_issues: ["a/CHANGELOG.md"] }, {}, "known"],
    ["an omission", { omitted_paths: ["a/*"] }, {}, undefined],
    ["the exclusion list", { package_indexing_exclusion_list: ["a"] }, {}, undefined],
  ];
  for (const [name, settings, options, severity] of withSettings)
    it(`go by ${name}`, async () => {
      const report = await check({ ".docsettings.yml": settings }, bumped, options);
      assert.deepEqual(brief(report), severity ? [`${severity} changelog-entry-missing a/CHANGELOG.md`] : []);
    });

  it("go by the shared changelog", async () => {
    const start = { ...npm("c"), "docs/NEWS.md": "## 0.1.0", ".docsettings.yml": { shared_changelog: "docs/NEWS.md" } };
    assert.deepEqual(brief(await check(start, { "c/index.js": "1" })), ["error changelog-entry-missing docs/NEWS.md"]);
  });

  it("skip a package that is known to have none", async () => {
    const start = { ...npm("c"), ".docsettings.yml": { known_issues: [{ path: "c", rule: "changelog-missing" }] } };
    assert.equal(
      (await check(start, { "c/index.js": "1" })).scope,
      "Checked 1 package, and skipped c (known to have no changelog).",
    );
  });

  it("leave a check of one file alone when the whole file is a known issue", () => {
    const cwd = folderWith({ ...START, ...bumped, ".docsettings.yml": { known_content_issues: ["a/CHANGELOG.md"] } });
    assert.deepEqual(brief(verifyChangelog({ cwd, changelogPath: "a/CHANGELOG.md" })), [
      "error changelog-entry-missing a/CHANGELOG.md",
    ]);
  });

  const noteRules = async (start, change) => rules(await check(start, change, { requireChange: true }));

  it("take a Beachball change file for a note", async () => {
    assert.deepEqual(await noteRules({}, { "change/a-1.json": { packageName: "a" } }), []);
  });

  it("take a line under today's release for a note", async () => {
    const today = CHANGELOG.replace("2020-02-01", new Date().toISOString().slice(0, 10));
    assert.deepEqual(await noteRules({ "a/CHANGELOG.md": today }, { "a/CHANGELOG.md": `${today}- More.\n` }), []);
  });

  it("take the naming of a release for a note", async () => {
    const waiting = edited("[Unreleased]\n", "[Unreleased]\n- More.\n");
    const named = { ...edited("[Unreleased]\n", "[1.1.0] - 2020-03-01\n- More.\n"), ...npm("a", { version: "1.1.0" }) };
    assert.deepEqual(await noteRules(waiting, named), []);
  });

  it("do not take a line without words for a note", async () => {
    assert.deepEqual(await noteRules({}, edited("[Unreleased]\n", "[Unreleased]\n- ...\n")), ["unchanged"]);
  });

  it("do not take a line that was there already for a note", async () => {
    const waiting = edited("[Unreleased]\n", "[Unreleased]\n- More.\n");
    assert.deepEqual(await noteRules(waiting, edited("[Unreleased]\n", "[Unreleased]\n\n-  More.\n")), ["unchanged"]);
  });

  describe("when one is shared", () => {
    const SHARED = { ...npm("c"), "CHANGELOG.md": CHANGELOG, ".docsettings.yml": { shared_changelog: "CHANGELOG.md" } };
    const withFragment = (path) =>
      noteRules(SHARED, { "a/newsfragments/1.fix.md": "A.", "c/index.js": "1", [path]: "C." });

    it("take a fragment beside it", async () => assert.deepEqual(await withFragment("newsfragments/1.fix.md"), []));
    it("take a fragment in the package", async () =>
      assert.deepEqual(await withFragment("c/newsfragments/1.fix.md"), []));
    it("do not take a fragment in another package", async () =>
      assert.deepEqual(await withFragment("b/newsfragments/1.fix.md"), ["unchanged"]));
  });
});

describe("a changelog in plain text", () => {
  const entries = (text, path = "NEWS") =>
    Changelog.parse(text, path).versions.map(
      ({ version, line, isBlank }) => `${line} ${version}${isBlank ? " blank" : ""}`,
    );

  it("has an entry for each line that starts with a version", () => {
    assert.deepEqual(entries("Version 2.0.0\n\nVersion 1.0.0\n  3.0.0 is needed\nwords"), ["1 2.0.0 blank", "3 1.0.0"]);
  });

  it("goes by its Markdown headings if it has them", () => {
    assert.deepEqual(entries("## 2.0.0\n1.0.0 is dropped", "docs/CHANGES.txt"), ["1 2.0.0"]);
  });
});

describe("a fragment of a changelog", () => {
  const fragments = [
    "newsfragments/a",
    "p/changelog.d/a.md",
    "releasenotes/notes/a.yaml",
    ".changes/unreleased/a.yaml",
    "news/12.bugfix.rst",
    "p/changes/+a-b.doc.10.md",
    "changelog/1.fix.txt",
  ];
  for (const path of fragments) it(`is ${path}`, () => assert.equal(isFragment(path), true));

  const others = [
    "news/launch.md",
    "news/1.fix.md.bak",
    "oldnews/1.fix.md",
    "mynewsfragments/a",
    "newsfragments/old/a",
    "newsfragments/.gitkeep",
    "changelog.d/_template.md",
  ];
  for (const path of others) it(`is not ${path}`, () => assert.equal(isFragment(path), false));

  it("is any file in the folder that the settings of its tool name", () =>
    assert.equal(isFragment("notes/a", "notes"), true));
});
