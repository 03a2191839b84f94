import assert from "node:assert/strict";
import { formatNotes } from "../../../shared/sdk/api/notes.ts";

const note = (level, message, operations = []) => ({ level, message, operations });

describe("the notes on an API's changes", () => {
  it("have a section for what breaks, what changed and what was added", () =>
    assert.equal(
      formatNotes(["wire", "source", "unknown", "added", "other"].map((level) => note(level, level))),
      "### Breaking\n\n- wire\n- source\n\n### Changed\n\n- unknown\n- other\n\n### Added\n\n- added",
    ));

  const lastNote = (notes) => formatNotes(notes).split("\n").at(-1);
  it("name no operation that the message starts with", () =>
    assert.equal(lastNote([note("wire", "GET /a: x.", ["GET /a"])]), "- GET /a: x."));
  it("name three operations at most", () =>
    assert.equal(lastNote([note("wire", "a: x.", [..."abcd"])]), "- a: x. In a, b, c and 1 more."));
  it("escape only what Markdown would act on", () =>
    assert.equal(
      lastNote([note("wire", "#a_b _c [d](e) f[] <g> `*&\n-h")]),
      "- \\#a_b \\_c [d\\](e) f[] \\<g> \\`\\*\\& -h",
    ));

  const many = (length) => Array.from({ length }, (_, i) => note("wire", `n${i + 1}`));
  it("list 200 changes in a section", () => assert.equal(lastNote(many(200)), "- n200"));
  it("count those past 200", () => assert.match(formatNotes(many(201)), /- n200\n- And 1 more change\.$/));
});
