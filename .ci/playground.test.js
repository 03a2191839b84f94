// Runs the reference playground's four SDK configs, through the command and through the tasks.
import assert from "node:assert/strict";
import { join } from "node:path";
import { runTask } from "../test/support/agent.js";
import { folderWith, readJson, ROOT } from "../test/support/folders.js";
import { engsys, runNode } from "../test/support/processes.js";

describe("the playground", () => {
  let playground;
  before(
    async () =>
      (playground = JSON.parse(
        (await runNode([join(ROOT, "../shared/tools/make-sdk-playground.mjs"), folderWith()])).stdout,
      )),
  );
  const check = ({ executionResult, packages }) => {
    assert.equal(executionResult, "succeeded");
    assert.deepEqual(
      packages.map((item) => [
        item.packageName,
        item.hasBreakingChange,
        item.breakingChangeItems,
        item.artifactPaths.length,
      ]),
      playground.packages.map((item) => [item.name, item.hasBreakingChange, item.breakingChangeItems, 1]),
    );
  };

  for (const sdkConfigPath of [
    "swagger_to_sdk_config.json",
    ...["all-in-one", "file-search", "dry-run"].map((name) => `eng/configs/${name}.json`),
  ]) {
    it(`${sdkConfigPath} through engsys sdk run`, async () => {
      const args = [
        "--spec",
        playground.spec,
        "--sdk",
        "azure-sdk-for-js",
        "--git-url",
        playground.remotes,
        "--sdk-config",
        sdkConfigPath,
        "--format",
        "json",
      ];
      check(JSON.parse((await engsys(["sdk", "run", ...args], { cwd: folderWith() })).stdout));
    });

    it(`${sdkConfigPath} through the tasks`, async () => {
      const options = { cwd: playground.spec, temp: folderWith() };
      let run = await runTask(
        "SdkInit",
        { sdkName: "azure-sdk-for-js", gitUrl: playground.remotes, sdkConfigPath },
        options,
      );
      for (const task of ["SdkGenerate", "SdkBuild", "SdkChangelog", "SdkInstallInstructions"])
        run = await runTask(task, {}, options);
      check(readJson(run.outputs.reportPath));
    });
  }
});
