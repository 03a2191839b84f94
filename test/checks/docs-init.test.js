import assert from "node:assert/strict";
import { checkDocs, docsInitCommand } from "../../shared/checks/readme/index.ts";
import { runCommand } from "../support/command-outcome.js";
import { brief, docsTree, npm } from "../support/docs-tree.js";
import { folderWith, read, writeFiles } from "../support/folders.js";
import { checkOutOnly, git, repositoryWith } from "../support/git.js";

async function init(cwd, inputs = {}) {
  const { result, printed } = await runCommand(docsInitCommand, inputs, { cwd });
  return { result, printed, settings: read(cwd, inputs.scanPaths ?? "", ".docsettings.yml") };
}
const settingsFor = async (files, inputs) => (await init(folderWith(files), inputs)).settings;
/** Packages p0, p1 and so on, each with this file if its text is given. */
const packagesWith = (file, texts) =>
  Object.fromEntries(
    texts.flatMap((text, i) => [
      ...Object.entries(npm(`p${i}`)),
      ...(text === undefined ? [] : [[`p${i}/${file}`, text]]),
    ]),
  );

describe("engsys docs init", () => {
  let cwd;
  let first;
  before(async () => {
    cwd = folderWith({
      ...packagesWith("README.md", ["## Use (C++)\n## Mine", "## Use (C++)"]),
      "p0/CHANGELOG.md": "## 1.0.0",
      "it's #1/go.mod": "module g",
      "it's #1/CHANGELOG.md": "",
      "docs/README.md": "",
    });
    first = await init(cwd);
  });

  it("succeeds", () => assert.equal(first.result, "succeeded"));
  it("says what it wrote", () =>
    assert.equal(first.printed, "Wrote .docsettings.yml for js and go, with 1 required section and 5 known issues.\n"));

  it("writes the rules, and today's failures as known issues", () => {
    assert.equal(
      first.settings,
      String.raw`language: [js, go]

# Leave out private packages, and readmes that are not a package's own.
published_only: true

# A package's readme must not be empty.
require_readme_text: true

# Check the links and the marked code blocks of every tracked Markdown file.
check_links: true
check_snippets: true

# Files to leave out. * also matches /.
omitted_paths:

# Regexes that must each be found in a heading of every readme.
required_readme_sections:
  - "^Use \\(C\\+\\+\\)$"

# These do not fail the checks. ${"`engsys docs init --update`"} removes those that are mended.
known_issues:
  - { path: ".", rule: readme-missing }
  - { path: "it's #1", rule: readme-missing }
  - { path: "it's #1/CHANGELOG.md", rule: version-unknown, subject: "g" }
  - { path: "p0/CHANGELOG.md", rule: changelog-entry-empty, subject: "p0 1.0.0" }
  - { path: "p1", rule: changelog-missing }
`,
    );
  });

  it("writes settings that pass today", async () => {
    const { findings } = await checkDocs({ cwd, target: "all" });
    assert.deepEqual(new Set(findings.map(({ severity }) => severity)), new Set(["known"]));
  });

  it("writes settings that fail tomorrow's mistakes", async () => {
    const later = folderWith({ ".docsettings.yml": first.settings, ...npm("new"), "new/README.md": "" });
    assert.equal(brief(await checkDocs({ cwd: later }))[0], "error readme-section-missing new/README.md");
  });

  it("never overwrites settings", () =>
    assert.rejects(init(cwd), {
      name: "InputError",
      message:
        ".docsettings.yml: The settings file already exists. Add --update to remove its stale entries, or move it away to start afresh.",
    }));

  it("writes in the scan path, whatever settings lie above it", async () =>
    assert.match(
      (await init(docsTree({}, npm("sub/a")), { scanPaths: "sub" })).printed,
      /^Wrote sub\/\.docsettings\.yml/,
    ));

  it("needs a package or a language", () =>
    assert.rejects(settingsFor({}), /No package was found\. Name a language with -l: .* or \w+\./));
  it("takes the language that is named", async () =>
    assert.match(await settingsFor(npm("a"), { language: "go" }), /^language: go\n/));
  it("takes the sections that are named", async () =>
    assert.match(await settingsFor(npm("a"), { sections: "^A$" }), /sections:\n {2}- "\^A\$"\n/));
  it("checks private packages when there are no others", async () =>
    assert.match(await settingsFor(npm("a", { private: true })), /published_only: false/));
  it("leaves out a language that only private packages have", async () =>
    assert.match(await settingsFor({ ...npm("a", { private: true }), "g/go.mod": "module g" }), /^language: go\n/));

  const sections = [
    ["two readmes of three have", ["## A", "## A", ""], true],
    ["two readmes of four have", ["## A", "## A", "", ""], false],
    ["the only readme has twice", ["## A\n## A"], false],
    ["is of another level", ["### A", "### A"], false],
    ["is empty", ["##", "##"], false],
  ];
  for (const [name, readmes, isRequired] of sections)
    it(`${isRequired ? "requires" : "does not require"} a heading that ${name}`, async () =>
      assert.equal(/sections:\n {2}- /.test(await settingsFor(packagesWith("README.md", readmes))), isRequired));

  const changelogs = [
    ["neither of two packages has one", [undefined, undefined], true],
    ["one package of three has one", ["", undefined, undefined], true],
    ["one package of two has one", ["", undefined], false],
    ["the only package lies below it and has none", [undefined], true],
    [
      "it is the own one of a package in the root",
      [undefined],
      true,
      { "package.json": { name: "r", version: "1.0" } },
    ],
  ];
  for (const [name, own, isShared, more] of changelogs)
    it(`${isShared ? "shares" : "does not share"} the root's changelog when ${name}`, async () => {
      const settings = await settingsFor({ ...packagesWith("CHANGELOG.md", own), "CHANGELOG.md": "", ...more });
      assert.equal(settings.includes("\nshared_changelog: CHANGELOG.md\n"), isShared);
    });

  it("excuses a name that is not in capitals", async () => {
    const settings = await settingsFor({ "README.md": "x", ...npm("a"), "a/readme.md": "x" }, { target: "readme" });
    assert.match(settings, /\{ path: "a\/readme\.md", rule: file-name-case \}/);
  });

  it("has no regard for what git ignores", async () => {
    const checkout = repositoryWith({ ".gitignore": ".venv\n", "README.md": "x", ...npm("a"), "a/README.md": "x" });
    writeFiles(checkout, { ".venv/z/setup.py": 'setup(name="z")' });
    assert.match((await init(checkout, { target: "readme" })).printed, /for js, with 0 required sections and 0 known/);
  });
});

describe("engsys docs init --update", () => {
  const update = { update: true };

  it("removes stale known issues, and nothing else of the file", async () => {
    const lines = [
      "\ufeff# Ours",
      "language: js",
      "known_presence_issues:",
      "  # Why",
      "  - [a, x] # Still",
      "  - [gone/CHANGELOG.md, y]",
      "  - README.md",
      "",
    ];
    const { printed, settings } = await init(
      folderWith({ ".docsettings.yml": lines.join("\r\n"), ...npm("a") }),
      update,
    );
    assert.equal(printed, "Updated .docsettings.yml: removed 1 stale known issue.\n");
    assert.equal(settings, lines.toSpliced(5, 1).join("\r\n"));
  });

  const files = { ".docsettings.yml": "language: js\nknown_presence_issues: [a]", ...npm("a") };
  it("says so when none is stale", async () =>
    assert.equal(
      (await init(repositoryWith(files), update)).printed,
      "Every known issue in .docsettings.yml still excuses something.\n",
    ));

  it("refuses a sparse checkout", () => {
    const cwd = repositoryWith(files);
    // The copied index must be refreshed first, or git keeps the files that look changed.
    git(cwd, "update-index", "--refresh");
    checkOutOnly(cwd, "other");
    return assert.rejects(init(cwd, update), {
      message:
        ".docsettings.yml: In a sparse checkout, known issues that are still needed would look stale. Check out everything.",
    });
  });
});
