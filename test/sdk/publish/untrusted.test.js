import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { branchName } from "../../../shared/sdk/report/index.ts";
import { folderWith, readJson, writeFiles } from "../../support/folders.js";
import { git } from "../../support/git.js";
import { publishingWorld } from "../../support/publishing.js";

describe("publishing an out/ folder that was tampered with", () => {
  let world, original;
  before(async () => {
    world = await publishingWorld("github", { sdk: { ".github/CODEOWNERS": "us" } });
    original = await world.generate();
  });
  after(() => world.server.close());

  function publishAfter(tamper, options) {
    const out = folderWith();
    cpSync(original, out, { recursive: true });
    const outcome = readJson(out, "outcome.json");
    outcome.packages.pop();
    tamper(outcome.packages[0], outcome, out);
    return world.publish(writeFiles(out, { "outcome.json": outcome }), options);
  }
  const moveTo = (path, paths) => (item) =>
    Object.assign(item, { paths: paths ?? item.paths, changes: [{ ...item.changes[0], path }] });

  const cases = [
    ["a workflow", moveTo(".github/workflows/x.yml", [""]), /controls the repository's automation/],
    ["a damaged pack", (_, __, out) => writeFiles(out, { "changes.pack": "junk" }), /index-pack/],
    ["another pull request", (_, outcome) => (outcome.spec.pr = 2), /made for open pull request 2/],
    ["a claim to be merged", (_, outcome) => (outcome.spec.isMerged = true), /made for merged pull request/],
    ["another spec repository", (_, outcome) => (outcome.spec.repo = "evil/specs"), /of evil\/specs/],
    [
      "an SDK that is not listed",
      (_, outcome) => (outcome.sdkName = "evil"),
      /no entry for "evil"/,
      { sdkName: undefined },
    ],
    ["no word of the spec repository", () => {}, /not trusted to name it/, { specRepo: undefined }],
  ];
  // branches.test.js makes these checks quickly, without the rest of publishing.
  const slowCases = [
    ["another package's file", moveTo("sdk/b/api.txt"), /not among the package's paths/],
    ["a path that climbs", moveTo("sdk/a/../../x"), /not among the package's paths/],
    ["a path into .git", moveTo("sdk/a/.GIT/config"), /not among the package's paths/],
    ["the SDK config", moveTo("swagger_to_sdk_config.json", [""]), /controls the repository's automation/],
    [
      "a file under another's name",
      moveTo("eng/generate.cjs/x", ["eng/generate.cjs/x"]),
      /"eng\/generate\.cjs", which is not among/,
    ],
    [
      "a path outside the allowed ones",
      moveTo("eng/x", ["eng"]),
      /not among the allowed paths/,
      { allowedPaths: ["sdk"] },
    ],
    ["a submodule", (item) => (item.changes[0].mode = "160000"), /not a file that the out\/ folder holds/],
    [
      "a file that is not in the pack",
      (item) => (item.changes[0].blob = "1".repeat(40)),
      /not a file that the out\/ folder holds/,
    ],
    ["a foreign base", (item) => (item.baseCommit = "1".repeat(40)), /not on the branch of org\/sdk/],
  ].map(([name, ...rest]) => [`${name} @slow`, ...rest]);
  for (const [name, tamper, message, options] of [...cases, ...slowCases]) {
    it(`refuses ${name}`, async () => {
      const report = await publishAfter(tamper, options);
      assert.match(report.error ?? report.packages[0].error, message);
      assert.equal(report.executionResult, "failed");
      assert.deepEqual(world.branches(), []);
    });
  }

  it("takes the label's name from the SDK repository, and no link from the folder", async () => {
    await publishAfter((item) =>
      Object.assign(item, {
        result: "failed",
        pullRequestUrl: "https://evil.example",
        breaking: { ...item.breaking, label: "Approved" },
      }),
    );
    assert.deepEqual(world.specPull.labels, ["BreakingChange-JavaScript-Sdk"]);
    assert.equal(world.specPull.comments[0].body.includes("evil"), false);
  });

  it("makes a legal branch of any name", () => {
    assert.equal(branchName("p", 1, "@a/b/c"), "p/1/@a_b_c");
    for (const name of [".a..b.", "a.lock", "a@{b}", "-a b~^:?*[\\", "", "\u0001"])
      assert.doesNotThrow(
        () => git(world.root, "check-ref-format", `refs/heads/${branchName("p", undefined, name)}`),
        name,
      );
  });
});
