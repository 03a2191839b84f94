import assert from "node:assert/strict";
import { isBeta } from "../../shared/sdk/steps/changelog/breaking-changes.ts";
import { read } from "../support/folders.js";
import { readmeFor, SDK, sdkWorld } from "../support/sdk-world.js";

const api = (service, plane = "resource-manager") => `specification/${service}/${plane}/api.txt`;
const suppressions = "specification/a/resource-manager/sdk-suppressions.yaml";
const entry = (...items) => ({ package: "@x/a", "breaking-changes": items });

describe("breaking changes", () => {
  it("are detected in a changelog script's raw lines, shown or not", async () => {
    const changelog = {
      run: ({ args }) => args[0] === "sdk/b" && console.log("### Breaking\n- Lost x\n### Other\n- y"),
      breakingChangeDetect: "^### Breaking",
    };
    const [, b] = (await sdkWorld({ scripts: { changelog } }).run()).packages;
    assert.deepEqual(
      [b.hasBreakingChange, b.shouldLabelBreakingChange, b.breakingChangeItems, b.breakingChangeLabel],
      [true, true, ["Lost x"], "BreakingChange-JavaScript-Sdk"],
    );
  });

  it("are suppressed for each package alone, by entries that add up", async () => {
    const change = {
      [api("a")]: "-one\n-two",
      [api("b")]: "-one",
      [suppressions]: { suppressions: { "any-sdk": [], [SDK]: [entry("two", "unused"), entry("one")] } },
    };
    const report = await sdkWorld({ change, config: { packageOptions: { breakingChangeLabel: "Old" } } }).run();
    const verdicts = report.packages.map((item) => [
      item.areBreakingChangeSuppressed,
      item.shouldLabelBreakingChange,
      item.presentBreakingChangeSuppressions,
      item.absentBreakingChangeSuppressions,
      item.breakingChangeLabel,
    ]);
    assert.deepEqual(verdicts, [
      [true, false, ["two", "unused", "one"], [], "Old"],
      [false, true, [], ["one"], "Old"],
    ]);
    assert.match(read(report.filteredLogPath), /- package: "@x\/b"\n +breaking-changes:\n +- "one"/);
  });

  for (const content of [
    "",
    "suppressions:\n  azure-sdk-for-js:\n    - package: '@x/a'\n      breaking-changes: [one]\n      why: x",
  ]) {
    it(`are not suppressed by ${content ? "a malformed" : "an empty"} file, which the comment reports`, async () => {
      const report = await sdkWorld({ change: { [api("a")]: "-one", [suppressions]: content } }).run();
      assert.deepEqual([report.executionResult, report.packages[0].shouldLabelBreakingChange], ["warning", true]);
      assert.match(read(report.filteredLogPath), /sdk-suppressions\.yaml.*suppresses nothing/);
    });
  }

  it("earn no label on the data plane, which a readme must say", async () => {
    const change = Object.fromEntries(
      ["data-plane", "other"].flatMap((plane) => [
        [api(plane, plane), "-x"],
        [`specification/${plane}/${plane}/readme.md`, readmeFor(SDK)],
      ]),
    );
    Object.assign(change, {
      [api("t", "T")]: "-x",
      "specification/t/T/tspconfig.yaml": { options: { "@azure-tools/typespec-ts": {} } },
    });
    const { packages, generateFromTypeSpec } = await sdkWorld({ change }).run();
    assert.deepEqual(
      [...packages.map((item) => item.shouldLabelBreakingChange), generateFromTypeSpec],
      [false, true, false, true],
    );
  });

  it("earn no label in a beta, in any language's spelling", async () => {
    assert.deepEqual(
      ["0.9.0", "v0.1.0", "1.0.0-beta.1", "1.0.0b1", "2.1rc1", "1.0.0.dev3"].filter((version) => !isBeta(version)),
      [],
    );
    assert.deepEqual(["1.0.0", "10.0.0", "1.0.0.post1", "1.0.0-post1", "1.0.0+build-5", undefined].filter(isBeta), []);
    const generate = ({ output, generate }) =>
      output({ packages: generate().map((item) => ({ ...item, version: "1.0.0b1" })) });
    assert.equal((await sdkWorld({ scripts: { generate } }).run()).packages[0].shouldLabelBreakingChange, false);
  });
});
