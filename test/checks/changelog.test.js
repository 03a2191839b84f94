import assert from "node:assert/strict";
import { verifyChangelog } from "../../shared/index.ts";
import { folderWith } from "../support/folders.js";

const NOTES = "\n### Bugs Fixed\n- x\n";
const verify = (text, options) =>
  verifyChangelog({
    cwd: folderWith({ "CHANGELOG.md": text }),
    changelogPath: "CHANGELOG.md",
    version: "1.0.0",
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
    ["the later of two entries", `# H\n## 1.0.0 (2024-03-05)\n## 1.0.0 (2024-03-05)${NOTES}`, {}, []],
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
    assert.match(advice("## 1.0.0.dev1 (Unreleased)", "1.0.0.dev1"), /reads only versions such as/);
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
