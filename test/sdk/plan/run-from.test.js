import assert from "node:assert/strict";
import { chooseDefinitions } from "../../../shared/sdk/plan/run-from.ts";
import { SDK } from "../../support/api-repository.js";

const OPEN = { ...SDK, runFrom: "change", envs: ["A", "B"] };
const choose = (trusted, change, top) =>
  chooseDefinitions(JSON.stringify({ ...top, sdks: trusted }), change && JSON.stringify({ sdks: change }));
const commandOf = ({ definitions }, name) => definitions.get(name)?.commands.generate[0][0];
const EDITED = { ...OPEN, generate: "edited" };

describe("choosing between the default branch's definitions and a pull request's", () => {
  it("takes the change's for an SDK that says runFrom: change", () => {
    const chosen = choose({ a: OPEN }, { a: EDITED });
    assert.equal(commandOf(chosen, "a"), "edited");
    assert.deepEqual([...chosen.sdksFromChange], ["a"]);
    assert.deepEqual([...chosen.heldBack], []);
  });

  it("keeps the default branch's for the SDK beside it", () =>
    assert.equal(commandOf(choose({ a: OPEN, b: SDK }, { a: OPEN, b: EDITED }), "b"), "sh"));

  it("keeps the default branch's when the change may not choose", () =>
    assert.equal(commandOf(choose({ a: OPEN }), "a"), "sh"));

  it("does not read the change's file when no SDK allows it", () =>
    assert.equal(commandOf(chooseDefinitions(JSON.stringify({ sdks: { a: SDK } }), "{"), "a"), "sh"));

  it("drops an SDK that the change deletes, if it may", () =>
    assert.deepEqual([...choose({ a: OPEN, b: SDK, c: OPEN }, { c: OPEN }).definitions.keys()], ["b", "c"]));

  const additions = [
    ["every SDK allows it", { a: OPEN }, undefined, true],
    ["the file allows it", { a: { ...SDK, runFrom: "default-branch" } }, { runFrom: "change" }, true],
    ["one SDK does not allow it", { a: OPEN, b: SDK }, undefined, false],
    ["the file does not allow it", { a: OPEN }, { runFrom: "default-branch" }, false],
  ];
  for (const [when, trusted, top, isTaken] of additions)
    it(`${isTaken ? "holds back" : "ignores"} a new SDK when ${when}`, () =>
      assert.equal(
        choose(trusted, { added: OPEN }, top).heldBack.get("added"),
        isTaken ? "this change adds it" : undefined,
      ));

  for (const [key, value] of Object.entries({ repository: "other/sdk", output: "elsewhere", envs: ["A"] })) {
    const chosen = () => choose({ a: OPEN }, { a: { ...EDITED, [key]: value } });
    it(`holds back an SDK whose ${key} is edited`, () =>
      assert.equal(chosen().heldBack.get("a"), `this change edits its "${key}"`));
    it(`runs it with no secrets when ${key} is edited`, () => {
      assert.deepEqual(chosen().definitions.get("a").envs, []);
      assert.equal(commandOf(chosen(), "a"), "edited");
    });
  }

  it("passes the secrets on when they are only reordered", () =>
    assert.deepEqual(choose({ a: OPEN }, { a: { ...OPEN, envs: ["B", "A"] } }).definitions.get("a").envs, ["B", "A"]));
});
