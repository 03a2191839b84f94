import assert from "node:assert/strict";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { derivedFiles } from "../../scripts/generate/derived-files.ts";
import { linkTo } from "../../scripts/generate/links.ts";
import { checkExtension } from "../../scripts/package/check.ts";
import { STAGING, TASK_NAMES } from "../../scripts/project.ts";
import { extensionFolder } from "../support/agent.js";
import { folderWith, read, readJson, ROOT, writeFiles } from "../support/folders.js";

describe("the extension", () => {
  it("has generated files that match the declarations", () => {
    for (const [path, content] of derivedFiles())
      assert.equal(read(ROOT, path), content, `${path} is stale: run \`npm run generate\``);
  });

  it("generates the task.json of every task", () => {
    const files = derivedFiles();
    assert.deepEqual(
      TASK_NAMES.filter((name) => !files.has(`tasks/${name}/task.json`)),
      [],
    );
  });

  const home = readJson(ROOT, "package.json").repository;

  it("links a task to its page of the manual", () => {
    const { helpUrl } = readJson(extensionFolder(), "tasks/CheckAscii/task.json");
    assert.equal(helpUrl, `${home}/blob/HEAD/docs/ascii.md`);
  });

  it("links the Marketplace page to the manual", () => {
    assert.ok(read(extensionFolder(), "overview.md").includes(`](${home}/blob/HEAD/docs/matrix.md)`));
    assert.ok(read(extensionFolder(), "extension.vsixmanifest").includes(`${home}/blob/HEAD/docs/reference.md`));
  });

  it("can link to a manual that is kept in Azure Repos", () => {
    assert.equal(
      linkTo("docs/a.md#b", "https://host.example/org/project/_git/tasks"),
      "https://host.example/org/project/_git/tasks?path=/docs/a.md&_a=preview&anchor=b",
    );
  });

  it("ships each task as a bundle with no node_modules", () => {
    for (const name of TASK_NAMES) {
      const folder = join(extensionFolder(), "tasks", name);
      const loadedLate = new Set(read(folder, "main.js").match(/[\w-]+\.bundle\.cjs/g));
      assert.deepEqual(
        readdirSync(folder).sort(),
        ["icon.png", "main.js", "package.json", "task.json", ...loadedLate].sort(),
      );
    }
  });

  it("ships tracing only with the SDK tasks", () => {
    for (const name of TASK_NAMES) {
      const files = readdirSync(join(extensionFolder(), "tasks", name));
      assert.equal(files.includes("tracing.bundle.cjs"), name.startsWith("Sdk"), name);
    }
  });

  const task = "tasks/GenerateMatrix";
  const edit = (change) => (folder) =>
    writeFiles(folder, { [`${task}/task.json`]: { ...readJson(folder, task, "task.json"), ...change } });
  const faults = [
    [(folder) => rmSync(join(folder, task, "main.js")), /main\.js: the file is missing/],
    [(folder) => rmSync(join(folder, "overview.md")), /overview\.md: the file is missing/],
    [(folder) => writeFiles(folder, { [`${task}/icon.png`]: "text" }), /must be a PNG of 32x32/],
    [edit({ id: "1" }), /task\/id must match/],
    [edit({ execution: undefined }), /required property 'execution'/],
    [edit({ inputs: [{ name: "a-b", type: "string", label: "x" }] }), /inputs\/0\/name/],
    [edit({ groups: [] }), /the group of \w+ is not declared/],
    [edit({ inputs: [{ name: "a", type: "string", label: "x", visibleRule: "b = 1" }] }), /visibleRule of a/],
  ];
  for (const [damage, problem] of faults) {
    it(`is refused for ${problem.source}`, () => {
      const folder = folderWith();
      cpSync(STAGING, folder, { recursive: true });
      damage(folder);
      assert.match(checkExtension(folder).join("\n"), problem);
    });
  }
});
