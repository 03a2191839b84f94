import assert from "node:assert/strict";
import { allCommands } from "../../shared/hosts/cli/index.ts";
import { runTask } from "../support/agent.js";
import { folderWith, readJson, ROOT } from "../support/folders.js";
import { engsys } from "../support/processes.js";

const shownInputs = (task) =>
  readJson(ROOT, "tasks", task, "task.json")
    .inputs.filter(({ groupName }) => groupName !== "NotUsedByThisTask")
    .map(({ name }) => name);

describe("a command's inputs", () => {
  it("are shown only where they are used, the common ones first", async () => {
    assert.deepEqual(shownInputs("SdkBuild"), ["workFolder", "skipBuild", "parallel", "scriptTimeout"]);
    const { stdout } = await engsys(["sdk", "build", "--help"]);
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
      const { stdout } = await engsys([...words.split(" ").filter(Boolean), "--help"]);
      const [help, example] = stdout.split("\nExample:\n");
      assert.match(example, new RegExp(`^  engsys ${words}.*\n$`));
      if (help.includes("Commands:")) continue;
      for (const flag of example.match(/(?<= )--?[a-z][\w-]*/g) ?? []) assert.ok(help.includes(` ${flag}`), flag);
    }
  });

  it("draw a warning when they can have no effect, and are still accepted", async () => {
    const cwd = folderWith({ "m.yml": "matrix: { a: [1] }" });
    const matrix = await engsys(["matrix", "--config", "m.yml", "--run-number", "4"], { cwd });
    assert.deepEqual(
      [matrix.code, matrix.stderr],
      [0, "warning: --run-number has no effect without --jobs-per-run.\n"],
    );
    const build = await engsys(["sdk", "build", "--dry-run", "--sdk", "x"], { cwd });
    assert.deepEqual(build.stderr.match(/^warning.*/gm), ["warning: --dry-run has no effect here. Remove it."]);
    const publish = await engsys(["sdk", "publish", "--publish", "None", "--allowed-path", "x"], { cwd });
    assert.match(publish.stderr, /^warning: --allowed-path has no effect while --publish is none\./);
  });

  it("draw none for the defaults that the agent fills in", async () => {
    const options = { cwd: folderWith() };
    assert.deepEqual((await runTask("SdkPlan", {}, options)).warnings, []);
    assert.deepEqual((await runTask("SdkBuild", { publish: "branches" }, options)).warnings, [
      "The input publish has no effect here. Remove it.",
    ]);
  });
});
