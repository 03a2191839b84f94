import assert from "node:assert/strict";
import { parseWithLines } from "../../../shared/sdk/api/parse.ts";

// The value at the bottom is a level too.
const nested = (levels) => `${'{"a": '.repeat(levels - 1)}1${"}".repeat(levels - 1)}`;
const FORMATS = { JSON: nested, YAML: (levels) => `a: ${nested(levels - 1)}` };

for (const [format, write] of Object.entries(FORMATS))
  describe(`a description in ${format}`, () => {
    const parse = (levels) => parseWithLines(write(levels), "api", () => undefined);
    it("may have 200 levels", () => assert.deepEqual(parse(200), JSON.parse(nested(200))));
    it("may not have 201", () => assert.throws(() => parse(201), { name: "InputError", message: /^api:1.*200/ }));
  });
