import assert from "node:assert/strict";
import sinon from "sinon";
import { createStamp, formatStamp, isNewer, parseStamp } from "../../../shared/sdk/publish/stamp.ts";
import { claimedSpec, COMMIT, runOutcome, STAMP } from "../../support/publish-fixtures.js";

describe("a run's stamp", () => {
  afterEach(() => sinon.restore());

  it("is made from the outcome", () => assert.deepEqual(createStamp(runOutcome(), false), STAMP));

  it("has no head for a run that never read the spec", () =>
    assert.deepEqual(createStamp(runOutcome({ spec: undefined }), false), { ...STAMP, headCommit: "0", specTime: 0 }));

  for (const [state, isMerged] of [
    ["open", false],
    ["merged", true],
  ])
    it(`is written and read back when ${state}`, () => {
      const text = `engsys-run kit v1 ${state} ${COMMIT} 100 200999`;
      assert.equal(formatStamp({ ...STAMP, isMerged }), text);
      assert.deepEqual(parseStamp(text), { ...STAMP, isMerged });
    });

  it("is read at the start of a comment, and nowhere later", () => {
    assert.deepEqual(parseStamp(`<!-- ${formatStamp(STAMP)} -->`), STAMP);
    assert.equal(parseStamp(`See ${formatStamp(STAMP)}`), undefined);
  });

  it("keeps times up to ten minutes ahead, and takes later ones for the oldest", () => {
    sinon.useFakeTimers({ now: 1_000_000, toFake: ["Date"] });
    const stampAt = (time, startedAt) => createStamp(runOutcome({ startedAt, spec: claimedSpec({ time }) }), false);
    assert.deepEqual(stampAt(1600, 1_600_000), { ...STAMP, specTime: 1600, startedAt: 1_600_000 });
    assert.deepEqual(stampAt(1601, 1_600_001), { ...STAMP, specTime: 0, startedAt: 0 });
  });

  it("takes a negative start for the oldest", () =>
    assert.equal(createStamp(runOutcome({ startedAt: -1 }), false).startedAt, 0));

  const orders = {
    "a merge over an open pull request": [{ isMerged: true, specTime: 1 }, { headCommit: "current" }],
    "the current head over a later commit": [{ headCommit: "current", specTime: 1 }, {}],
    "the later commit over the later start": [{ specTime: 101, startedAt: 1 }, {}],
    "the later of two merges, whatever their heads": [
      { isMerged: true, specTime: 101 },
      { isMerged: true, headCommit: "current" },
    ],
    "the later start": [{ startedAt: STAMP.startedAt + 1 }, {}],
    "the later start when a head is unknown": [{ headCommit: "0", specTime: 0, startedAt: STAMP.startedAt + 1 }, {}],
  };
  for (const [name, [newer, older]] of Object.entries(orders))
    it(`ranks ${name}`, () => {
      assert.equal(isNewer({ ...STAMP, ...newer }, { ...STAMP, ...older }, "current"), true);
      assert.equal(isNewer({ ...STAMP, ...older }, { ...STAMP, ...newer }, "current"), false);
    });

  it("is not newer than itself", () => assert.equal(isNewer(STAMP, STAMP), false));
  it("is not newer when it is absent", () => assert.equal(isNewer(undefined, STAMP), false));
});
