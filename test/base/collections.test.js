import assert from "node:assert/strict";
import { groupBy } from "../../shared/base/collections/index.ts";

describe("grouping", () => {
  it("keeps the order of the groups and of their items", () => {
    const groups = groupBy(["b1", "a1", "b2"], (item) => item[0]);
    assert.deepEqual(
      [...groups],
      [
        ["b", ["b1", "b2"]],
        ["a", ["a1"]],
      ],
    );
  });
});
