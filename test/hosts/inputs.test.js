import assert from "node:assert/strict";
import { allCommands } from "../../shared/hosts/cli/index.ts";
import { main } from "../../shared/hosts/cli/main.ts";
import { runTask } from "../support/agent.js";
import { folderWith, readJson, ROOT } from "../support/folders.js";
import { capture } from "../support/in-this-process.js";
import { engsys } from "../support/processes.js";

const helpFor = async (words) =>
  (await capture(() => main(allCommands, [...words.split(" ").filter(Boolean), "--help"]))).stdout;

const shownInputs = (task) =>
  readJson(ROOT, "tasks", task, "task.json")
    .inputs.filter(({ groupName }) => groupName !== "NotUsedByThisTask")
    .map(({ name }) => name);

describe("a command's inputs", () => {
  it("are shown in a task only where they are used, the common ones first", () => {
    assert.deepEqual(shownInputs("SdkBuild"), ["workFolder", "skipBuild", "parallel", "scriptTimeout"]);
  });

  it("are shown in the help likewise", async () => {
    const stdout = await helpFor("sdk build");
    assert.deepEqual(stdout.match(/^\w.*:$|(?<=^ {2})--[\w-]+/gm).slice(0, 6), [
      "Options:",
      "--work",
      "Running scripts:",
      "--skip-build",
      "--parallel",
      "--script-timeout",
    ]);
    assert.doesNotMatch(stdout, /--publish|--dry-run/);
  });

  it("end in an example at every level of the help, whose flags the command shows", async () => {
    for (const words of ["", "docs", "sdk", ...allCommands.flatMap(({ calls }) => calls.map((call) => call.words))]) {
      const [help, example] = (await helpFor(words)).split("\nExample:\n");
      assert.match(example, new RegExp(`^  engsys ${words}.*\n$`));
      if (help.includes("Commands:")) continue;
      for (const flag of example.match(/(?<= )--?[a-z][\w-]*/g) ?? []) assert.ok(help.includes(` ${flag}`), flag);
    }
  });

  it("draw a warning without the input that they depend on, and are still accepted", async () => {
    const cwd = folderWith({ "m.yml": "matrix: { a: [1] }" });
    const { code, stderr } = await engsys(["matrix", "--config", "m.yml", "--run-number", "4"], { cwd });
    assert.equal(stderr, "warning: --run-number has no effect without --jobs-per-run.\n");
    assert.equal(code, 0);
  });

  it("draw a warning in an SDK step that does not use them", async () => {
    const { stderr } = await engsys(["sdk", "build", "--dry-run", "--sdk", "x"], { cwd: folderWith() });
    assert.deepEqual(stderr.match(/^warning.*/gm), ["warning: --dry-run has no effect here. Remove it."]);
  });

  it("draw a warning when another input turns them off", async () => {
    const { stderr } = await engsys(["sdk", "publish", "--publish", "None", "--allowed-path", "x"], {
      cwd: folderWith(),
    });
    assert.match(stderr, /^warning: --allowed-path has no effect while --publish is none\./);
  });

  it("draw none for the defaults that the agent fills in", async () =>
    assert.deepEqual((await runTask("SdkPlan", {}, { cwd: folderWith() })).warnings, []));

  it("draw one for a value among those defaults", async () => {
    const { warnings } = await runTask("SdkBuild", { publish: "branches" }, { cwd: folderWith() });
    assert.deepEqual(warnings, ["The input publish has no effect here. Remove it."]);
  });
});
