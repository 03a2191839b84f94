import assert from "node:assert/strict";
import { StatusLine } from "../../shared/hosts/terminal/status-line.ts";

describe("the status line", () => {
  let written, line;
  beforeEach(() => {
    written = [];
    line = new StatusLine(new SharedArrayBuffer(StatusLine.BYTES), (text) => written.push(text));
  });
  function draw(activity, seconds = 2) {
    line.setActivity(activity);
    line.draw(seconds);
  }

  it("is not drawn without an activity", () => {
    draw("");
    assert.deepEqual(written, []);
  });

  it("covers a longer line with spaces", () => {
    draw("Long");
    draw("A", 3);
    assert.deepEqual(written, ["\rLong (2 s)", "\rA (3 s)   "]);
  });

  for (const length of [200, 201]) {
    it(`shows 200 characters of ${length}`, () => {
      draw("a".repeat(length));
      assert.deepEqual(written, [`\r${"a".repeat(200)} (2 s)`]);
    });
  }

  it("is erased once for other output", () => {
    draw("A");
    for (const text of ["one", "two"]) line.whileErased(() => written.push(text));
    assert.deepEqual(written, ["\rA (2 s)", "\r       \r", "one", "two"]);
  });

  it("draws the activity that was set through the same memory", () => {
    new StatusLine(line.memory, assert.fail).setActivity("A");
    line.draw(2);
    assert.deepEqual(written, ["\rA (2 s)"]);
  });

  it("can be used again after the other output fails", () => {
    assert.throws(() => line.whileErased(() => assert.fail("broken")), /broken/);
    draw("A");
    assert.deepEqual(written, ["\rA (2 s)"]);
  });
});
