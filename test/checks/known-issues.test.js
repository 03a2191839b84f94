import assert from "node:assert/strict";
import { parseDocument, withItems } from "../../shared/base/files/index.ts";
import { checkDocs, docsInitCommand } from "../../shared/checks/readme/index.ts";
import { runCommand } from "../support/command-outcome.js";
import { brief, checkTree, npm } from "../support/docs-tree.js";
import { folderWith, read, writeFiles } from "../support/folders.js";

const README = { ...npm("a"), "a/README.md": "# A" };
const missingSection = (subject) => ({ path: "a/README.md", rule: "readme-section-missing", subject });
const check = (...issues) =>
  checkTree({ required_readme_sections: ["Install", "Usage"], known_issues: issues }, README);

describe("a known issue", () => {
  it("excuses only its subject", async () => {
    const { findings } = await check(missingSection("Usage"));
    assert.deepEqual(
      findings.map(({ severity, message }) => `${severity}: ${message}`),
      [
        "error: No heading matches the required section: Install",
        "known: No heading matches the required section: Usage",
      ],
    );
  });

  it("excuses every subject when it names none", async () =>
    assert.deepEqual(brief(await check(missingSection())), ["known readme-section-missing a/README.md"]));

  it("is stale when its subject is mended", async () =>
    assert.ok(
      brief(await check(missingSection(), missingSection("Other"))).includes(
        "warning known-issue-stale .docsettings.yml",
      ),
    ));

  it("is not stale when its rule was not checked", async () =>
    assert.deepEqual(brief(await check(missingSection(), { path: "a", rule: "changelog-missing" })), [
      "known readme-section-missing a/README.md",
    ]));

  it("is refused when it names no rule of the checks", () =>
    assert.rejects(check({ path: "a", rule: "readme-mising" }), /readme-missing/));
});

describe("engsys docs init --update, with a whole file excused", () => {
  const SETTINGS = "language: js\nroot_check_enabled: false\nrequired_readme_sections: [Install, Usage]\n";
  const update = async (settings, inputs = { update: true }) => {
    const cwd = folderWith({ ...npm("a"), "a/README.md": "# Install", ".docsettings.yml": SETTINGS + settings });
    const { printed } = await runCommand(docsInitCommand, { target: "readme", ...inputs }, { cwd });
    return { cwd, printed, added: read(cwd, ".docsettings.yml").slice(SETTINGS.length) };
  };
  const WIDE = "known_content_issues:\n  - [a/README.md, old]\n";

  it("narrows it, and keeps its reason", async () =>
    assert.equal(
      (await update(WIDE)).added,
      'known_content_issues:\n\nknown_issues:\n  - { path: "a/README.md", rule: readme-section-missing, subject: "Usage", reason: "old" }\n',
    ));

  it("lets the next mistake in that file fail", async () => {
    const { cwd } = await update(WIDE);
    writeFiles(cwd, { "a/README.md": "# A" });
    assert.equal(brief(await checkDocs({ cwd }))[0], "error readme-section-missing a/README.md");
  });

  it("adds no failure unasked", async () => assert.equal((await update("")).added, ""));

  it("adds today's failures with --accept", async () =>
    assert.equal((await update("", { accept: true })).printed, "Updated .docsettings.yml: added 1 known issue.\n"));
});

describe("adding items to a YAML list", () => {
  const texts = {
    "a block list": ["a: 1\nk:\n    - old # c\nz: 2\n", ["new", "old"]],
    "a list that is not indented": ["k:\n- old\n", ["new", "old"]],
    "a flow list": ["k: [old]\n", ["new", "old"]],
    "an empty flow list": ["k: []\n", ["new"]],
    "a key without a value": ["k:\nz: 2\n", ["new"]],
    "a key with only a comment": ["k: # none\nz: 2\n", ["new"]],
    "a null": ["k: ~\n", ["new"]],
    "no key, and no last line break": ["a: 1 # c", ["new"]],
    "no key in JSON": ['{ "a": 1 }', ["new"]],
  };
  for (const [name, [text, expected]] of Object.entries(texts))
    it(`works for ${name}`, () =>
      assert.deepEqual(parseDocument(withItems(text, "k", ["new"]), "x.yml").plain().k, expected));
});

describe("a known issue whose mistake is gone", () => {
  const SETTINGS = { check_links: true, check_snippets: true, require_readme_text: true, max_path_length: 99 };
  const FILES = { ...npm("a"), "a/README.md": "# A", "a/CHANGELOG.md": "## 1.0.0\n- x" };
  const scan = async (rule, options) =>
    brief(await checkTree({ ...SETTINGS, known_issues: [{ path: "a/README.md", rule }] }, FILES, options));

  const rules = [
    "readme-missing",
    "readme-empty",
    "readme-section-missing",
    "path-too-long",
    "file-name-case",
    "file-unreadable",
    "version-unknown",
    "link-broken",
    "link-anchor",
    "link-unpublished",
    "snippet-stale",
    "snippet-missing",
    "changelog-missing",
    "changelog-entry-missing",
    "changelog-entry-empty",
    "changelog-entry-repeated",
    "changelog-date",
    "changelog-date-order",
    "changelog-section-empty",
    "changelog-section-missing",
  ];
  for (const rule of rules)
    it(`is stale for ${rule}`, async () =>
      assert.deepEqual(await scan(rule, { target: "all" }), ["warning known-issue-stale .docsettings.yml"]));

  for (const [rule, target] of [
    ["changelog-date", "readme"],
    ["file-name-case", "readme"],
    ["link-broken", "changelog"],
  ])
    it(`is not stale for ${rule} when the target is ${target}`, async () =>
      assert.deepEqual(await scan(rule, { target }), []));
});
