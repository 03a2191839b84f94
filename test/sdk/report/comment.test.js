import assert from "node:assert/strict";
import { renderComment, safeMarkdown } from "../../../shared/sdk/report/index.ts";
import { breakingChange, diffSummary, numbered, packageOutcome, runOutcome } from "../../support/sdk-outcome.js";

const CUT_NOTICE = "\n\nThis was cut to fit. The run's log and its out/ folder have everything.\n";
const pre = (text) => `<pre>\n${text}\n</pre>`;
const withPackage = (more) => runOutcome({ packages: [packageOutcome(more)] });
/** The paragraphs below the heading of the only package. */
const paragraphs = (more, limit) =>
  renderComment(withPackage(more), limit).replace(CUT_NOTICE, "").trimEnd().split("\n\n").slice(3);

describe("the SDK comment's heading", () => {
  it("names the SDK, its result and the commit, and each package", () => {
    const packages = [packageOutcome({ version: "1.0" }), packageOutcome({ packageName: "q", result: "warning" })];
    assert.equal(
      renderComment(runOutcome({ spec: { commit: "abc" }, packages })),
      "## js: succeeded\n\n2 packages from commit abc.\n\n### `p` `1.0`: succeeded\n\n### `q`: warning\n",
    );
  });

  it("has no commit when the spec could not be read", () =>
    assert.equal(renderComment(runOutcome()), "## js: succeeded\n\n0 packages.\n"));

  it("keeps a package's name inside its code span", () =>
    assert.match(renderComment(withPackage({ packageName: "<a>&`\nb" })), /^### `&lt;a&gt;&amp;' b`: /m));

  it("shows 300 characters of a name", () =>
    assert.match(renderComment(withPackage({ packageName: "n".repeat(301) })), /^### `n{300}`: /m));
});

describe("the SDK comment's failures", () => {
  const failure = { step: "build", error: "a <b>" };
  const repeat = `To repeat this in a checkout of the spec:\n\n${pre("again")}`;

  it("show the run's error, its log and how to repeat it", () =>
    assert.equal(
      renderComment(runOutcome({ result: "failed", failure, notes: ["one", "two"], repeatCommand: "again" })),
      `## js: failed\n\n0 packages.\n\nThe step \`build\` failed:\n\n${pre("a &lt;b&gt;")}\n\nLog:\n\n${pre("one\ntwo")}\n\n${repeat}\n`,
    ));

  it("say how to repeat a run in which one package failed", () => {
    const packages = [packageOutcome(), packageOutcome({ failure })];
    assert.ok(renderComment(runOutcome({ packages, repeatCommand: "again" })).includes(repeat));
  });

  it("do not say how to repeat a run that went well", () =>
    assert.doesNotMatch(renderComment({ ...withPackage(), repeatCommand: "again" }), /repeat/));

  it("do not say how to repeat a run that cannot be repeated", () =>
    assert.doesNotMatch(renderComment(runOutcome({ failure })), /repeat/));

  it("say when one is inherited", () =>
    assert.equal(
      paragraphs({ failure: { ...failure, isInherited: true } })[0],
      "The step `build` failed. The failure is inherited: the base commit has it too, so this change is not its cause:",
    ));

  it("show the last 60 lines of the log", () =>
    assert.deepEqual(paragraphs({ notes: numbered("l", 61) }), ["Log:", pre(numbered("l", 61).slice(1).join("\n"))]));
});

describe("the SDK comment's diff", () => {
  const file = { path: "a.ts", kind: "added", insertions: 3, deletions: 1 };
  const diff = diffSummary({ added: 1, insertions: 3, deletions: 1, files: [file] });

  it("folds the files and the excerpt below the figures", () =>
    assert.deepEqual(paragraphs({ diff: { ...diff, excerpt: "+x" } }), [
      "<details><summary>Changes: 1 file added (+3 -1 lines)</summary>",
      pre("added   a.ts +3 -1"),
      "```diff\n+x\n```",
      "</details>",
    ]));

  it("has no code block without an excerpt", () => assert.deepEqual(paragraphs({ diff }).slice(2), ["</details>"]));

  it("counts the one file that the list leaves out", () =>
    assert.equal(paragraphs({ diff: { ...diff, added: 2 } })[1], pre("added   a.ts +3 -1\nand 1 more file")));

  it("counts the files left out across all kinds", () => {
    const [summary, list] = paragraphs({ diff: { ...diff, added: 2, changed: 3, removed: 4 } });
    assert.match(summary, /: 2 files added, 3 changed and 4 removed \(/);
    assert.match(list, /\nand 8 more files\n/);
  });

  it("says when no file differs", () =>
    assert.deepEqual(paragraphs({ diff: diffSummary() }), ["Changes: no file differs."]));

  it("tells the change from the drift", () =>
    assert.deepEqual(paragraphs({ diff: diffSummary(), drift: diffSummary() }), [
      "What this change does: no file differs.",
      "Drift that was there before this change: no file differs.",
    ]));

  for (const [excerpt, fence] of [
    ["``", "```"],
    ["```", "````"],
    ["````` ```", "``````"],
  ]) {
    it(`fences an excerpt that holds ${excerpt} with ${fence}`, () =>
      assert.equal(paragraphs({ diff: { ...diff, excerpt } })[2], `${fence}diff\n${excerpt}\n${fence}`));
  }

  it("cuts a long excerpt and a long list of files at their ends", () => {
    const long = { ...diff, files: [{ ...file, path: "p".repeat(600) }], excerpt: "x".repeat(3000) };
    const [, list, excerpt] = paragraphs({ diff: long }, 2000);
    assert.equal(list, pre(`added   ${"p".repeat(492)}\n...`));
    assert.equal(excerpt, `\`\`\`diff\n${"x".repeat(500)}\n\`\`\``);
  });

  it("keeps only the figures when there is no room for detail", () =>
    assert.deepEqual(paragraphs({ diff, changelog: "x".repeat(600), ignored: ["dist/"] }, 300), [
      "Changes: 1 file added (+3 -1 lines).",
    ]));

  it("names five ignored paths, and counts the rest", () =>
    assert.deepEqual(paragraphs({ ignored: numbered("i", 6) }), [
      "Left out, because git ignores them: `i1`, `i2`, `i3`, `i4`, `i5` and 1 more.",
    ]));
});

describe("the SDK comment's package", () => {
  it("links to its pull request", () =>
    assert.deepEqual(paragraphs({ pullRequestUrl: "https://x.example/1" }), [
      "[SDK pull request](https://x.example/1)",
    ]));

  it("shows a line of the changelog only once", () =>
    assert.deepEqual(paragraphs({ changelog: "a\nb", notes: ["b", "c"] }), [
      "Log:",
      pre("c"),
      "Changelog:",
      pre("a\nb"),
    ]));

  it("says when nothing looked for breaking changes", () =>
    assert.deepEqual(paragraphs({ breaking: breakingChange({ isChecked: false }) }), [
      "Breaking changes: not checked.",
    ]));

  it("does not say so after a failure", () => {
    const failed = withPackage({ breaking: breakingChange({ isChecked: false }), failure: { step: "x", error: "y" } });
    assert.doesNotMatch(renderComment(failed), /not checked/);
  });

  it("gives the YAML that would suppress its breaking changes", () =>
    assert.deepEqual(paragraphs({ breaking: breakingChange({ isPresent: true, absentSuppressions: ["a", "b"] }) }), [
      "**It has breaking changes.**",
      "If they are intended, add these to sdk-suppressions.yaml beside the config:",
      pre('suppressions:\n  js:\n    - package: "p"\n      breaking-changes:\n        - "a"\n        - "b"'),
    ]));

  it("tells used suppressions from unused ones", () => {
    const presentSuppressions = ["a", "b", "c", "d"];
    const breaking = breakingChange({ isPresent: true, isSuppressed: true, items: ["a", "c"], presentSuppressions });
    assert.deepEqual(paragraphs({ breaking }), [
      "It has breaking changes, all of them suppressed.",
      "Suppressed in sdk-suppressions.yaml:",
      pre("a\nc"),
      "Unused in sdk-suppressions.yaml, since they match no breaking change:",
      pre("b\nd"),
    ]);
  });

  it("shows the short install instructions, without HTML", () =>
    assert.deepEqual(paragraphs({ instructions: { full: "long", lite: "<b>" } }), ["Install:", "&lt;b>"]));
});

describe("an SDK comment that is too long", () => {
  const changelog = "x".repeat(9000);

  it("is whole at exactly the limit", () => {
    const whole = renderComment(withPackage({ changelog }));
    assert.equal(renderComment(withPackage({ changelog }), whole.length), whole);
  });

  it("is cut, and says so, at one character less", () => {
    const { length } = renderComment(withPackage({ changelog }));
    assert.ok(renderComment(withPackage({ changelog }), length - 1).endsWith(`...\n</pre>${CUT_NOTICE}`));
  });

  for (const length of [8000, 2000, 500]) {
    it(`keeps the first ${length} characters of a block when they fit`, () =>
      assert.equal(
        paragraphs({ changelog: `a${changelog}` }, length + 200)[1],
        pre(`a${"x".repeat(length - 1)}\n...`),
      ));
  }

  it("keeps the end of a log", () =>
    assert.equal(paragraphs({ notes: [`${changelog}z`] }, 700)[1], pre(`...\n${"x".repeat(499)}z`)));

  it("does not cut a block of exactly the length", () =>
    assert.equal(paragraphs({ changelog, notes: ["n".repeat(500)] }, 1500)[1], pre("n".repeat(500))));

  it("keeps install instructions of exactly the length", () =>
    assert.ok(paragraphs({ changelog, instructions: { lite: "i".repeat(500) } }, 1500).includes("Install:")));

  it("drops longer install instructions whole", () =>
    assert.ok(!paragraphs({ changelog, instructions: { lite: "i".repeat(501) } }, 1500).includes("Install:")));

  it("still has the run's error and the command that repeats it, when all other detail is gone", () => {
    const failure = { step: "init", error: "e".repeat(501) };
    const comment = renderComment(runOutcome({ failure, repeatCommand: "r".repeat(1001), notes: [changelog] }), 1800);
    assert.match(comment, /\ne{500}\n\.\.\./);
    assert.match(comment, /\nr{1000}\n\.\.\./);
    assert.doesNotMatch(comment, /Log:/);
  });

  describe("even without detail", () => {
    const outcome = runOutcome({ packages: numbered("p", 20).map((packageName) => packageOutcome({ packageName })) });
    const start = "## js: succeeded\n\n20 packages.\n\n### `p1`: succeeded\n\n";
    const limit = start.length + 100 + CUT_NOTICE.length;

    it("keeps the packages that exactly fit, and counts the others", () =>
      assert.equal(renderComment(outcome, limit), `${start}19 more packages not shown.${CUT_NOTICE}`));

    it("drops a package that is one character too long", () =>
      assert.match(renderComment(outcome, limit - 1), /packages\.\n\n20 more packages not shown/));
  });
});

describe("Markdown from a script", () => {
  const cases = [
    ["has its HTML escaped", " <img>\n<b> ", "&lt;img>\n&lt;b>"],
    ["keeps what is in a code block", "```xml\n<a>\n```\n<b>", "```xml\n<a>\n```\n&lt;b>"],
    ["may end with a closed code block", "```\n<a>\n```", "```\n<a>\n```"],
    ["has an open code block closed by its own fence", "x\n  ~~~~ sh `a`\n<a>", "x\n  ~~~~ sh `a`\n<a>\n~~~~"],
    ["cannot hide a fence in an HTML block", "<div>\n```\n<a>", "&lt;div>\n```\n<a>\n```"],
  ];
  for (const [name, markdown, expected] of cases) it(name, () => assert.equal(safeMarkdown(markdown), expected));
});
