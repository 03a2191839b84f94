import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { diffApi } from "../../../shared/index.ts";
import { folderWith } from "../../support/folders.js";
import { diff, ref, sending, verdicts } from "../../support/openapi.js";

describe("the size of an API description's file", () => {
  it("may be 128 MiB @slow", async () =>
    assert.deepEqual(await diff(sending({}), JSON.stringify(sending({})).padEnd(128 * 2 ** 20)), []));

  it("may not be a byte more", () => {
    const cwd = folderWith({ "a.json": "" });
    truncateSync(join(cwd, "a.json"), 128 * 2 ** 20 + 1);
    return assert.rejects(diffApi({ cwd, oldPath: "a.json", newPath: "a.json" }), /limit of 128 MiB/);
  });
});

describe("the pairs of schemas that are compared @slow", function () {
  this.timeout(300_000);

  // Two rings whose lengths share no factor pair each schema of one with each of the other: 128 x 15,625 = 2,000,000.
  function ring(length, first) {
    const links = Array.from({ length }, (_, i) => [`S${i}`, { type: "array", items: ref(`S${(i + 1) % length}`) }]);
    const schemas = Object.fromEntries(links);
    return { ...schemas, S0: { ...schemas.S0, ...first } };
  }
  const diffFrom = (start) => diff(sending(start, ring(128)), sending(start, ring(15_625, { maxItems: 1 })));

  it("may be 2,000,000", async () =>
    assert.deepEqual([...new Set(verdicts(await diffFrom(ref("S0"))))], ["wire limit-tightened"]));
  it("may not be one more", () =>
    assert.rejects(diffFrom({ type: "array", items: ref("S0") }), /more than 2000000 pairs of schemas/));
});

describe("unions beside one another @slow", () => {
  it("are refused when they combine in too many ways", () => {
    const unions = (type) => ({
      allOf: Array.from({ length: 24 }, (_, i) => ({
        oneOf: ["a", "b"].map((side) => ({ properties: { [side + i]: { type } } })),
      })),
    });
    return assert.rejects(diff(sending(unions("string")), sending(unions("number"))), /combine in too many ways/);
  });
});
