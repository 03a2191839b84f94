import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { TASK_NAMES } from "../../scripts/project.ts";
import { runTask } from "../support/agent.js";
import { folderWith, read } from "../support/folders.js";
import { sdkWorld } from "../support/sdk-world.js";

// With characters that each format escapes, and that a job's name drops.
const SECRET = "quince_7731&lamp";
const env = { SECRET_APIKEY: SECRET, VSTS_SECRET_VARIABLES: '["apiKey"]' };
const TRACE = /quince.{0,2}7731/;

/** Runs a task, and looks for the secret in its log and in all that it leaves to be uploaded. */
async function assertKeepsSecret(name, inputs, cwd) {
  const temp = folderWith({ "out/.keep": "" });
  const own = Object.fromEntries(
    Object.entries(inputs).map(([key, value]) => [key, value.replace("OUT", join(temp, "out"))]),
  );
  const run = await runTask(name, own, { cwd, temp, env });
  const files = [temp, join(cwd, "work/out")].flatMap((folder) =>
    statSync(folder, { throwIfNoEntry: false })
      ? readdirSync(folder, { recursive: true }).map((path) => join(folder, path))
      : [],
  );
  const texts = [
    run.log.replace(/.*task\.setvariable.*/g, ""),
    ...files.filter((path) => statSync(path).isFile()).map((path) => read(path)),
  ];
  for (const text of [...texts, Object.keys(JSON.parse(run.outputs.matrix ?? "{}")).join()])
    assert.doesNotMatch(text, TRACE, name);
  assert.match(texts.join(), /\*\*\*/, `${name} never met the secret`);
  return run;
}

describe("a planted secret", () => {
  const files = {
    "m.json": { matrix: { Os: ["linux"], Key: "unset" } },
    "info/a.json": { ArtifactName: "a" },
    ".docsettings.yml": "language: js",
    [`${SECRET}/package.json`]: { name: "a", version: "1.0.0" },
    [`${SECRET}/note`]: "\u00e9",
    "CHANGELOG.md": "",
    "perf.cjs": 'console.log("Completed 1 operations in a weighted-average of 1.00s (1.0 ops/s, 1.0 s/op)")',
  };
  const reportFiles = "OUT/r.html";
  const tasks = {
    GenerateMatrix: { configPath: "m.json", replace: `Key=.*/${SECRET}` },
    GeneratePrMatrix: {
      packagePropertiesFolder: "info",
      setting: "Packages",
      matrixConfigs: '[{"Name":"m","Path":"m.json","Selection":"all"}]',
      replace: `Key=.*/${SECRET}`,
    },
    EnforceReadme: { reportFiles },
    IndexPackages: { packageOutput: "OUT/packages.md" },
    VerifyChangelog: { version: SECRET, reportFiles: "OUT/r.json" },
    CheckAscii: { reportFiles: "OUT/r.sarif" },
    RunPerfTests: { command: `node perf.cjs "${SECRET}"`, iterations: "1" },
  };
  for (const [name, inputs] of Object.entries(tasks))
    it(`does not leave ${name}`, () => assertKeepsSecret(name, inputs, folderWith(files)));

  it("has no part in the name of a job whose GitHub value is an object", async () => {
    const cwd = folderWith({ "m.json": { matrix: { os: [{ name: "linux", key: SECRET }] } } });
    const { outputs } = await assertKeepsSecret("GenerateMatrix", { configPath: "m.json", syntax: "github" }, cwd);
    assert.match(Object.keys(JSON.parse(outputs.matrix))[0], /^linux_?$/);
  });

  it("stays in the matrix itself, with a warning", async () => {
    const { outputs, warnings } = await runTask("GenerateMatrix", tasks.GenerateMatrix, {
      cwd: folderWith(files),
      env,
    });
    assert.deepEqual(JSON.parse(outputs.matrix), { linux: { Os: "linux", Key: SECRET } });
    assert.match(warnings[0], /The variable "Key" holds a secret/);
  });

  it("does not leave any SDK task", async () => {
    const generate = ({ input, output, generate: make }) => {
      console.log(input.apiVersion);
      output({ packages: make().map((item) => ({ ...item, changelog: { content: input.apiVersion } })) });
    };
    const { root } = sdkWorld({ scripts: { generate } });
    const workFolder = "work";
    const place = { specFolder: "spec", specRepo: "org/specs", gitUrl: "remotes", pr: "1" };
    const steps = {
      SdkPlan: { ...place, base: SECRET },
      SdkInit: { ...place, workFolder, sdkName: "azure-sdk-for-js", apiVersion: SECRET },
      ...Object.fromEntries(
        ["SdkGenerate", "SdkBuild", "SdkChangelog", "SdkInstallInstructions"].map((name) => [name, { workFolder }]),
      ),
      SdkPublish: { ...place, workFolder, publish: "branches" },
    };
    assert.deepEqual(
      [...Object.keys(tasks), ...Object.keys(steps)].sort(),
      TASK_NAMES.toSorted(),
      "every task is tried",
    );
    for (const [name, inputs] of Object.entries(steps)) await assertKeepsSecret(name, inputs, root);
  });
});
