import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { parseXml } from "@rgrove/parse-xml";
import fc from "fast-check";
import { libraryHost } from "../../shared/base/command/index.ts";
import {
  checkOutcome,
  createReport,
  formatReport,
  REPORT_INPUTS,
  toFinding,
} from "../../shared/checks/findings/index.ts";
import { folderWith, read } from "../support/folders.js";
import { forAll, trickyText } from "../support/properties.js";

const reportWith = (findings) => ({ title: "Check", scope: "Checked 3 files.", findings });
const ERROR = { rule: "r1", severity: "error", path: "a b/#.md", line: 2, column: 3, message: "Bad {0}." };
const WARNING = { rule: "r2", severity: "warning", path: ".", message: "Odd." };
const KNOWN = { rule: "r1", severity: "known", path: "c", line: 1, column: 1, message: "Old." };
const report = reportWith([ERROR, WARNING, KNOWN]);

describe("a report", () => {
  it("sorts its findings by severity, then path, then line", () => {
    const at = (path, line) => ({ ...ERROR, path, line });
    const sorted = [at("a"), at("a", 2), at("a", 10), at("b", 1), WARNING, KNOWN];
    assert.deepEqual(createReport(reportWith(sorted.toReversed())).findings, sorted);
  });

  it("holds a repeated finding once", () =>
    assert.deepEqual(createReport(reportWith([ERROR, { ...ERROR }])).findings, [ERROR]));

  it("places a finding without a location at the root", () =>
    assert.deepEqual(toFinding("r2", "warning", { message: "Odd." }), WARNING));
});

describe("a report's formats", () => {
  const sarifRun = (findings, root) => JSON.parse(formatReport(reportWith(findings), "sarif", root)).runs[0];

  it("text can be followed by an editor", () => {
    assert.equal(
      formatReport(report),
      "a b/#.md:2:3: error: Bad {0}. [r1]\n.: warning: Odd. [r2]\nc:1:1: known: Old. [r1]\n1 error, 1 warning, 1 known issue. Checked 3 files.\n",
    );
  });

  it("text counts errors even when there are none", () =>
    assert.equal(formatReport(reportWith([])), "0 errors. Checked 3 files.\n"));

  it("JSON has the findings and the packages", () => {
    const packages = [{ name: "a", version: "1", path: "." }];
    assert.deepEqual(JSON.parse(formatReport({ ...report, packages }, "json")), {
      formatVersion: 1,
      findings: report.findings,
      packages,
    });
  });

  it("SARIF has a result for each finding, and suppresses a known issue", () => {
    const at = (uri, region) => [
      { physicalLocation: { artifactLocation: { uri, uriBaseId: "SRCROOT" }, ...(region && { region }) } },
    ];
    const result = (ruleId, ruleIndex, level, text, locations, suppressions = []) => ({
      ruleId,
      ruleIndex,
      level,
      message: { text },
      locations,
      suppressions,
    });
    assert.deepEqual(JSON.parse(formatReport(report, "sarif")), {
      $schema: "https://json.schemastore.org/sarif-2.1.0.json",
      version: "2.1.0",
      runs: [
        {
          tool: { driver: { name: "engsys", rules: [{ id: "r1" }, { id: "r2" }] } },
          columnKind: "unicodeCodePoints",
          results: [
            result("r1", 0, "error", "Bad {{0}}.", at("a%20b/%23.md", { startLine: 2, startColumn: 3 })),
            result("r2", 1, "warning", "Odd.", at(".")),
            result("r1", 0, "error", "Old.", at("c", { startLine: 1, startColumn: 1 }), [{ kind: "external" }]),
          ],
        },
      ],
    });
  });

  it("SARIF does not turn a message into a link", () =>
    assert.equal(sarifRun([{ ...ERROR, message: "[a](1) [b]" }]).results[0].message.text, "[a\\](1) [b]"));

  it("SARIF records the root with one slash at its end", () => {
    const root = folderWith();
    for (const given of [root, `${root}/`])
      assert.deepEqual(sarifRun([], given).originalUriBaseIds, { SRCROOT: { uri: `${pathToFileURL(root).href}/` } });
  });

  it("JUnit fails errors, passes warnings and skips known issues", () => {
    assert.equal(
      formatReport(report, "junit"),
      `<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="Check" tests="3" failures="1" errors="0" skipped="1">
    <testcase classname="r1" name="a b/#.md:2:3: r1"><failure type="r1" message="Bad {0}.">Bad {0}.</failure></testcase>
    <testcase classname="r2" name=".: r2"><system-out>Odd.</system-out></testcase>
    <testcase classname="r1" name="c:1:1: r1"><skipped message="Old."/></testcase>
  </testsuite>
</testsuites>
`,
    );
  });

  it("JUnit has one passing test when nothing was found", () =>
    assert.match(
      formatReport(reportWith([]), "junit"),
      /tests="1" failures="0" errors="0" skipped="0">\s+<testcase classname="engsys" name="Check"\/>/,
    ));

  it("HTML has a table for each severity", () => {
    assert.deepEqual(formatReport(report, "html").match(/<h[12].*/g), [
      "<h1>Check</h1>",
      "<h2>By rule</h2>",
      "<h2>By file</h2>",
      '<h2 class="bad">1 error</h2>',
      '<h2 class="warn">1 warning</h2>',
      '<h2 class="soft">1 known issue</h2>',
    ]);
  });

  it("HTML totals put the rule with most errors first", () => {
    const findings = [
      ERROR,
      { ...ERROR, rule: "r2" },
      { ...ERROR, rule: "r2", line: 9 },
      { ...ERROR, severity: "known" },
    ];
    assert.deepEqual(formatReport(reportWith(findings), "html").match(/^<tr><td><code>r\d.*/gm), [
      "<tr><td><code>r2</code></td><td>2</td><td>0</td></tr>",
      "<tr><td><code>r1</code></td><td>1</td><td>1</td></tr>",
    ]);
  });

  for (const [files, note] of [
    [20, undefined],
    [21, "And 1 more file."],
  ])
    it(`HTML totals show 20 of ${files} files`, () => {
      const findings = Array.from({ length: files }, (_, i) => ({ ...ERROR, path: `f${i}` }));
      assert.equal(/And \d+ more \w+\./.exec(formatReport(reportWith(findings), "html"))?.[0], note);
    });

  it("HTML has a row for each finding", () => {
    assert.deepEqual(formatReport(reportWith([ERROR, { ...ERROR, line: 4 }]), "html").match(/^<tr>.*Bad.*/gm), [
      '<tr><td><code>a b/#.md:2:3</code></td><td>Bad {0}.</td><td class="soft"><code>r1</code></td></tr>',
      '<tr><td><code>a b/#.md:4:3</code></td><td>Bad {0}.</td><td class="soft"><code>r1</code></td></tr>',
    ]);
  });

  it("HTML says that a report with an error failed", () =>
    assert.match(formatReport(reportWith([ERROR]), "html"), /<p><strong class="bad">Failed\.<\/strong> 1 error\./));

  it("HTML has only the verdict when nothing was found", () =>
    assert.match(
      formatReport(reportWith([]), "html"),
      /<p><strong class="good">Passed\.<\/strong> 0 errors\. Checked 3 files\.<\/p>\s+<\/body>/,
    ));

  it("every format keeps any name or message as text", () => {
    forAll(
      fc.tuple(trickyText, trickyText),
      ([path, message]) => {
        const tricky = reportWith([{ rule: "r", severity: "error", path, message: `${message}\ud800\uffff` }]);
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

const cwd = folderWith();
function outcomeFor(given, { reportFiles = [], ...inputs } = {}) {
  const values = {
    format: "text",
    publishTestResults: true,
    reportFiles: REPORT_INPUTS.reportFiles.parse(reportFiles),
  };
  return checkOutcome(given, { ...values, ...inputs }, libraryHost({ cwd, env: {} }));
}

describe("a check's outcome", () => {
  const results = { failed: [ERROR, WARNING], warning: [WARNING, KNOWN], succeeded: [KNOWN] };
  for (const [result, findings] of Object.entries(results))
    it(`is ${result} when the worst finding is ${findings[0].severity}`, () =>
      assert.equal(outcomeFor(reportWith(findings)).result, result));

  it("counts only errors in its output", () => assert.deepEqual(outcomeFor(report).outputs, { errorCount: "1" }));

  it("paints the severity and the headline of text", () =>
    assert.equal(
      outcomeFor(reportWith([WARNING])).print((text, tone) => `<${tone}>${text}</>`),
      ".: <warning>warning</>: Odd. [r2]\n<warning>0 errors, 1 warning. Checked 3 files.</>\n",
    ));

  it("prints the format asked for, with the working folder as the default root", () =>
    assert.equal(outcomeFor(report, { format: "sarif" }).print(), formatReport(report, "sarif", cwd)));

  const formats = { "r.txt": "text", "r.JSON": "json", "r.sarif": "sarif", "r.xml": "junit", "r.html": "html" };
  for (const [file, format] of Object.entries(formats))
    it(`writes ${file} as ${format}`, () => {
      outcomeFor(report, { reportFiles: [file] });
      assert.equal(read(cwd, file), formatReport(report, format, cwd));
    });

  it("refuses a report file of another kind", () =>
    assert.throws(() => outcomeFor(report, { reportFiles: ["r.pdf"] }), {
      message: 'must name files that end in .txt, .json, .sarif, .xml or .html, but has "r.pdf".',
    }));
});

describe("what a pipeline shows of a report", () => {
  const ATTACHED = "The full report is findings.txt, which comes with this step's downloaded logs.";
  /** The view of a report whose files have these numbers of errors. */
  function viewOfFiles(sizes, inputs) {
    const findings = sizes.flatMap((size, file) =>
      Array.from({ length: size }, (_, i) => ({ ...ERROR, path: `f${file}`, line: i + 1, message: "Bad." })),
    );
    return outcomeFor(reportWith(findings), inputs).pipelineView();
  }
  const files = (amount, size) => Array(amount).fill(size);
  const noteIn = ({ log }) => log.split("\n")[1];
  const failuresIn = ({ testResults }) =>
    Array.from(testResults.junit.matchAll(/>([^<]*)<\/failure>/g), ([, text]) => text.split("\n"));

  it("has an issue for each error and warning, at its path from the working folder", () => {
    assert.deepEqual(outcomeFor({ ...report, root: `${cwd}/sub` }).pipelineView().issues, [
      { severity: "error", code: "r1", message: "Bad {0}.", location: { path: "sub/a b/#.md", line: 2, column: 3 } },
      {
        severity: "warning",
        code: "r2",
        message: "Odd.",
        location: { path: "sub", line: undefined, column: undefined },
      },
    ]);
  });

  it("has a summary with a row for each finding", () => {
    assert.deepEqual(viewOfFiles([1]).summary, {
      title: "Check",
      markdown:
        "1 error. Checked 3 files.\n\n| Severity | Where | Rule | Message |\n| --- | --- | --- | --- |\n| error | f0:1:3 | r1 | Bad. |\n",
    });
  });

  it("has no table when nothing was found", () =>
    assert.equal(viewOfFiles([]).summary.markdown, "0 errors. Checked 3 files.\n\n"));

  const limits = [
    ["all 10 findings of a file", [10], 10],
    ["10 of a file's 11", [11], 10, "1 finding"],
    ["10 findings each of 50 files", files(50, 10), 500],
    ["9 findings each of 51 files", files(51, 10), 459, "51 findings"],
    ["all of 200 files", files(200, 2), 400],
    ["2 findings each of 200 files", files(200, 3), 400, "200 findings"],
    ["200 of 201 files", files(201, 2), 400, "2 findings, among them all those of 1 file"],
    ["200 of 300 files", files(300, 2), 400, "200 findings, among them all those of 100 files"],
  ];
  for (const [name, sizes, shown, omitted] of limits)
    it(`shows ${name}`, () => {
      const view = viewOfFiles(sizes);
      assert.equal(view.issues.length, shown);
      assert.equal(noteIn(view), omitted && `Not shown: ${omitted}. ${ATTACHED}`);
    });

  it("says in the summary what it leaves out", () => {
    const lines = viewOfFiles([12]).summary.markdown.trim().split("\n");
    assert.equal(lines[0], `12 errors. Checked 3 files. Not shown: 2 findings. ${ATTACHED}`);
    assert.equal(lines.at(-1), "|  | f0 |  | And 2 more findings in this file. |");
  });

  it("attaches the whole report when it leaves something out", () => {
    const { name, content } = viewOfFiles([11]).attachment;
    assert.equal(name, "findings.txt");
    assert.equal(content.match(/Bad/g).length, 11);
  });

  it("attaches nothing when it shows everything", () => assert.equal(viewOfFiles([10]).attachment, undefined));

  it("points to the user's first report file in place of an attachment", () => {
    const view = viewOfFiles([11], { reportFiles: ["all.json", "all.html"] });
    assert.equal(noteIn(view), "Not shown: 1 finding. The full report is in all.json.");
    assert.equal(view.attachment, undefined);
  });

  it("makes one test of each file's findings", () =>
    assert.deepEqual(failuresIn(viewOfFiles([2, 1])), [["f0:1:3: Bad.", "f0:2:3: Bad."], ["f1:1:3: Bad."]]));

  it("ends the test of a cut file, and the last test, with the note", () => {
    const [whole, cut, last] = failuresIn(viewOfFiles([1, 11, 1], { reportFiles: ["all.json"] }));
    const note = "Not shown: 1 finding. The full report is in all.json.";
    assert.deepEqual(whole, ["f0:1:3: Bad."]);
    assert.deepEqual(cut.slice(10), ["And 1 more finding.", note]);
    assert.deepEqual(last, ["f2:1:3: Bad.", note]);
  });

  it("has no test results when they are turned off", () =>
    assert.equal(viewOfFiles([1], { publishTestResults: false }).testResults, undefined));
});
