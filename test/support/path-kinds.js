import assert from "node:assert/strict";

/** Tests that `isOfKind` holds for each path in `yes`, and for none in `no`. White space separates the paths. */
export function kind(name, isOfKind, yes, no) {
  describe(name, () => {
    it("are recognized", () =>
      assert.deepEqual(
        yes.split(/\s+/).filter((path) => !isOfKind(path)),
        [],
      ));
    it("are told from other files", () =>
      assert.deepEqual(
        no.split(/\s+/).filter((path) => isOfKind(path)),
        [],
      ));
  });
}
