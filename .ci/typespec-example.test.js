import assert from "node:assert/strict";
import { join } from "node:path";
import { folderWith, read, readJson, ROOT } from "../test/support/folders.js";
import { runNode } from "../test/support/processes.js";

describe("the TypeSpec example", () => {
  it("generates a client with the real compiler, and finds the breaking change", async () => {
    const folder = folderWith();
    const { code, stderr } = await runNode([join(ROOT, "examples/sdk/typespec/run.js"), folder], { env: process.env });
    assert.equal(code, 0, stderr);
    const [widgets] = readJson(folder, "work/out/execution-report.json").packages;
    assert.equal(widgets.packageName, "@contoso/widgets");
    assert.equal(widgets.result, "succeeded");
    assert.deepEqual(widgets.breakingChangeItems, ["Removed the operation remove"]);
    assert.match(read(folder, "work/widgets-sdk/sdk/widgets/src/widgetsClient.ts"), /async paint\(/);
    assert.match(widgets.artifactPaths[0], /contoso-widgets-2\.0\.0\.tgz$/);
  });
});
