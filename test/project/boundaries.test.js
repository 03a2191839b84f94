import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ESLint } from "eslint";
import { MAY_USE } from "../../scripts/lint/layout.js";
import { folderWith, ROOT } from "../support/folders.js";

describe("the lint rules", () => {
  const eslint = new ESLint({ cwd: ROOT });
  /** Lints `code` as a file in a folder of shared/, and returns the ids of the problems. */
  async function lint(folder, code) {
    const [{ messages }] = await eslint.lintText(code, { filePath: `shared/${folder}/probe.js` });
    return messages.map(({ ruleId, messageId }) => (ruleId.startsWith("engsys/") ? messageId : ruleId));
  }

  for (const [behaviour, target, expected] of [
    ["refuse the task library outside its host", "azure-pipelines-task-lib/task.js", ["owned"]],
    ["refuse a package that another module owns", "yaml", ["owned"]],
    ["refuse an import of a host", "../../hosts/terminal/index.ts", ["forbidden"]],
    ["refuse an import of another feature", "../../checks/ascii/index.ts", ["forbidden"]],
    ["refuse an import past the index of a lower module", "../../base/files/json.ts", ["deep"]],
    ["refuse an import past the index of a sibling module", "../covering/search.ts", ["deep"]],
    ["allow the index of a lower module", "../../repository/git/index.ts", []],
  ]) {
    it(behaviour, async () => {
      assert.deepEqual(await lint("matrix/pull-request", `import "${target}";`), expected);
      assert.deepEqual(await lint("matrix/pull-request", `import("${target}");`), expected);
    });
  }

  it("refuse a write to stdout outside a host", async () =>
    assert.deepEqual(await lint("matrix/pull-request", 'process.stdout.write("");'), ["no-restricted-properties"]));

  it("let a stage import from the one before it", async () =>
    assert.deepEqual(await lint("sdk/steps/generate", 'import "../init/init-step.ts";'), []));

  it("refuse an import from a later stage", async () =>
    assert.deepEqual(await lint("sdk/steps/generate", 'import "../build/build-step.ts";'), ["laterStage"]));

  it("refuse a file beside the stages", async () => assert.deepEqual(await lint("matrix/generate", ""), ["unstaged"]));

  it("cover every folder of shared/", async () => {
    const folders = readdirSync(join(ROOT, "shared")).filter((name) => name !== "index.ts");
    assert.deepEqual(folders.toSorted(), Object.keys(MAY_USE).sort());
    for (const folder of folders)
      assert.deepEqual(await lint(`${folder}/any`, 'import "../../../scripts/project.ts";'), ["forbidden"]);
  });

  it("refuse a new folder in shared/", async () => assert.deepEqual(await lint("other/any", ""), ["unplaced"]));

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
