import assert from "node:assert/strict";
import { summarize } from "../../../shared/sdk/report/index.ts";
import { breakingChange, diffSummary, packageOutcome, runOutcome } from "../../support/sdk-outcome.js";

const text = (more) => summarize(runOutcome(more)).text().trim();
const markdown = (more) => summarize(runOutcome(more)).markdown;

/** The rows of the Markdown table, as objects by column. */
function rows(...packages) {
  const lines = markdown({ packages: packages.map(packageOutcome) }).split("\n");
  const [header, , ...body] = lines.filter((line) => line.startsWith("|")).map((line) => line.split("|").slice(1, -1));
  return body.map((cells) => Object.fromEntries(cells.map((cell, i) => [header[i].trim(), cell.trim()])));
}

describe("an SDK run's summary", () => {
  it("starts with the result and the number of packages", () => assert.equal(text(), "js: succeeded, 0 packages."));

  it("says when steps are left", () => assert.equal(text({ nextStep: "build" }), "js: succeeded so far, 0 packages."));

  it("says why there was nothing to do", () =>
    assert.match(
      text({ result: "notEnabled", nextStep: "build", notes: ["why"] }),
      /^js: notEnabled, 0 packages\.\n+why$/,
    ));

  it("leaves out the notes of any other run", () => assert.doesNotMatch(text({ notes: ["why"] }), /why/));

  it("shows 300 characters of the run's error", () =>
    assert.match(text({ failure: { step: "init", error: "e".repeat(301) } }), /\nThe step init failed: e{300}$/));

  it("says when the run's failure is inherited", () =>
    assert.match(
      text({ failure: { step: "init", error: "e", isInherited: true } }),
      /failed, as it does at the base: e$/,
    ));

  it("tells the log how to repeat a failed run", () =>
    assert.match(text({ result: "failed", repeatCommand: "again" }), /\nTo repeat this in the spec checkout: again$/));

  it("tells only the run page how to repeat a good run", () => {
    assert.doesNotMatch(text({ repeatCommand: "again" }), /repeat/);
    assert.match(markdown({ repeatCommand: "again" }), /\nTo repeat this in the spec checkout: `again`\n$/);
  });

  it("tells neither when the run cannot be repeated", () => {
    assert.equal(text({ result: "failed" }), "js: failed, 0 packages.");
    assert.equal(markdown({ result: "failed" }).trim(), "js: failed, 0 packages.");
  });

  it("tells an API that was compared without a verdict from one that was not", () => {
    const unchecked = { breaking: breakingChange({ isChecked: false }) };
    assert.match(text({ packages: [packageOutcome({ ...unchecked, apiChanges: [] })] }), /not known/);
    assert.match(text({ packages: [packageOutcome(unchecked)] }), /not checked/);
  });
});

describe("the table of an SDK run's packages", () => {
  it("leaves out the columns that are empty", () =>
    assert.deepEqual(rows({}), [{ Package: "p", State: "succeeded", "Breaking change": "no" }]));

  it("has a column that only one package fills", () => {
    const full = {
      version: "1",
      diff: diffSummary({ added: 1, changed: 2, removed: 4, insertions: 8, deletions: 9 }),
      failure: { step: "build", error: "e".repeat(301) },
      branch: "b",
    };
    assert.deepEqual(rows(full, {})[0], {
      Package: "p",
      Version: "1",
      State: "succeeded",
      Changes: "7 files, +8 -9",
      "Breaking change": "no",
      "Failing step": "build",
      "First error": "e".repeat(300),
      Published: "b",
    });
  });

  it("marks an inherited failure", () =>
    assert.match(
      rows({ failure: { step: "build", error: "e", isInherited: true } })[0]["Failing step"],
      /^build \\?\(inherited/,
    ));

  it("prefers the pull request to the branch", () =>
    assert.equal(rows({ branch: "b", pullRequestUrl: "u" })[0].Published, "u"));

  const verdicts = [
    ["a breaking change", { isPresent: true, isChecked: false }, undefined, "yes"],
    ["a suppressed one", { isPresent: true, isSuppressed: true }, undefined, "suppressed"],
    ["a changelog that was not searched", { isChecked: false }, "text", "not checked"],
    ["an earlier release's run with a changelog", { isChecked: undefined }, "", "no"],
    ["an earlier release's run without one", { isChecked: undefined }, undefined, "not checked"],
  ];
  for (const [name, breaking, changelog, verdict] of verdicts) {
    it(`says "${verdict}" for ${name}`, () =>
      assert.equal(rows({ breaking: breakingChange(breaking), changelog })[0]["Breaking change"], verdict));
  }
});
