import assert from "node:assert/strict";
import { verifyChangelog, verifyChangelogs } from "../../shared/index.ts";
import { folderWith } from "../support/folders.js";
import { commit, repositoryWith } from "../support/git.js";

const NOTES = "\n### Bugs Fixed\n- x\n";
const verify = (text, options) =>
  verifyChangelog({
    cwd: folderWith({ "CHANGELOG.md": text }),
    changelogPath: "CHANGELOG.md",
    version: "1.0.0",
    style: "azure",
    ...options,
  }).findings.map(({ rule, line }) => `${rule.replace("changelog-", "")}:${line}`);

describe("VerifyChangelog's rules", () => {
  const release = { forRelease: true };
  const cases = [
    ["any status before a release", "# H\n## 1.0.0 (Preview 1)", {}, []],
    ["a heading without a status", "# H\n## 1.0.0\n- x", {}, ["entry-missing:2"]],
    ["a ready release", `# H\n## 1.0.0 (2024-03-05)${NOTES}## 0.9.0 (2024-03-05)`, release, []],
    ["an unreleased one", `# H\n## 1.0.0 (Unreleased)${NOTES}`, release, ["date:2"]],
    ["an impossible date", `# H\n## 1.0.0 (2023-02-29)${NOTES}`, release, ["date:2"]],
    ["a later entry", `# H\n## 1.0.0 (2024-03-05)${NOTES}## 0.9.0 (Unreleased)`, {}, ["date-order:2"]],
    ["a blank entry", "# H\n## 1.0.0 (2024-03-05)\n \n", {}, ["entry-empty:2", "section-missing:2"]],
    [
      "a blank section",
      `# H\n## 1.0.0 (2024-03-05)${NOTES}### Other\n\n### More\n#### deeper`,
      {},
      ["section-empty:5"],
    ],
    ["sections two levels below the first line", "## H\n### 1.0.0 (2024-03-05)\n#### bugs fixed\n- x", {}, []],
    [
      "no section carried over",
      `# H\n## 0.9.0 (2024-01-01)${NOTES}## 1.0.0 (2024-03-05)\n- x`,
      {},
      ["section-missing:5"],
    ],
    [
      "two entries for one version",
      `# H\n## 1.0.0 (2024-03-05)${NOTES}## 1.0.0 (2024-03-05)${NOTES}`,
      {},
      ["entry-repeated:5"],
    ],
    ["a status that is no date, in the order", `# H\n## 1.0.0 (2024-03-05)${NOTES}## 0.9.0 (Preview)`, release, []],
    ["dates as dates", `# H\n## 1.0.0 (2024-10-05)${NOTES}## 0.9.0 (2024-9-05)`, release, []],
    ["a four-part version", "# H\n## 1.0.0.4 (Unreleased)", { version: "1.0.0.4" }, []],
    ["a development release", "# H\n## 1.0.0.dev1 (Unreleased)", { version: "1.0.0.dev1" }, []],
    ["a post-release", "## 1.0.0B2.post1 (x)", { version: "1.0.0b2.post1" }, []],
  ];
  for (const [name, text, options, expected] of cases)
    it(`judges ${name}`, () => assert.deepEqual(verify(text, options), expected));

  it("applies the release rules to a date in any format", () => {
    for (const date of [
      "2024-3-5",
      "03/05/2024",
      "25.03.2024",
      "March 5th, 2024",
      "Tue, 5 Mar 2024",
      "2024-03",
      "2024-03-05T10:00:00Z",
    ]) {
      assert.deepEqual(verify(`# H\n## 1.0.0 (${date})${NOTES}`), ["date:2"], date);
    }
  });

  it("finds the version beside the changelog, or the changelog by package name", () => {
    const cwd = folderWith({
      "A/src/A.csproj": "<Project><PropertyGroup><Version>2.0.0</Version></PropertyGroup></Project>",
      "A/CHANGELOG.md": "",
      "sdk/s/core/package.json": { name: "@azure/core", version: "3.0.0" },
      "sdk/s/core/CHANGELOG.md": "",
      "CHANGELOG.md": "",
    });
    assert.equal(
      verifyChangelog({ cwd, changelogPath: "A/CHANGELOG.md" }).scope,
      "Checked version 2.0.0 in A/CHANGELOG.md.",
    );
    assert.equal(
      verifyChangelog({ cwd, packageName: "azure-core", serviceDirectory: "s" }).scope,
      "Checked version 3.0.0 in sdk/s/core/CHANGELOG.md.",
    );
    assert.equal(verifyChangelog({ cwd, changelogPath: "none.md" }).findings[0].rule, "changelog-missing");
    assert.throws(() => verifyChangelog({ cwd, changelogPath: "CHANGELOG.md" }), /version is not known/);
  });
});

describe("VerifyChangelog's advice and search", () => {
  const advice = (text, version) =>
    verifyChangelog({ cwd: folderWith({ "C.md": text }), changelogPath: "C.md", version }).findings[0].message;

  it("names the real cause when the heading looks right", () => {
    assert.match(advice("## latest (Unreleased)", "latest"), /reads only SemVer, PEP 440/);
    assert.match(advice(`## 1.0.0 (2024-01-01)${NOTES}`, "1.0.0"), /as a level 4 heading/);
  });

  it("prefers the exact name, and looks beyond sdk/", () => {
    const names = { "sdk/a": "@s/x", "sdk/b": "s-x", "packages/c": "c" };
    const cwd = folderWith(
      Object.fromEntries(Object.entries(names).map(([at, name]) => [`${at}/package.json`, { name }])),
    );
    for (const [folder, packageName] of Object.entries(names))
      assert.equal(verifyChangelog({ cwd, packageName }).findings[0].path, `${folder}/CHANGELOG.md`);
  });
});

describe("changelog styles", () => {
  const notes = "\n### Fixed\n- x\n";
  const cases = {
    "Keep a Changelog": [
      `# Changelog\n## [Unreleased]\n## [1.0.0] - 2024-03-05${notes}\n[1.0.0]: https://x.example`,
      [],
    ],
    "a yanked release": [`## [1.0.0] - 2024-03-05 [YANKED]${notes}`, []],
    "a date before the release below": [
      `## [1.0.0] - 2024-03-05${notes}## [0.9.0] - 2024-04-01${notes}`,
      ["date-order:1"],
    ],
    "an empty section": [`## [1.0.0] - 2024-03-05${notes}### Added\n`, ["section-empty:4"]],
    "no date": [`## [1.0.0]${notes}`, ["date:1"]],
    changesets: ["# pkg\n## 1.0.0\n### Patch Changes\n- abc: x", []],
    "release-please": ["## [1.0.0](https://x.example/compare) (2024-03-05)\n### Features\n* x", []],
    "semantic-release": ["# [1.0.0](https://x.example) (2024-03-05)\n### Bug Fixes\n* x", []],
    "a v": ["## v1.0.0\n- x", []],
    "a date that does not exist": ["## v1.0.0 (2024-02-30)\n- x", ["date:1"]],
    "no notes": ["## 1.0.0\n## 0.9.0\n- x", ["entry-empty:1"]],
    "an entry in a code block": ["```\n## 1.0.0\n```\n- x", ["entry-missing:1"]],
    "a mistyped entry in Azure's style": [`# Release History\n## 1.0.0${NOTES}`, ["entry-missing:2"]],
  };
  for (const [name, [text, expected]] of Object.entries(cases))
    it(`judges ${name}`, () => assert.deepEqual(verify(text, { style: "auto", forRelease: true }), expected));

  it("lets a snapshot wait for its entry until the release", () => {
    const snapshot = { style: "auto", version: "1.1.0-SNAPSHOT" };
    assert.deepEqual(verify("## 1.0.0\n- x", snapshot), []);
    assert.deepEqual(verify("## 1.0.0\n- x", { ...snapshot, forRelease: true }), ["entry-missing:1"]);
  });
});

describe("a package's version and place", () => {
  const cases = {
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
  for (const [folder, files] of Object.entries(cases)) {
    it(`finds ${folder} by its path and by its folder`, () => {
      const own = Object.entries({ ...files, "CHANGELOG.md": "" }).map(([name, text]) => [`${folder}/${name}`, text]);
      const cwd = repositoryWith(Object.fromEntries(own));
      for (const packageName of [folder, folder.split("/").at(-1)])
        assert.equal(verifyChangelog({ cwd, packageName }).scope, `Checked version 2.1.0 in ${folder}/CHANGELOG.md.`);
    });
  }
});

describe("the changelogs of a pull request", () => {
  const brief = async (options) =>
    (await verifyChangelogs(options)).findings.map(({ rule, path }) => `${rule} ${path}`);
  const member = (name, heading) => ({
    [`${name}/package.json`]: { name, version: "1.0.0" },
    [`${name}/CHANGELOG.md`]: `## ${heading}\n- x\n`,
  });
  const files = { ...member("a", "1.0.0"), ...member("b", "0.9.0"), ...member("c", "0.9.0"), ...member("d", "1.0.0") };

  it("checks the packages that changed, and can require a note where source did", async () => {
    const cwd = repositoryWith(files);
    commit(cwd, { "a/index.js": "", "b/README.md": "", "d/test/x.js": "" });
    assert.deepEqual(await brief({ cwd, base: "HEAD~1" }), ["changelog-entry-missing b/CHANGELOG.md"]);
    assert.deepEqual(await brief({ cwd, base: "HEAD~1", requireChange: true, ignorePackages: ["b"] }), [
      "changelog-unchanged a/CHANGELOG.md",
    ]);
  });

  it("checks those of the package properties, but for the ones that ask to be skipped", async () => {
    const info = (Name, rest) => ({ Name, Version: "1.0.0", ChangeLogPath: `${Name}/CHANGELOG.md`, ...rest });
    const cwd = folderWith({
      ...files,
      "info/b.json": info("b"),
      "info/c.json": info("c", { ArtifactDetails: { skipVerifyChangeLog: true } }),
      "info/d.json": info("d", { Version: "" }),
      "empty/.keep": "",
    });
    assert.deepEqual(await brief({ cwd, packagePropertiesFolder: "info" }), [
      "changelog-entry-missing b/CHANGELOG.md",
      "version-unknown d/CHANGELOG.md",
    ]);
    assert.deepEqual(await brief({ cwd, packagePropertiesFolder: "empty" }), ["nothing-checked ."]);
  });
});
