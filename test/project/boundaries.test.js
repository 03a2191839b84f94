import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ESLint } from "eslint";
import { ROOT } from "../support/folders.js";

describe("the lint rules", () => {
  const eslint = new ESLint({ cwd: ROOT });
  const brokenRules = async (folder, code) =>
    (await eslint.lintText(code, { filePath: `shared/${folder}/probe.js` }))[0].messages.map(({ ruleId }) => ruleId);

  it("hold the boundaries", async () => {
    for (const target of ["azure-pipelines-task-lib/task.js", "yaml", "../terminal/index.ts", "../files/json.ts"]) {
      assert.deepEqual(await brokenRules("matrix", `import "${target}";`), ["no-restricted-imports"], target);
    }
    assert.deepEqual(await brokenRules("matrix", 'import "../files/index.ts"; process.stdout.write("");'), [
      "no-restricted-properties",
    ]);
  });

  it("cover every folder of shared/", async () => {
    for (const entry of readdirSync(join(ROOT, "shared"), { withFileTypes: true }).filter((item) =>
      item.isDirectory(),
    )) {
      assert.deepEqual(
        await brokenRules(entry.name, 'import "../../scripts/project.ts";'),
        ["no-restricted-imports"],
        entry.name,
      );
    }
  });
});
