import assert from "node:assert/strict";
import { isBeta, judgeBreakingChange } from "../../shared/sdk/steps/changelog/breaking-changes.ts";
import { ChangelogOutput } from "../../shared/sdk/steps/changelog/changelog-output.ts";
import { changelog } from "../../shared/sdk/steps/changelog/changelog-step.ts";
import { read } from "../support/folders.js";
import { addPass, checkoutContext, loggingHost, packageState, stepContext, TOKEN } from "../support/sdk-context.js";
import { SDK, sdkWorld } from "../support/sdk-world.js";

const SUPPRESSIONS = "specification/a/resource-manager/sdk-suppressions.yaml";
const suppressing = (name, ...items) => ({ package: name, "breaking-changes": items });

describe("a changelog script's output", () => {
  function collect(detect, ...chunks) {
    const output = new ChangelogOutput(detect, loggingHost().secrets);
    for (const chunk of chunks) output.add(chunk);
    return output;
  }
  // With its line break, this is exactly the limit.
  const longest = "x".repeat(999_999);

  it("has secrets masked", () => assert.equal(collect(false, ["a"], [TOKEN]).text, "a\n***"));

  it("is whole at a million characters", () => assert.ok(collect(false, [longest]).text === longest));

  it("is cut after that, and says so once", () =>
    assert.equal(collect(false, [longest, "", "y"], ["z"]).text.slice(longest.length), "\n(The rest was left out.)"));

  it("is searched beyond the cut", () =>
    assert.equal(collect(/Lost/, [longest, "", "Lost"], ["z"]).findBreakingChanges().isBreaking, true));

  it("is not searched without breakingChangeDetect", () =>
    assert.equal(collect(false, ["Lost"]).findBreakingChanges(), undefined));

  it("has no breaking change when no line matches", () =>
    assert.deepEqual(collect(/Lost/, ["- x"]).findBreakingChanges(), { isBreaking: false, items: [] }));

  it("gives the list items that match, or that are under a line that does", () => {
    const lines = [
      "- before",
      "## Lost",
      "- one - 1 ",
      "  *  two",
      "not - an item",
      "- after",
      "+ Lost three",
      "- last",
    ];
    assert.deepEqual(collect(/Lost/, lines).findBreakingChanges().items, ["one - 1", "two", "Lost three"]);
  });
});

describe("the changelog step", () => {
  let facts;
  before(async () => {
    const run = ({ args }) => {
      console.log(args[0] === "sdk/fine" ? "### Other" : "### Breaking\n- Lost x\n### Other\n- y");
      process.exitCode = Number(args[0] === "sdk/failed");
    };
    const context = checkoutContext({ scripts: { changelog: { run, breakingChangeDetect: "^### Breaking" } } });
    await addPass(context, {}, ...["broken", "fine", "failed"].map((name) => packageState(name)));
    await changelog(context);
    facts = Object.fromEntries(context.state.packages.map(({ name, steps }) => [name, steps.changelog.facts]));
  });

  it("detects a breaking change in the script's raw lines, shown or not", () =>
    assert.deepEqual(facts.broken.breaking, {
      isPresent: true,
      isChecked: true,
      isSuppressed: false,
      earnsLabel: true,
      label: "BreakingChange-JavaScript-Sdk",
      items: ["Lost x"],
      presentSuppressions: [],
      absentSuppressions: [],
    }));

  it("records that it looked, when it finds none", () => {
    assert.equal(facts.fine.breaking.isPresent, false);
    assert.equal(facts.fine.breaking.isChecked, true);
  });

  it("takes nothing from a script that failed", () => {
    assert.equal(facts.failed.changelog, undefined);
    assert.equal(facts.failed.breaking.isPresent, false);
    assert.deepEqual(facts.failed.breaking.items, []);
  });
});

describe("breaking changes", () => {
  function judge(item, settings) {
    const context = stepContext(settings);
    const verdict = judgeBreakingChange(
      context,
      packageState("a", { claimed: { isBreaking: true, items: ["one", "two"] }, ...item }),
    );
    return { ...verdict, notes: context.recorder.record.notes };
  }
  const withFile = (content) => ({ specFiles: { [SUPPRESSIONS]: content } });
  const withLines = (...lines) => withFile({ suppressions: { [SDK]: [suppressing("a", ...lines)] } });

  describe("in a run", () => {
    let report;
    before(async () => {
      const change = {
        "specification/a/resource-manager/api.txt": "-one\n-two",
        "specification/b/resource-manager/api.txt": "-one",
        [SUPPRESSIONS]: {
          suppressions: {
            "any-sdk": [],
            [SDK]: [suppressing("@x/a", "two", "unused"), suppressing("@x/a", "one", "two")],
          },
        },
      };
      report = await sdkWorld({ change, config: { packageOptions: { breakingChangeLabel: "Old" } } }).run();
    });

    it("are suppressed by lines that add up", () => {
      const [a] = report.packages;
      assert.equal(a.areBreakingChangeSuppressed, true);
      assert.equal(a.shouldLabelBreakingChange, false);
      assert.deepEqual(a.presentBreakingChangeSuppressions, ["two", "unused", "one"]);
      assert.deepEqual(a.absentBreakingChangeSuppressions, []);
    });

    it("are not suppressed for another package", () => {
      const [, b] = report.packages;
      assert.equal(b.areBreakingChangeSuppressed, false);
      assert.equal(b.shouldLabelBreakingChange, true);
      assert.deepEqual(b.absentBreakingChangeSuppressions, ["one"]);
    });

    it("have the config's label", () => assert.equal(report.packages[1].breakingChangeLabel, "Old"));

    it("are offered in the comment as lines to paste", () =>
      assert.match(read(report.filteredLogPath), /- package: "@x\/b"\n +breaking-changes:\n +- "one"/));
  });

  it("are not suppressed by only some of their lines", () =>
    assert.equal(judge({}, withLines("one")).isSuppressed, false));

  it("are not suppressed when there are none", () =>
    assert.equal(judge({ claimed: { isBreaking: false, items: ["one"] } }, withLines("one")).isSuppressed, false));

  it("take no lines of another package or SDK", () => {
    assert.deepEqual(
      judge({}, withFile({ suppressions: { [SDK]: [suppressing("b", "one")] } })).presentSuppressions,
      [],
    );
    assert.deepEqual(
      judge({}, withFile({ suppressions: { other: [suppressing("a", "one")] } })).presentSuppressions,
      [],
    );
  });

  const badFiles = {
    "an empty file": [withFile(""), /The file is empty\./],
    "a malformed file": [
      withFile({ suppressions: { [SDK]: [{ ...suppressing("a", "one", "two"), why: "x" }] } }),
      /"why"/,
    ],
    "a folder": [{ specFiles: { [`${SUPPRESSIONS}/x`]: "" } }, /This must be a file, not a link or a folder\./],
  };
  for (const [name, [settings, problem]] of Object.entries(badFiles)) {
    it(`are not suppressed by ${name}, which the comment reports`, () => {
      const { earnsLabel, notes } = judge({}, settings);
      assert.equal(earnsLabel, true);
      assert.match(notes[0], /^specification\/a\/resource-manager\/sdk-suppressions\.yaml.* It suppresses nothing\.$/);
      assert.match(notes[0], problem);
    });
  }

  const origins = [
    [{ readmeMd: ["a\\data-plane\\readme.md"] }, false],
    [{ readmeMd: ["a/other/readme.md"] }, true],
    [{ readmeMd: ["a/data-plane/readme.md", "a/other/readme.md"] }, true],
    [{ typespecProject: ["a/A.Management/A"] }, false],
    [{ typespecProject: ["a/A"], readmeMd: ["a/data-plane/readme.md"] }, false],
    [{ typespecProject: ["a/A", "a/b/A.Management/"] }, true],
    [{ typespecProject: ["a/resource-manager/A"] }, true],
    [{}, true],
  ];
  for (const [origin, earnsLabel] of origins) {
    it(`earn ${earnsLabel ? "a label" : "no label on the data plane"} with ${JSON.stringify(origin)}`, () =>
      assert.equal(judge({ readmeMd: [], ...origin }).earnsLabel, earnsLabel));
  }

  it("earn a label for any TypeSpec project outside Azure's layout", () => {
    const configs = [{ path: "specification/a/tspconfig.yaml" }, { path: "api/tspconfig.yaml" }];
    assert.equal(judge({ readmeMd: [], typespecProject: ["api"] }, { state: { configs } }).earnsLabel, true);
  });

  it("earn no label in a beta", () => assert.equal(judge({ version: "1.0.0b1" }).earnsLabel, false));
});

describe("a beta", () => {
  for (const version of ["0", "0.9.0", "v0.1.0", "1.0.0-beta.1", "v10.20.0-next", "1.0.0b1", "2.1rc1", "1.0.0.dev3"])
    it(`is ${version}`, () => assert.equal(isBeta(version), true));

  for (const version of [
    "1.0.0",
    "10.0.0",
    "01.0",
    "1.0.0.post1",
    "1.0.0-post1",
    "1.0.0+build-5",
    "1.0.0+5a",
    undefined,
  ])
    it(`is not ${version}`, () => assert.equal(isBeta(version), false));
});
