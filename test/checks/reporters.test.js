import assert from "node:assert/strict";
import { parseXml } from "@rgrove/parse-xml";
import fc from "fast-check";
import { formatReport } from "../../shared/index.ts";
import { forAll, trickyText } from "../support/properties.js";

const reportOf = (findings) => ({ title: "Check", scope: "Checked 3 files.", findings });
const report = reportOf([
  { rule: "r1", severity: "error", path: "a b/#.md", line: 2, column: 3, message: "Bad {0}." },
  { rule: "r2", severity: "warning", path: ".", message: "Odd." },
  { rule: "r1", severity: "known", path: "c", line: 1, column: 1, message: "Old." },
]);

describe("reporters", () => {
  it("writes text that an editor can follow", () => {
    assert.equal(
      formatReport(report),
      "a b/#.md:2:3: error: Bad {0}. [r1]\n.: warning: Odd. [r2]\nc:1:1: known: Old. [r1]\n1 error, 1 warning, 1 known issue. Checked 3 files.\n",
    );
  });

  it("writes SARIF", () => {
    const { version, runs } = JSON.parse(formatReport(report, "sarif"));
    assert.deepEqual([version, runs[0].tool.driver.rules], ["2.1.0", [{ id: "r1" }, { id: "r2" }]]);
    assert.deepEqual(
      runs[0].results.map(({ level, ruleIndex, suppressions }) => [level, ruleIndex, suppressions.length]),
      [
        ["error", 0, 0],
        ["warning", 1, 0],
        ["error", 0, 1],
      ],
    );
    assert.deepEqual(runs[0].results[0].locations[0].physicalLocation, {
      artifactLocation: { uri: "a%20b/%23.md", uriBaseId: "SRCROOT" },
      region: { startLine: 2, startColumn: 3 },
    });
  });

  it("writes JUnit in which only errors fail", () => {
    assert.match(formatReport(report, "junit"), /tests="3" failures="1" errors="0" skipped="1"/);
    assert.match(formatReport(reportOf([]), "junit"), /tests="1" failures="0"/);
  });

  it("keeps any name or message as text in every format", () => {
    forAll(
      fc.tuple(trickyText, trickyText),
      ([path, message]) => {
        const tricky = reportOf([{ rule: "r", severity: "error", path, message: `${message}\ud800\uffff` }]);
        for (const format of ["text", "json", "sarif", "junit", "html"])
          assert.doesNotMatch(formatReport(tricky, format), /##vso\[/);
        assert.equal(formatReport(tricky).split("\n").length, 3);
        assert.equal(JSON.parse(formatReport(tricky, "json")).findings[0].path, path);
        assert.equal(parseXml(formatReport(tricky, "junit")).root.name, "testsuites");
        assert.doesNotMatch(formatReport(tricky, "html"), /<b>/);
      },
      300,
    );
  });
});
