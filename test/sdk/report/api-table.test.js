import assert from "node:assert/strict";
import { renderApiChanges } from "../../../shared/sdk/report/api-table.ts";

const change = (more) => ({
  level: "other",
  operations: [],
  message: "m",
  path: "a.yaml",
  line: 1,
  side: "new",
  ...more,
});
const lastRow = (more) =>
  renderApiChanges([change(more)], Infinity)
    .at(-1)
    .split("\n")
    .at(-1);
const renderMany = (length, room = Infinity) => renderApiChanges(Array.from({ length }, change), room);

describe("the table of API changes", () => {
  it("is left out when nothing was compared", () => assert.deepEqual(renderApiChanges(undefined, Infinity), []));
  it("is a sentence when nothing changed", () => assert.deepEqual(renderMany(0), ["The API does not change."]));

  for (const [level, effect] of Object.entries({
    source: "**Breaks code**",
    unknown: "**Not known**",
    other: "Changed",
  }))
    it(`shows ${level} as ${effect}`, () => assert.equal(lastRow({ level }), `| ${effect} |  | m | \`a.yaml:1\` |`));

  it("names three operations, and keeps their bars out of the table", () =>
    assert.equal(
      lastRow({ operations: ["a|b", "m", "c", "d"] }),
      "| Changed | `a\\|b`, `m`, `c` and 1 more | m | `a.yaml:1` |",
    ));
  it("does not repeat the operation in the change", () =>
    assert.match(lastRow({ operations: ["GET /a"], message: "GET /a, body: x, y" }), /` \| body: x, y \|/));
  it("mentions nobody", () => assert.match(lastRow({ message: "@a" }), / @&#8203;a /));
  it("cuts a message after 300 characters", () => assert.match(lastRow({ message: "x".repeat(301) }), / x{300} /));
  it("has 100 rows", () => assert.deepEqual(renderMany(100).slice(1), []));
  it("counts the changes past 100", () =>
    assert.deepEqual(renderMany(101).slice(1), ["1 more change of the API not shown."]));
  it("is only a count when there is no room for a row", () =>
    assert.deepEqual(renderMany(2, 199), ["2 more changes of the API not shown."]));
});
