import assert from "node:assert/strict";
import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { loadOutFolder } from "../../../shared/sdk/publish/index.ts";
import { folderWith } from "../../support/folders.js";
import { claimedSpec, packageOutcome, runOutcome } from "../../support/publish-fixtures.js";

/** By default each outcome is the next batch of one run. The folders' names sort the other way. */
function batchesWith(...outcomes) {
  const files = outcomes.map((more, i) => [
    `job${9 - i}/outcome.json`,
    runOutcome({ batch: { number: i + 1, of: outcomes.length }, ...more }),
  ]);
  return folderWith({ "other/file": "", ...Object.fromEntries(files) });
}
const merge = (...outcomes) => loadOutFolder(batchesWith(...outcomes)).outcome;
const ONLY = { number: 1, of: 1 };

function assertRefused(path, reason, sdkName) {
  assert.throws(
    () => loadOutFolder(path, sdkName),
    ({ message }) => message.startsWith(`${path}: `) && reason.test(message),
  );
}

describe("loading an out/ folder", () => {
  const refusals = {
    "no run": [[], /There is no run here to publish/],
    "no run for the SDK": [[{}], /There is no run for other here/, "other"],
    "runs for two SDKs": [[{}, { sdkName: "other" }], /There are runs for kit and other here/],
    "an unfinished batch": [
      [{}, { nextStep: "build" }],
      /step build has not finished\. Run SdkBuild \(engsys sdk build\)/,
    ],
    "two spec commits": [[{}, { spec: claimedSpec({ commit: "d".repeat(40) }) }], /different spec commits/],
  };
  for (const [name, [outcomes, message, sdkName]] of Object.entries(refusals))
    it(`refuses ${name}`, () => {
      const path = batchesWith(...outcomes);
      assertRefused(path, message, sdkName);
    });

  it("takes the named SDK's run, though another's started later", () => {
    const path = batchesWith({ batch: ONLY }, { batch: ONLY, sdkName: "other", startedAt: 1e6 });
    assert.equal(loadOutFolder(path, "Kit-pr").outcome.sdkName, "kit");
  });

  it("takes only the last attempt of a batch", () =>
    assert.deepEqual(
      merge({ batch: ONLY, notes: ["first"] }, { batch: ONLY, notes: ["retry"], startedAt: 1e6 }).notes,
      ["retry"],
    ));

  it("refuses a link in place of logs/", () => {
    const path = folderWith({ "outcome.json": runOutcome() });
    symlinkSync(folderWith(), join(path, "logs"), "junction");
    assertRefused(path, /logs is a link that leads elsewhere/);
  });

  it("refuses a pack that is not a file", () => {
    const path = folderWith({ "outcome.json": runOutcome(), "changes.pack/x": "" });
    assertRefused(path, /must be a file/);
  });

  it("takes a pack of 1 GiB, and refuses a larger one", function () {
    // The file takes no room only where files are sparse by default.
    if (process.platform === "win32") this.skip();
    const path = folderWith({ "outcome.json": runOutcome(), "changes.pack": "" });
    const pack = join(path, "changes.pack");
    truncateSync(pack, 2 ** 30);
    assert.deepEqual(loadOutFolder(path).packs, [pack]);
    truncateSync(pack, 2 ** 30 + 1);
    assert.throws(() => loadOutFolder(path), /at most 1 GiB/);
  });
});

describe("merging batches", () => {
  it("makes one batch, with the notes in order and the last start", () => {
    const outcome = merge({ notes: ["one"] }, { notes: ["two"], startedAt: 1e6 });
    assert.deepEqual(outcome.batch, ONLY);
    assert.deepEqual(outcome.notes, ["one", "two"]);
    assert.equal(outcome.startedAt, 1e6);
  });

  it("puts each batch's folder before its staged files", () => {
    const [item] = merge({ packages: [packageOutcome({ stagedFolder: "s", apiViewArtifact: "s/v" })] }).packages;
    assert.equal(item.stagedFolder, "job9/s");
    assert.equal(item.apiViewArtifact, "job9/s/v");
  });

  const idle = { result: "notEnabled" };
  const results = {
    notEnabled: [idle, idle],
    succeeded: [idle, {}],
    warning: [{}, { result: "warning" }],
    failed: [{}, { packages: [packageOutcome({ result: "failed" })] }],
  };
  for (const [result, outcomes] of Object.entries(results))
    it(`gives the worst result, ${result}`, () => assert.equal(merge(...outcomes).result, result));

  const inherited = { result: "warning", failure: { step: "generate", error: "Old", isInherited: true } };

  it("only warns of an inherited failure", () => {
    const { result, failure } = merge({}, inherited);
    assert.equal(result, "warning");
    assert.deepEqual(failure, inherited.failure);
  });

  it("puts a batch's own failure before an inherited one", () =>
    assert.equal(merge(inherited, { failure: { step: "init", error: "New" } }).failure.error, "New"));

  for (const [of, error] of [
    [2, "1 batch of 2 left no out/ folder."],
    [3, "2 batches of 3 left no out/ folder."],
  ])
    it(`fails when only one of ${of} is there`, () => {
      const { result, failure } = merge({ batch: { number: 1, of } });
      assert.equal(result, "failed");
      assert.deepEqual(failure, { step: "publish", error });
    });

  it("takes the spec from a batch that read it", () =>
    assert.deepEqual(merge({ spec: undefined }, {}).spec, claimedSpec()));

  it("is unpublishable if any batch is", () =>
    assert.equal(merge({}, { spec: claimedSpec({ unpublishable: "edits" }) }).spec.unpublishable, "edits"));

  for (const flag of ["generateFromTypeSpec", "isSdkConfigDuplicated"])
    it(`sets ${flag} if any batch does`, () => {
      assert.equal(merge({}, { [flag]: true })[flag], true);
      assert.equal(merge({}, {})[flag], false);
    });
});
