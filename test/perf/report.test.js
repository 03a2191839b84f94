import assert from "node:assert/strict";
import { drawChart } from "../../shared/perf/run/chart.ts";
import { describeResults, explain, formatRate, tableRow } from "../../shared/perf/run/describe.ts";
import { htmlReport } from "../../shared/perf/run/html.ts";

const NEW = { name: "new", arguments: "", samples: [100], median: 100, verdict: "no-baseline" };
const BROKEN = { name: "broken", arguments: "", samples: [], verdict: "failed", error: "It exited." };
const SLOWER = {
  name: "<b>",
  arguments: "-n 1",
  samples: [80],
  median: 80,
  baseline: { samples: [100], median: 100 },
  change: -20,
  interval: [-25, -15],
  verdict: "failed",
};
const resultsWith = (tests, threshold = 10) => ({ verdict: "failed", threshold, tests });

describe("the table of a performance run", () => {
  it("has the verdict above a row for each test", () => {
    assert.deepEqual(describeResults(resultsWith([SLOWER, NEW, BROKEN])), [
      { text: "Verdict: failed. 3 tests, 1 compared with a baseline at a threshold of 10%.", verdict: "failed" },
      {
        header: ["Test", "ops/s", "Baseline", "Change", "95% interval", "Samples", "Verdict"],
        rows: [
          ["<b> -n 1", "80", "100", "-20.0%", "-25.0% to -15.0%", "1", "failed"],
          ["new", "100", "", "", "", "1", "no baseline"],
          ["broken", "", "", "", "", "0", "failed"],
        ],
        verdicts: "Verdict",
      },
    ]);
  });

  it("says when nothing was compared", () =>
    assert.equal(
      describeResults(resultsWith([NEW]))[0].text,
      "Verdict: failed. 1 test, none compared with a baseline.",
    ));
  it("shows the geometric mean", () => assert.equal(tableRow({ ...NEW, samples: [1, 100] }, {})[1], "10"));
  it("shows a timed command in seconds", () =>
    assert.equal(tableRow({ ...NEW, samples: [4] }, { isTimed: true })[1], "0.25"));
  it("signs a change only when it is not zero", () =>
    assert.equal(tableRow({ ...SLOWER, interval: [0, 0.1] }, {})[4], "0.0% to +0.1%"));

  const rates = [
    [0.00123456, "0.001235"],
    [1234.56, "1,235"],
    [123456.7, "123,457"],
    [1e22, "10,000,000,000,000,000,000,000"],
  ];
  for (const [rate, text] of rates) it(`shows ${rate} as ${text}`, () => assert.equal(formatRate(rate), text));
});

describe("the reason for a verdict", () => {
  const SLOW = "<b> -n 1 is 20.0% slower, taking 1.25 times as long, which is more than the threshold of 10%";
  const cases = [
    ["an error", BROKEN, "broken: It exited."],
    ["a slowdown", SLOWER, `${SLOW} and than noise explains (-25.0% to -15.0%).`],
    ["a slowdown without an interval", { ...SLOWER, interval: undefined }, `${SLOW}.`],
    [
      "too much noise",
      { ...SLOWER, interval: [-25, 5], verdict: "inconclusive" },
      "<b> -n 1 is inconclusive: the change may be anything from -25.0% to +5.0%. Use more iterations, a longer duration or a quieter agent.",
    ],
  ];
  for (const [name, test, reason] of cases)
    it(`explains ${name}`, () => assert.equal(explain(test, { threshold: 10 }), reason));
  it("is not given for a test without a baseline", () => assert.equal(explain(NEW, { threshold: 10 }), undefined));
});

describe("the HTML report of a performance run", () => {
  it("has the verdict, the table and the reasons", () => {
    const [, body] = /<h1>(.*)<h2>Samples/s.exec(htmlReport(resultsWith([{ ...BROKEN, name: "<b>" }, NEW])));
    assert.deepEqual(body.split("\n"), [
      "Performance tests</h1>",
      '<p><strong class="bad">Failed.</strong> 2 tests, none compared with a baseline.</p>',
      "<table><thead><tr><th>Test</th><th>ops/s</th><th>Baseline</th><th>Change</th><th>95% interval</th><th>Samples</th><th>Verdict</th></tr></thead>",
      '<tbody><tr><td>&#60;b&#62;</td><td></td><td></td><td></td><td></td><td>0</td><td class="bad">failed</td></tr>',
      '<tr><td>new</td><td>100</td><td></td><td></td><td></td><td>1</td><td class="soft">no baseline</td></tr></tbody></table>',
      "<p>&#60;b&#62;: It exited.</p>",
      "",
    ]);
  });

  for (const [verdict, colour] of Object.entries({ passed: "good", inconclusive: "warn" }))
    it(`colours ${verdict} as ${colour}`, () =>
      assert.match(htmlReport({ ...resultsWith([]), verdict }), new RegExp(`<strong class="${colour}">`)));
});

describe("the chart of a performance run", () => {
  const chart = (...args) => drawChart(resultsWith(...args));
  const ticksIn = (svg) => Array.from(svg.matchAll(/>([^<>]+)%<\/text>/g), ([, tick]) => tick).join(" ");
  // The axis runs from -30% at x = 300 to +5% at x = 970.
  const shapes = () => chart([SLOWER, BROKEN, NEW]).split("\n");

  it("is left out when no test has samples", () => assert.equal(chart([BROKEN]), ""));
  it("is as high as the tests that have samples", () => assert.match(shapes()[2], /viewBox="0 0 1000 152"/));

  it("draws a test's interval, its baseline's samples above, and its own below", () =>
    assert.equal(
      shapes().at(-2),
      '<text x="0" y="58">&#60;b&#62; -n 1</text>' +
        '<rect class="bad" x="395.7" y="52" width="191.4" height="18" rx="3"><title>-25.0% to -15.0%</title></rect>' +
        '<g class="soft"><circle cx="874.3" cy="45" r="5"><title>100 ops/s</title></circle><line stroke-width="2" x1="874.3" x2="874.3" y1="37" y2="53"/></g>' +
        '<g class="own"><circle cx="491.4" cy="61" r="5"><title>80 ops/s</title></circle><line stroke-width="2" x1="491.4" x2="491.4" y1="53" y2="69"/></g>',
    ));

  it("draws a test without a baseline around its own mean", () =>
    assert.equal(
      shapes().at(-1),
      '<text x="0" y="104">new</text><g class="own"><circle cx="874.3" cy="99" r="5"><title>100 ops/s</title></circle><line stroke-width="2" x1="874.3" x2="874.3" y1="91" y2="107"/></g></svg>',
    ));

  it("draws the threshold", () =>
    assert.equal(
      shapes().at(-3),
      '<line class="bad" stroke-dasharray="5 4" x1="682.9" x2="682.9" y1="24" y2="122"/><text class="bad" text-anchor="middle" x="682.9" y="16">threshold</text>',
    ));

  it("draws the grid line at zero stronger than the others", () =>
    assert.deepEqual(shapes().slice(-5, -3), [
      '<line class="soft" x1="874.3" x2="874.3" y1="24" y2="122"/><text class="soft" text-anchor="middle" x="874.3" y="140">0%</text>',
      '<line class="grid" x1="970.0" x2="970.0" y1="24" y2="122"/><text class="soft" text-anchor="middle" x="970.0" y="140">+5%</text>',
    ]));

  it("draws no threshold without a baseline", () => assert.doesNotMatch(chart([NEW]), /threshold/));

  const axes = [
    [7, "-8 -7 -6 -5 -4 -3 -2 -1 0 +1 +2"],
    [15, "-16 -14 -12 -10 -8 -6 -4 -2 0 +2"],
    [16, "-20 -15 -10 -5 0 +5"],
    [45, "-50 -40 -30 -20 -10 0 +10"],
    [0, "-0.2 0 +0.2 +0.4 +0.6 +0.8 +1 +1.2"],
  ];
  for (const [threshold, ticks] of axes)
    it(`has round ticks that reach past a threshold of ${threshold}%`, () =>
      assert.equal(ticksIn(chart([NEW], threshold)), ticks));

  it("has ticks that reach past the baseline's samples", () =>
    assert.equal(ticksIn(chart([{ ...NEW, baseline: { samples: [80, 125] } }])), "-30 -20 -10 0 +10 +20 +30"));

  const labelFor = (name) => /<text x="0".*?>(.*?)</.exec(chart([{ ...NEW, name }]))[1];
  it("shows a label of 38 characters whole", () => assert.equal(labelFor("x".repeat(38)), "x".repeat(38)));
  it("cuts the middle of a longer label", () =>
    assert.equal(labelFor(`${"a".repeat(12)}cut!${"z".repeat(23)}`), `${"a".repeat(12)}...${"z".repeat(23)}`));
});
