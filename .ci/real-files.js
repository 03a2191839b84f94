// Loads the Azure SDK's own config files from the reference folder beside the checkout.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { checkDocs } from "../shared/index.ts";
import { folderWith, ROOT } from "../test/support/folders.js";

const CASES = join(ROOT, "..", "shared", "cases");

describe("real docs settings", () => {
  const files = readdirSync(join(CASES, "docs-settings")).filter((name) => name.endsWith(".yml"));
  it("are there", () => assert.ok(files.length >= 5));
  for (const name of files) {
    it(`${name} loads and is enforced`, async () => {
      const cwd = folderWith({ "probe/README.md": "# Nothing" });
      const { findings } = await checkDocs({
        cwd,
        scanPaths: ["probe"],
        repoRoot: ".",
        settingsPath: join(CASES, "docs-settings", name),
      });
      assert.deepEqual(
        findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule),
        ["readme-section-missing"],
      );
    });
  }
});
