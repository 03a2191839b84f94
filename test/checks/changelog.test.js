import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { isImpossibleDate, isIsoDate, parseDate } from "../../shared/checks/changelog/dates.ts";
import { Changelog, changelogCommand, verifyChangelog, verifyChangelogs } from "../../shared/checks/changelog/index.ts";
import { effectiveInputs, runCommand } from "../support/command-outcome.js";
import { folderWith } from "../support/folders.js";
import { commit, GIT_ENV, repositoryWith } from "../support/git.js";

const NOTES = "\n### Bugs Fixed\n- x\n";
const RELEASE = { forRelease: true };
const verifyText = (text, { changelogPath = "CHANGELOG.md", ...options } = {}) =>
  verifyChangelog({ cwd: folderWith({ [changelogPath]: text }), changelogPath, version: "1.0.0", ...options });
const rulesBroken = (text, options) =>
  verifyText(text, options).findings.map(({ rule, line }) => `${rule.replace("changelog-", "")}:${line}`);

describe("a changelog in Azure's style", () => {
  const cases = [
    ["any status before a release", "# H\n## 1.0.0 (Preview 1)", {}, []],
    ["a heading without a status", "# H\n## 1.0.0\n- x", {}, ["entry-missing:2"]],
    ["a ready release", `# H\n## 1.0.0 (2024-03-05)${NOTES}## 0.9.0 (2024-03-05)`, RELEASE, []],
    ["an unreleased one", `# H\n## 1.0.0 (Unreleased)${NOTES}`, RELEASE, ["date:2"]],
    ["a date in another format", `# H\n## 1.0.0 (March 2024)${NOTES}`, {}, ["date:2"]],
    ["an impossible date", `# H\n## 1.0.0 (2023-02-29)${NOTES}`, RELEASE, ["date:2"]],
    ["an impossible date as a release", "# H\n## 1.0.0 (2023-02-29)\n- x", {}, ["date:2", "section-missing:2"]],
    ["an unreleased entry below", `# H\n## 1.0.0 (2024-03-05)${NOTES}## 0.9.0 (Unreleased)`, {}, ["date-order:2"]],
    ["a later entry above", `# H\n## 2.0.0 (2024-03-06)\n## 1.0.0 (2024-03-05)${NOTES}`, {}, ["date-order:3"]],
    ["a blank entry", "# H\n## 1.0.0 (2024-03-05)\n \n", {}, ["entry-empty:2", "section-missing:2"]],
    ["a blank section", `# H\n## 1.0.0 (2024-03-05)${NOTES}### Other\n\n### More\n#### deep`, {}, ["section-empty:5"]],
    ["sections two levels below the first line", "## H\n### 1.0.0 (2024-03-05)\n#### bugs fixed\n- x", {}, []],
    ["sections at level 3 when the first line is no heading", `a ## b\n## 1.0.0 (2024-03-05)${NOTES}`, {}, []],
    ["spaces around headings", "# H\n##  1.0.0  (2024-03-05)\n  ###  Other Changes \n- x", RELEASE, []],
    ["no section carried over", `# H\n## 0.9.0 (x)${NOTES}## 1.0.0 (2024-03-05)\n- x`, {}, ["section-missing:5"]],
    ["two entries for one version", "# H\n## 1.0.0 (a)\n## 1.0.0 (b)", {}, ["entry-repeated:3"]],
    ["a status that is no date, in the order", `# H\n## 1.0.0 (2024-03-05)${NOTES}## 0.9.0 (Preview)`, RELEASE, []],
    ["a status that only mentions Unreleased", `# H\n## 1.0.0 (2024-03-05)${NOTES}## 0.9.0 (was unreleased)`, {}, []],
    ["dates as dates", `# H\n## 1.0.0 (2024-10-05)${NOTES}## 0.9.0 (2024-9-05)`, RELEASE, []],
    ["a four-part version", "# H\n## 1.0.0.4 (Unreleased)", { version: "1.0.0.4" }, []],
    ["a version that is given as a tag", "# H\n## 1.0.0 (Unreleased)", { version: "v1.0.0" }, []],
    ["a development release", "# H\n## 1.0.0.dev1 (Unreleased)", { version: "1.0.0.dev1" }, []],
    ["a snapshot without an entry", "# H\n## 1.0.0 (Unreleased)", { version: "1.0.0.dev1" }, ["entry-missing:1"]],
    ["a post-release", "## 1.0.0B2.post1 (x)", { version: "1.0.0b2.post1" }, []],
    ["a title of 300 characters", `${"## 1.0.0 (".padEnd(299, "x")})`, {}, []],
    ["a title of 301 characters", `${"## 1.0.0 (".padEnd(300, "x")})`, {}, ["entry-missing:1"]],
    ["reStructuredText", "1.0.0 (Unreleased)\n==================\n", { changelogPath: "HISTORY.rst" }, []],
  ];
  for (const [name, text, options, expected] of cases)
    it(`judges ${name}`, () => assert.deepEqual(rulesBroken(text, { style: "azure", ...options }), expected));
});

describe("a release in another style", () => {
  const notes = "\n### Fixed\n- x\n";
  const cases = {
    "Keep a Changelog": [`# Log\n## [Unreleased]\n## [1.0.0] - 2024-03-05${notes}\n[1.0.0]: https://x.example`, []],
    "a yanked release": [`## [1.0.0] - 2024-03-05 [YANKED]${notes}`, []],
    "a date before the next dated release below": [
      `## [1.0.0] - 2024-03-05${notes}## [0.9.1]\n## [0.9.0] - 2024-04-01${notes}`,
      ["date-order:1"],
    ],
    "a later date further below": [
      `## [1.0.0] - 2024-03-05${notes}## [0.9.0] - 2024-03-05\n## [0.8.0] - 2025-01-01`,
      [],
    ],
    "an empty section": [
      `## [1.0.0] - 2024-03-05\n### Added${notes}### Removed\n`,
      ["section-empty:2", "section-empty:5"],
    ],
    "a section with only a subsection": ["## [1.0.0] - 2024-03-05\n### Added\n#### API\n- x", []],
    "no date": [`## [1.0.0]${notes}`, ["date:1"]],
    changesets: ["# pkg\n## 1.0.0\n### Patch Changes\n- abc: x", []],
    "release-please": ["## [1.0.0](https://x.example/compare) (2024-03-05)\n### Features\n* x", []],
    "semantic-release": ["# [1.0.0](https://x.example) (2024-03-05)\n### Bug Fixes\n* x", []],
    "a v": ["## v1.0.0\n- x", []],
    "plain dates out of order, and an empty section": ["## v1.0.0 (2024-01-01)\n- x\n### A\n## v0.9 (2025-01-01)", []],
    "a plain status of Unreleased": ["## v1.0.0 (unreleased)\n- x", ["date:1"]],
    "a date that does not exist": ["## v1.0.0 (2024-02-30)\n- x", ["date:1"]],
    "no notes": ["## 1.0.0\n## 0.9.0\n- x", ["entry-empty:1"]],
    "no notes above a heading of its level": ["## 1.0.0\n## Thanks\n- x", ["entry-empty:1"]],
    "no notes above a patch release": ["# 1.0.0\n## 0.9.1\n- x", ["entry-empty:1"]],
    "notes in a section that names a version": ["## 1.0.0\n### Upgrade to 1.0.0\n- x", []],
    "an entry in a code block": ["```\n## 1.0.0\n```\n- x", ["entry-missing:1"]],
    "a mistyped entry in Azure's style": [`# Release History\n## 1.0.0${NOTES}`, ["entry-missing:2"]],
  };
  for (const [name, [text, expected]] of Object.entries(cases))
    it(`judges ${name}`, () => assert.deepEqual(rulesBroken(text, RELEASE), expected));
});

describe("reading a changelog", () => {
  const styles = {
    azure: ["# release history", "## 1.0.0 (Unreleased)", "## 1.0.0\n### Features Added", "1.0.0\n---\n### Bugs Fixed"],
    "keep-a-changelog": ["# Log\n## [unreleased]", "## [v1.0.0]", "## 1.0.0 - 2024-03-05"],
    plain: [
      "",
      "# Log\n## Release History",
      "# Our Release History",
      "# Release History of a",
      "## Bugs Fixed",
      "## v1.0.0\n### Bugs Fixed",
      "## 1.0.0\n### Bugs Fixed today\n### Some Other Changes",
      "## [1.0.0](https://x.example)",
    ],
  };
  for (const [style, texts] of Object.entries(styles))
    for (const text of texts)
      it(`takes ${JSON.stringify(text)} for ${style}`, () => assert.equal(Changelog.parse(text, "C.md").style, style));

  const titles = {
    "My package 1.0.0: 2024-03-05": ["1.0.0|2024-03-05"],
    "Three whole words 1.0.0": [],
    "@scope/a@1.0.0-rc.1 \u2014 soon-ish": ["1.0.0-rc.1|soon-ish"],
    "1!2.0 - beta ( today )": ["1!2.0|today"],
  };
  for (const [title, expected] of Object.entries(titles))
    it(`reads the title ${title}`, () => {
      const { versions } = Changelog.parse(`## ${title}`, "C.md");
      assert.deepEqual(
        versions.map(({ version, status }) => `${version}|${status}`),
        expected,
      );
    });

  it("reads prefixed titles of one level as versions", () =>
    assert.equal(Changelog.parse("## Version 2.0\n## Version 1.0", "C.md").versions.length, 2));
});

describe("a snapshot", () => {
  const snapshot = { version: "1.1.0-SNAPSHOT" };
  const lineFor = (text, version) => Changelog.parse(text, "C.md").findNotes(version)?.line;

  it("may wait for its entry", () => assert.deepEqual(rulesBroken("## 1.0.0\n- x", snapshot), []));
  it("needs an entry for a release", () =>
    assert.deepEqual(rulesBroken("## 1.0.0\n- x", { ...snapshot, ...RELEASE }), ["entry-missing:1"]));
  it("prefers its own entry", () => assert.equal(lineFor("## 1.1.0\n## 1.1.0.dev12", "1.1.0.dev12"), 2));
  it("takes its release's entry next", () => assert.equal(lineFor("## Unreleased\n## 1.1.0", "1.1.0.dev12"), 2));
  it("takes the unreleased notes last", () => assert.equal(lineFor("# Not unreleased\n## Unreleased", "1.1.0-dev"), 2));
  it("cannot be released from the unreleased notes", () =>
    assert.deepEqual(rulesBroken("## Unreleased\n- x", { ...snapshot, ...RELEASE }), ["date:1"]));
  it("must end in its suffix", () => assert.equal(lineFor("## Unreleased", "1.1.0-develop"), undefined));
});

describe("a status", () => {
  const dates = {
    "2024-03-05": [
      "2024-3-5",
      "03/05/2024",
      "05.03.2024",
      "5 March 2024",
      "Mar. 5th, 2024",
      " Tuesday, March 5 2024",
      "Tue Mar 5 2024 9:30 PM",
      "2024-03-05T10:00:00Z",
      "3/5/24",
    ],
    "2024-03-25": ["25/03/2024", "03.25.2024", "Mon, 25 Mar 2024"],
    "2024-03-31": ["31.3.24"],
    "2032-03-05": ["32-03-05"],
    "2024-03-01": ["2024-03", "March 2024", "Mar 24", "3/2024"],
    "1000-03-01": ["3/1000"],
  };
  for (const [date, statuses] of Object.entries(dates))
    for (const status of statuses) it(`${status} is ${date}`, () => assert.equal(parseDate(status), Date.parse(date)));

  it("may name any month", () => {
    const names = "January February March April May June July August September October November December".split(" ");
    for (const [month, name] of names.entries()) assert.equal(parseDate(`${name} 2, 2024`), Date.UTC(2024, month, 2));
  });

  for (const status of [
    "",
    "Preview 1",
    "2024",
    "3.999",
    "Ma 2024",
    "1.2.3.2024",
    "v2024-03-05",
    "2024-03-05b",
    "13.13.999",
  ])
    it(`"${status}" is neither a date nor a mistyped one`, () => {
      assert.equal(parseDate(status), undefined);
      assert.equal(isImpossibleDate(status), false);
    });

  for (const status of ["2023-02-29", "2024-13-01", "13.13.1000", "2024-01-367"])
    it(`${status} is an impossible date`, () => assert.equal(isImpossibleDate(status), true));

  for (const status of ["12024-03-05", "2024-03-050", "2024-3-05", "2023-02-29"])
    it(`${status} is not an ISO date`, () => assert.equal(isIsoDate(status), false));
});

describe("a changelog's messages", () => {
  const MISSING = "There is no entry for version 1.0.0.";
  const REAL_DATE = "A release needs a real date, written yyyy-MM-dd.";
  const cases = [
    ["# Release History", `${MISSING} Add a heading such as "## 1.0.0 (Unreleased)".`],
    ["## [Unreleased]", `${MISSING} Add a heading such as "## [1.0.0] - yyyy-MM-dd".`],
    ["", `${MISSING} Add a heading such as "## 1.0.0".`],
    ["", `${MISSING} Add a heading such as "1.0.0".`, { changelogPath: "HISTORY.RST" }],
    [
      "## New in release (v1.0.0)",
      `${MISSING} The file is read in the style plain, so this heading must be like "## 1.0.0".`,
    ],
    [
      "## latest (Unreleased)",
      "There is no entry for version latest. This check reads only SemVer, PEP 440 and four-part versions.",
      { version: "latest" },
    ],
    ["## 1.0.0\n- x\n## 1.0.0", "There is already an entry for 1.0.0, on line 1. Merge the two."],
    ["## 1.0.0 (2023-02-29)\n- x", 'The status of 1.0.0 is "2023-02-29", and there is no such date.'],
    ["## [1.0.0]\n- x", `1.0.0 has no date. ${REAL_DATE}`],
    ["## [1.0.0] - soon\n- x", `The status of 1.0.0 is "soon". ${REAL_DATE}`],
    [
      "## [1.0.0] - 2024-03-05\n- x\n## [0.9] - 2024-03-06",
      'The release must be the latest entry, but 0.9 on line 3 has the status "2024-03-06".',
    ],
    ["## 1.0.0", "The entry for 1.0.0 has no notes. A release needs them."],
    ["## [1.0.0] - 2024-03-05\n- x\n### Added", 'The section "Added" is empty. Fill it in or remove it.'],
    [
      `## 1.0.0 (2024-01-01)${NOTES}`,
      'The entry for 1.0.0 needs at least one of the sections "Features Added", "Breaking Changes", "Bugs Fixed" or "Other Changes", as a level 4 heading.',
    ],
  ];
  for (const [text, message, options] of cases)
    it(`say: ${message}`, () =>
      assert.equal(verifyText(text, { ...RELEASE, ...options }).findings[0].message, message));

  it("say when the release rules applied", () =>
    assert.equal(verifyText("## 1.0.0 (2024-03-05)").scope, "Checked version 1.0.0 in CHANGELOG.md, for release."));

  it("say where a missing changelog was looked for", () => {
    assert.deepEqual(verifyChangelog({ cwd: folderWith(), changelogPath: "none.md" }), {
      title: "Changelog",
      scope: "Looked for none.md.",
      findings: [
        { rule: "changelog-missing", severity: "error", path: "none.md", message: "There is no changelog here." },
      ],
    });
  });

  it("say what to name when nothing is", () =>
    assert.throws(() => verifyChangelog({}), {
      name: "InputError",
      message:
        "There is nothing to check. Name a changelog file, or give packageName (--package-name) or base (--base).",
    }));
});

/** An empty .git folder keeps the search for inherited settings inside the test's folder. */
const checkoutWith = (files) => folderWith({ ".git/HEAD": "", ...files });
const npm = (folder, version, rest) => ({
  [join(folder, "package.json")]: { name: folder || "root", version, ...rest },
});
const PROJECT = "<Project><PropertyGroup><Version>2.0.0</Version></PropertyGroup></Project>";

describe("the version of a changelog", () => {
  const verify = (files) =>
    verifyChangelog({ cwd: checkoutWith({ "CHANGELOG.md": "", ...files }), changelogPath: "CHANGELOG.md" });
  const found = {
    "the package beside it": { ...npm("", "2.0.0"), ...npm("a", "1.0.0") },
    "a .NET project one folder down": { "src/A.csproj": PROJECT, ...npm("a", "1.0.0") },
    "the published packages below it that have no changelog": {
      ...npm("a", "2.0.0"),
      ...npm("b", "2.0.0"),
      ...npm("private", "1.0.0", { private: true }),
      ...npm("own", "3.0.0"),
      "own/CHANGELOG.md": "",
    },
  };
  for (const [name, files] of Object.entries(found))
    it(`is that of ${name}`, () => assert.equal(verify(files).scope, "Checked version 2.0.0 in CHANGELOG.md."));

  const FIX = "Give it with version (--package-version).";
  it("is unknown without a package", () =>
    assert.throws(() => verify({}), {
      message: `CHANGELOG.md: The version is not known: no package beside the changelog states one. ${FIX}`,
    }));

  it("is unknown when the packages differ", () =>
    assert.throws(() => verify({ ...npm("a", "1.0"), ...npm("b", "2.0") }), {
      message: `CHANGELOG.md: The version is not known: the packages that the changelog serves have 1.0 and 2.0. ${FIX}`,
    }));

  it("is unknown when the manifest beside it is broken", () =>
    assert.throws(() => verify({ "package.json": "{", ...npm("a", "1.0") }), {
      message: /^package\.json:1:\d+: .* So the version is not known\. Give it/,
    }));
});

describe("a package's changelog", () => {
  let cwd;
  before(() => {
    cwd = checkoutWith({
      "sdk/s/core/package.json": { name: "@azure/core", version: "3.0.0" },
      "sdk/s/core/CHANGELOG.md": "",
      "sdk/a/package.json": { name: "@s/x" },
      "sdk/b/package.json": { name: "s-x" },
      "packages/c/package.json": { name: "outer" },
      "sdk/copy/package.json": { name: "twice", version: "1.0.0" },
      "sdk/real/package.json": { name: "twice", version: "1.0.0" },
      "sdk/real/CHANGELOG.md": "",
      "sdk/py/setup.py": 'setup(name="py", version="1.0")',
      "sdk/py/HISTORY.rst": "",
      "sdk/py2/setup.py": 'setup(name="py2", version="1.0")',
      "sdk/py2/HISTORY.md": "",
      "sdk/net/N/N.csproj": PROJECT,
      "sdk/net/CHANGELOG.md": "",
    });
  });
  const cases = [
    ["its artifact name in a service directory", "azure-core", "sdk/s/core/CHANGELOG.md", "s"],
    ["its exact name", "@s/x", "sdk/a/CHANGELOG.md"],
    ["its exact name before another's artifact name", "s-x", "sdk/b/CHANGELOG.md"],
    ["its name outside sdk/", "outer", "packages/c/CHANGELOG.md"],
    ["its name in any folder given", "outer", "packages/c/CHANGELOG.md", "packages"],
    ["its path below sdk/", "s/core", "sdk/s/core/CHANGELOG.md"],
    ["its path, whatever the service directory", "packages/c", "packages/c/CHANGELOG.md", "nowhere"],
    ["a name that a copy without a changelog shares", "twice", "sdk/real/CHANGELOG.md"],
    ["Python's HISTORY.rst", "py", "sdk/py/HISTORY.rst"],
    ["Python's HISTORY.md", "py2", "sdk/py2/HISTORY.md"],
    ["the folder above a .NET project", "N", "sdk/net/CHANGELOG.md"],
  ];
  for (const [name, packageName, path, serviceDirectory] of cases)
    it(`is found by ${name}`, () =>
      assert.equal(verifyChangelog({ cwd, packageName, serviceDirectory }).findings[0].path, path));

  const refusals = [
    [{ packageName: "outter" }, 'No package is named "outter" in sdk or .. Did you mean "outer"?'],
    [{ packageName: "sdk/s", serviceDirectory: "nowhere" }, 'No package is named "sdk/s" in ..'],
    [
      { packageName: "packages", serviceDirectory: "nowhere" },
      'The service directory "nowhere" is not a folder, below sdk/ or the working folder.',
    ],
  ];
  for (const [options, message] of refusals)
    it(`is refused with: ${message}`, () => assert.throws(() => verifyChangelog({ cwd, ...options }), { message }));

  const layouts = {
    "sdk/data/cosmos": { "go.mod": "module x/sdk/data/cosmos", "version.go": 'const serviceLibVersion = "v2.1.0"' },
    "sdk/a/blob": { "go.mod": "module x/blob", "internal/exported/version.go": 'const ModuleVersion = "v2.1.0"' },
    "sdk/a/maven": {
      "pom.xml":
        "<project><artifactId>m</artifactId><version>${revision}</version><properties><revision>2.1.0</revision></properties></project>",
    },
    "sdk/a/net": {
      "N.csproj": '<Project Sdk="Microsoft.NET.Sdk"/>',
      "../Directory.Build.props":
        "<Project><PropertyGroup><VersionPrefix>2.1.0</VersionPrefix></PropertyGroup></Project>",
    },
  };
  for (const [folder, files] of Object.entries(layouts))
    it(`is found, with its version, by the path ${folder} and by its folder's name`, () => {
      const own = Object.entries({ ...files, "CHANGELOG.md": "" }).map(([name, text]) => [`${folder}/${name}`, text]);
      const root = checkoutWith(Object.fromEntries(own));
      for (const packageName of [folder, folder.split("/").at(-1)])
        assert.equal(
          verifyChangelog({ cwd: root, packageName }).scope,
          `Checked version 2.1.0 in ${folder}/CHANGELOG.md.`,
        );
    });
});

const member = (name, heading = "1.0.0") => ({
  ...npm(name, "1.0.0"),
  [`${name}/CHANGELOG.md`]: `## ${heading}\n- x\n`,
});
const brief = ({ findings }) => findings.map(({ severity, rule, path }) => `${severity} ${rule} ${path}`);

describe("the changelogs of a pull request, from git", () => {
  const NOT_SOURCE = ["test/a", "x/tests/a", "sample/a", "example/a", "bench/a", "doc/a", "a.spec.ts", "a_test.go"];
  let cwd;
  let report;
  const findingsFor = (folder) => report.findings.filter(({ path }) => path.startsWith(`${folder}/`));
  const rulesFor = (folder) => findingsFor(folder).map(({ severity, rule }) => `${severity} ${rule}`);
  before(async () => {
    cwd = repositoryWith({
      ...member("tests/forgot"),
      ...member("noted"),
      ...member("stale", "0.9.0"),
      ...member("unchanged", "0.9.0"),
      ...member("ignored", "0.9.0"),
      ...member("tested"),
      ...npm("none", "1.0.0"),
      ...npm("private", "1.0.0", { private: true }),
      ...member("kept", "0.9.0"),
      ...npm("kept", "1.0.0", { private: true }),
      ...npm("w", undefined, { private: true, workspaces: ["m"] }),
      ...npm("w/m", "1.0.0"),
      "w/CHANGELOG.md": "## 0.9.0",
      "broken/package.json": "{",
    });
    const changed = [
      ...["a.js", "a.test.d/x", "contest/c.js", "d.js"].map((name) => `tests/forgot/${name}`),
      ...NOT_SOURCE.map((name) => `tested/${name}`),
      ...["noted", "ignored", "none", "private"].map((folder) => `${folder}/a.js`),
      ...["stale", "kept", "w/m"].map((folder) => `${folder}/README.md`),
    ];
    commit(cwd, { ...Object.fromEntries(changed.map((path) => [path, ""])), "noted/CHANGELOG.md": "## 1.0.0\n- y" });
    report = await verifyChangelogs({ cwd, base: "HEAD~1", requireChange: true, ignorePackages: ["ignored"] });
  });

  const cases = [
    ["fail a package without an entry", "stale", ["error changelog-entry-missing"]],
    ["fail a package without a changelog", "none", ["error changelog-missing"]],
    ["include a private package's own", "kept", ["error changelog-entry-missing"]],
    ["include a workspace's, for its members", "w", ["error changelog-entry-missing"]],
    ["leave out an unchanged package", "unchanged", []],
    ["leave out an ignored package", "ignored", []],
    ["pass a change of source with a note", "noted", []],
    ["need no note for tests, samples or docs", "tested", []],
    ["warn of a manifest that cannot be read", "broken", ["warning manifest-unreadable"]],
  ];
  for (const [name, folder, rules] of cases) it(name, () => assert.deepEqual(rulesFor(folder), rules));

  it("fail a change of source without a note, naming three files", () => {
    assert.deepEqual(findingsFor("tests"), [
      {
        rule: "changelog-unchanged",
        severity: "error",
        path: "tests/forgot/CHANGELOG.md",
        line: 1,
        column: 1,
        message:
          'The source of "tests/forgot" changed (tests/forgot/a.js, tests/forgot/a.test.d/x, tests/forgot/contest/c.js and 1 more), and its changelog did not. Add a note.',
      },
    ]);
  });

  it("say what was checked and skipped", () =>
    assert.equal(
      `${report.title}: ${report.scope}`,
      "Changelogs: Checked 7 packages, and skipped private (not published).",
    ));

  it("need no note unless one is required", async () => {
    const { printed } = await runCommand(changelogCommand, { base: "HEAD~1" }, { cwd });
    assert.match(printed, /Checked 8 packages/);
    assert.doesNotMatch(printed, /changelog-unchanged/);
  });

  it("can require a note of the packages that properties name", async () => {
    const packagePropertiesFolder = folderWith({
      "a.json": { Name: "a", Version: "1.0.0", ChangeLogPath: "tests/forgot/CHANGELOG.md" },
      "b.json": { Name: "b", Version: "1.0.0", ChangeLogPath: "tested/CHANGELOG.md", DirectoryPath: "." },
      "c.json": { Name: "c", Version: "0.9.0", DirectoryPath: "unchanged" },
    });
    const options = { packagePropertiesFolder, base: "HEAD~1", requireChange: true, env: GIT_ENV };
    assert.deepEqual(brief(await verifyChangelogs({ cwd: join(cwd, "noted"), ...options })), [
      "error changelog-unchanged tested/CHANGELOG.md",
      "error changelog-unchanged tests/forgot/CHANGELOG.md",
      "warning manifest-unreadable broken/package.json",
    ]);
  });
});

describe("the changelogs of a pull request, from package properties", () => {
  const verify = (properties, cwd = folderWith({ ...member("a", "0.9.0"), "info/a.json": properties })) =>
    verifyChangelogs({ cwd, packagePropertiesFolder: "info" });
  const A = { Name: "a", Version: "1.0.0", ChangeLogPath: "a/CHANGELOG.md" };

  it("are found by ChangeLogPath", async () =>
    assert.deepEqual(brief(await verify(A)), ["error changelog-entry-missing a/CHANGELOG.md"]));

  it("are found by DirectoryPath", async () =>
    assert.deepEqual(brief(await verify({ Version: "1.0.0", DirectoryPath: "a" })), [
      "error changelog-entry-missing a/CHANGELOG.md",
    ]));

  it("need one of the two", () =>
    assert.rejects(
      verify({ Name: "a" }),
      /a\.json:1:1: The package has neither "ChangeLogPath" nor "DirectoryPath"\./,
    ));

  it("are not checked without a version", async () => {
    const message = 'No file states the version of "a", so its entry is not checked.';
    assert.deepEqual((await verify({ ...A, Version: "" })).findings, [
      { rule: "version-unknown", severity: "warning", path: "a/CHANGELOG.md", line: 1, column: 1, message },
    ]);
  });

  const skips = [
    [{ ...A, ArtifactDetails: { SkipVerifyChangelog: "True" } }, "a (skipVerifyChangeLog)"],
    [{ ArtifactName: "artifact", ArtifactDetails: null }, "artifact (in no ci.yml)"],
    [{ ArtifactDetails: null }, "info/a.json (in no ci.yml)"],
  ];
  for (const [properties, skipped] of skips)
    it(`skip ${skipped}`, async () => {
      const { scope, findings } = await verify(properties);
      assert.equal(scope, `Checked 0 packages, and skipped ${skipped}.`);
      assert.deepEqual(findings, []);
    });

  it("are not skipped when the flag is false", async () =>
    assert.equal(
      (await verify({ ...A, ArtifactDetails: { skipVerifyChangeLog: false } })).scope,
      "Checked 1 package.",
    ));

  it("fail when one is over 16 MiB", async () => {
    const cwd = folderWith({ ...member("a"), "info/a.json": A });
    truncateSync(join(cwd, "a/CHANGELOG.md"), 16 * 2 ** 20 + 1);
    assert.deepEqual(brief(await verify(A, cwd)), ["error file-unreadable a/CHANGELOG.md"]);
  });

  it("give a warning when there are none", async () => {
    const message = "Nothing was checked: info holds no package properties.";
    assert.deepEqual((await verify(A, folderWith({ "info/.keep": "" }))).findings, [
      { rule: "nothing-checked", severity: "warning", path: ".", message },
    ]);
  });
});

describe("the changelog command", () => {
  it("has its defaults", () =>
    assert.deepEqual(effectiveInputs(changelogCommand), { style: "auto", format: "text", publishTestResults: true }));

  const run = (inputs) => runCommand(changelogCommand, inputs, { cwd: folderWith({ ...member("a"), "info/x": "" }) });

  it("checks one file", async () =>
    assert.equal(
      (await run({ changelogPath: "a/CHANGELOG.md" })).printed,
      "0 errors. Checked version 1.0.0 in a/CHANGELOG.md.\n",
    ));

  it("checks a pull request although the task fills in its default file", async () =>
    assert.match(
      (await run({ packagePropertiesFolder: "info", changelogPath: "CHANGELOG.md" })).printed,
      /0 packages/,
    ));

  const mixtures = [
    { base: "main", version: "1.0.0" },
    { requireChange: true, packageName: "a" },
    { packagePropertiesFolder: "info", changelogPath: "a/CHANGELOG.md" },
  ];
  for (const inputs of mixtures)
    it(`refuses ${Object.keys(inputs).join(" with ")}`, () =>
      assert.rejects(run(inputs), {
        message: "Name either one changelog, package or version, or a whole pull request.",
      }));
});
