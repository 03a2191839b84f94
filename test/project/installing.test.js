import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { unzip } from "../support/agent.js";
import { folderWith, readJson, ROOT, writeFiles } from "../support/folders.js";

const shell = (command, cwd) => execSync(command, { cwd, encoding: "utf8", stdio: "pipe" });

describe("a copy of the project @slow", function () {
  this.timeout(300_000);
  const copy = folderWith();
  before(() => {
    cpSync(ROOT, copy, {
      recursive: true,
      filter: (path) => !/^(\.git|dist)$|node_modules/.test(relative(ROOT, path)),
    });
    symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"), "junction");
  });

  it("packs a package whose command, library and types work elsewhere", () => {
    const user = folderWith({
      "package.json": { type: "module" },
      "m.yml": "matrix: { os: [a, b] }",
      "use.ts":
        'import { generateMatrix, type Job } from "engsys-tasks";\nconst jobs: readonly Job[] = generateMatrix({ configPath: "m.yml" }).jobs;\n// @ts-expect-error\nif (!jobs) generateMatrix({ config: 1 });\nconsole.log(jobs.length);',
    });
    shell(`npm pack --pack-destination "${user}"`, copy);
    shell(`npm install --offline ./${readdirSync(user).find((name) => name.endsWith(".tgz"))}`, user);
    assert.deepEqual(JSON.parse(shell("npx --no engsys matrix --config m.yml", user)), {
      a: { os: "a" },
      b: { os: "b" },
    });
    const modules = join(ROOT, "node_modules");
    shell(
      `node "${join(modules, "typescript/bin/tsc")}" use.ts --strict --module nodenext --types node --typeRoots "${join(modules, "@types")}"`,
      user,
    );
    assert.equal(shell("node use.js", user), "2\n");
  });

  it("packages for another publisher, under task ids of its own", () => {
    shell("npm run package -- --publisher contoso --extension-version 1.7.9", copy);
    const task = readJson(unzip(join(copy, "dist/contoso.engsys-tasks-1.7.9.vsix")), "tasks/GenerateMatrix/task.json");
    assert.deepEqual(task.version, { Major: 1, Minor: 7, Patch: 9 });
    assert.notEqual(task.id, readJson(ROOT, "tasks/GenerateMatrix/task.json").id);
  });

  it("fails to package a broken task.json, and leaves no VSIX", () => {
    writeFiles(copy, { "tasks/GenerateMatrix/task.json": "{" });
    assert.throws(() => shell("npm run package", copy), /tasks\/GenerateMatrix\/task\.json/);
    assert.deepEqual(
      readdirSync(join(copy, "dist")).filter((name) => name.endsWith(".vsix")),
      [],
    );
  });
});
