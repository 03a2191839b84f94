import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { branchName, readOutcome, toReport, writeOutcome, writeReports } from "../../../shared/sdk/report/index.ts";
import { folderWith, read, readJson } from "../../support/folders.js";
import { breakingChange, packageOutcome, runOutcome } from "../../support/sdk-outcome.js";

const plain = (value) => JSON.parse(JSON.stringify(value));

describe("execution-report.json", () => {
  it("says where the run's files are", () =>
    assert.deepEqual(plain(toReport(runOutcome(), "out")), {
      formatVersion: 1,
      executionResult: "succeeded",
      packages: [],
      fullLogPath: join("out/logs/full.log"),
      filteredLogPath: join("out/logs/comment.md"),
      vsoLogPath: join("out/logs/issues.json"),
      stagedArtifactsFolder: join("out/stagedArtifacts"),
      generateFromTypeSpec: false,
      isSdkConfigDuplicated: false,
    }));

  for (const flag of ["generateFromTypeSpec", "isSdkConfigDuplicated"])
    it(`passes on ${flag}`, () => assert.equal(toReport(runOutcome({ [flag]: true }), "out")[flag], true));

  for (const [result, reported] of Object.entries({
    succeeded: "inProgress",
    warning: "inProgress",
    failed: "failed",
  })) {
    it(`calls ${result} ${reported} while steps are left`, () => {
      const report = toReport(runOutcome({ result, nextStep: "build", packages: [packageOutcome({ result })] }), "out");
      assert.equal(report.executionResult, reported);
      assert.equal(report.packages[0].result, reported);
    });
  }

  it("names the folder of the last package that has artifacts", () => {
    const packages = ["a", "b", undefined].map((stagedFolder) => packageOutcome({ stagedFolder }));
    assert.equal(toReport(runOutcome({ packages }), "out").sdkArtifactFolder, join("out/b"));
  });

  it("gives the full path of a package's API view", () => {
    const packages = [packageOutcome({ apiViewArtifact: "v.json" })];
    assert.equal(toReport(runOutcome({ packages }), "out").packages[0].apiViewArtifact, join("out/v.json"));
  });

  it("counts a breaking change that is present as checked", () => {
    const packages = [packageOutcome({ breaking: breakingChange({ isPresent: true, isChecked: false }) })];
    assert.equal(toReport(runOutcome({ packages }), "out").packages[0].isBreakingChangeChecked, true);
  });

  it("is written to both folders, beside the comment", () => {
    const out = folderWith();
    const temp = folderWith();
    const { report, reportPath } = writeReports(runOutcome(), out, temp);
    assert.equal(reportPath, join(temp, "execution-report.json"));
    assert.deepEqual(readJson(reportPath), plain(report));
    assert.equal(read(out, "execution-report.json"), read(reportPath));
    assert.match(read(report.filteredLogPath), /^## js: succeeded/);
  });

  for (const path of ["execution-report.json", "logs/comment.md"]) {
    it(`does not write ${path} through a link`, function () {
      if (process.platform === "win32") this.skip();
      const out = folderWith({ mine: "precious", "logs/full.log": "" });
      symlinkSync(join(out, "mine"), join(out, path));
      writeReports(runOutcome(), out, folderWith());
      assert.equal(read(out, "mine"), "precious");
    });
  }
});

describe("outcome.json", () => {
  it("is read back without any claim of having been published", () => {
    const out = folderWith();
    writeOutcome(out, runOutcome({ packages: [packageOutcome({ branch: "b", commit: "c", pullRequestUrl: "u" })] }));
    assert.deepEqual(plain(readOutcome(out)), runOutcome({ packages: [packageOutcome()] }));
  });

  it("is refused when a newer release wrote it", () =>
    assert.throws(() => readOutcome(folderWith({ "outcome.json": { formatVersion: 2 } })), /format version 2/));
});

describe("a package's branch", () => {
  it("has the pull request's number in a generation branch", () => assert.equal(branchName("x", 7, "p"), "x/7/p"));

  const names = {
    "@a/b.c": "@a_b.c",
    "": "_",
    ".a..b.": "_a_.b_",
    "a.lock": "a_lock",
    "a.lock.b": "a.lock.b",
    "a@{b c": "a_{b_c",
  };
  for (const [name, part] of Object.entries(names))
    it(`writes "${name}" as ${part}`, () => assert.equal(branchName("x", undefined, name), `x/${part}`));

  it("has 200 characters of the name", () => assert.match(branchName("x", undefined, "n".repeat(201)), /^x\/n{200}$/));
});
