import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ESLint } from "eslint";
import { MAY_USE } from "../../scripts/lint/layout.js";
import { folderWith, ROOT } from "../support/folders.js";

describe("the lint rules", () => {
  const eslint = new ESLint({ cwd: ROOT });
  const complaints = async (folder, code) =>
    (await eslint.lintText(code, { filePath: `shared/${folder}/probe.js` }))[0].messages.map(({ ruleId, messageId }) =>
      ruleId.startsWith("engsys/") ? messageId : ruleId,
    );

  it("hold the boundaries", async () => {
    for (const [target, expected] of [
      ["azure-pipelines-task-lib/task.js", ["owned"]],
      ["yaml", ["owned"]],
      ["../../hosts/terminal/index.ts", ["forbidden"]],
      ["../../checks/ascii/index.ts", ["forbidden"]],
      ["../../base/files/json.ts", ["deep"]],
      ["../covering/search.ts", ["deep"]],
      ["../../repository/git/index.ts", []],
    ]) {
      assert.deepEqual(await complaints("matrix/pull-request", `import "${target}";`), expected, target);
      assert.deepEqual(await complaints("matrix/pull-request", `import("${target}");`), expected, target);
    }
    assert.deepEqual(await complaints("matrix/pull-request", 'process.stdout.write("");'), [
      "no-restricted-properties",
    ]);
  });

  it("let a stage import from the one before it", async () =>
    assert.deepEqual(await complaints("sdk/steps/generate", 'import "../init/init-step.ts";'), []));

  it("refuse an import from a later stage", async () =>
    assert.deepEqual(await complaints("sdk/steps/generate", 'import "../build/build-step.ts";'), ["laterStage"]));

  it("refuse a file beside the stages", async () =>
    assert.deepEqual(await complaints("matrix/generate", ""), ["unstaged"]));

  it("cover every folder of shared/, and refuse a new one", async () => {
    const folders = readdirSync(join(ROOT, "shared")).filter((name) => name !== "index.ts");
    assert.deepEqual(folders.toSorted(), Object.keys(MAY_USE).sort());
    for (const folder of folders)
      assert.deepEqual(await complaints(`${folder}/any`, 'import "../../../scripts/project.ts";'), ["forbidden"]);
    assert.deepEqual(await complaints("other/any", ""), ["unplaced"]);
  });

  it("find a circle, also one that a type or a late import closes", async () => {
    const cwd = folderWith({
      "a.js": 'import("./b.ts");',
      "b.ts": 'import type { C } from "./c.js";',
      "c.js": 'export * from "./a.js";',
    });
    const elsewhere = new ESLint({ cwd, overrideConfigFile: join(ROOT, "eslint.config.js") });
    const [{ messages }] = await elsewhere.lintFiles("a.js");
    assert.deepEqual(
      messages.map(({ message }) => message),
      ["This import closes a circle: b.ts -> c.js -> a.js."],
    );
  });
});
