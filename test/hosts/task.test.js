import assert from "node:assert/strict";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { input, unused } from "../../shared/base/command/index.ts";
import { InputError } from "../../shared/base/diagnostics/index.ts";
import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { commandsIn } from "../support/agent.js";
import { folderWith, read } from "../support/folders.js";
import { capture, commandWith } from "../support/in-this-process.js";

const SECRET = "quince-7731";
const temp = folderWith();
const SUCCEEDED = "##vso[task.complete result=Succeeded;]\n";

async function runStep(declaration, env) {
  const agentEnv = { AGENT_TEMPDIRECTORY: temp, SECRET_KEY: SECRET, ...env };
  const { stdout, code } = await capture(() => runTask(commandWith(declaration)), { env: agentEnv });
  return { log: stdout, commands: commandsIn(stdout), code };
}

const runWithView = (view, env) => runStep({ run: () => ({ pipelineView: () => view }) }, env);
const issue = (type, data, more) => ({ name: "task.logissue", properties: { type, ...more }, data });

describe("a task's result", () => {
  for (const [result, shown] of Object.entries({
    succeeded: "Succeeded",
    warning: "SucceededWithIssues",
    failed: "Failed",
  }))
    it(`is all that it logs when it is ${shown}`, async () =>
      assert.equal((await runStep({ run: () => ({ result }) })).log, `##vso[task.complete result=${shown};]\n`));

  it("is an error and a failure when the command throws", async () => {
    const { commands, code } = await runStep({ run: () => Promise.reject(new InputError(`Bad ${SECRET}.`)) });
    assert.deepEqual(commands, [
      issue("error", "Bad ***."),
      { name: "task.complete", properties: { result: "Failed" }, data: "" },
    ]);
    assert.equal(code, undefined, "an exit code would make the agent log the failure twice");
  });
});

describe("a task's inputs", () => {
  const declared = { label: "X", help: "" };
  async function valueFor(declaration, env) {
    let value;
    await runStep({ inputs: { myInput: declaration }, run: (inputs) => void (value = inputs.myInput) }, env);
    return value;
  }
  const inTemp = input.text({ ...declared, taskDefault: "$(Agent.TempDirectory)/a" });

  it("are trimmed", async () =>
    assert.equal(await valueFor(input.text(declared), { INPUT_MYINPUT: " a\nb " }), "a\nb"));
  it("may be unset", async () => assert.equal(await valueFor(input.text(declared)), undefined));
  it("are found in any letter case", async () =>
    assert.equal(await valueFor(input.text(declared), { input_myInput: "a" }), "a"));
  it("have one list item a line", async () =>
    assert.deepEqual(await valueFor(input.list(declared), { INPUT_MYINPUT: "a b\r\n\n c\rd" }), ["a b", "c", "d"]));
  it("do not include a flag that only the terminal has", async () =>
    assert.equal(await valueFor(input.text({ help: "" }), { INPUT_MYINPUT: "a" }), undefined));
  it("take the task's default when empty", async () =>
    assert.equal(await valueFor(inTemp, { INPUT_MYINPUT: "" }), `${temp}/a`));

  it("take the system's temporary folder when the agent names none", async () => {
    const env = { AGENT_TEMPDIRECTORY: undefined, TMPDIR: tmpdir(), TEMP: tmpdir() };
    assert.equal(await valueFor(inTemp, env), `${tmpdir()}/a`);
  });

  it("are refused with a macro that was not expanded", async () => {
    const { commands } = await runStep({ inputs: { x: input.text(declared) } }, { INPUT_X: "a/$(No.Such var)" });
    const message =
      'The input x holds "$(No.Such var)", which was not expanded because no such variable is set. Define the variable, or correct its name.';
    assert.deepEqual(commands[0], issue("error", message));
  });

  it("may allow macros", async () =>
    assert.equal(await valueFor(input.text({ ...declared, allowsMacros: true }), { INPUT_MYINPUT: "$(a)" }), "$(a)"));

  it("draw a warning when they have no effect", async () => {
    const { commands } = await runStep({ inputs: { x: unused(inTemp) } }, { INPUT_X: "b" });
    assert.deepEqual(commands[0], issue("warning", "The input x has no effect here. Remove it."));
  });

  it("draw none for the task's default", async () =>
    assert.equal((await runStep({ inputs: { x: unused(inTemp) } }, { INPUT_X: `${temp}/a` })).log, SUCCEEDED));

  it("leave the environment, as do secrets", async () => {
    const env = { INPUT_A: "", ENDPOINT_AUTH_B: "", SECUREFILE_TICKET_C: "", VSTS_TASKVARIABLE_D: "", MY_INPUT_E: "" };
    let names;
    await runStep({ run: (_, host) => void (names = Object.keys(host.env)) }, env);
    assert.deepEqual(names, ["AGENT_TEMPDIRECTORY", "MY_INPUT_E"]);
  });
});

describe("a task's log", () => {
  const logged = (text, env) => runStep({ run: (_, { log }) => log.info(text) }, env);

  it("cannot hold a command", async () => assert.equal((await logged("##vso[a]")).log, `##_vso[a]\n${SUCCEEDED}`));

  it("masks secrets and tokens, but no input", async () => {
    const env = { ENDPOINT_AUTH_PARAMETER_A_TOKEN: "token-1", GITHUB_TOKEN: "token-2", INPUT_SECRET_NAME: "plain-3" };
    assert.equal((await logged(`${SECRET} token-1 token-2 plain-3`, env)).log, `*** *** *** plain-3\n${SUCCEEDED}`);
  });

  it("ends with the outcome's text", async () =>
    assert.equal((await runWithView({ log: ` a ${SECRET}\n\n` })).log, ` a ***\n${SUCCEEDED}`));

  it("stays whole and in order when it is too long to write directly", async () => {
    const lines = ["a".repeat(100), "\u00e9".repeat(5000), "b"];
    const { log } = await runStep({ run: (_, host) => lines.forEach((line) => host.log.info(line)) });
    assert.equal(log, `${lines.join("\n")}\n${SUCCEEDED}`);
  });

  const finding = (path) => ({
    severity: "warning",
    code: "C1",
    message: `Bad ${SECRET}.`,
    location: { path, line: 2, column: 3 },
  });

  it("gives the full path of an issue in the agent's folder", async () => {
    const { commands } = await runWithView({ issues: [finding("a.txt")] });
    const place = { sourcepath: join(process.cwd(), "a.txt"), linenumber: "2", columnnumber: "3" };
    assert.deepEqual(commands[0], issue("warning", "Bad ***.", { ...place, code: "C1" }));
  });

  it("puts a place outside the agent's folder into the message", async () => {
    const { commands } = await runWithView({ issues: [finding("a.txt")] }, { AGENT_WORKFOLDER: temp });
    assert.deepEqual(commands[0], issue("warning", "a.txt:2:3: Bad ***.", { code: "C1" }));
  });
});

describe("a task's output variable", () => {
  const setTo = async (value) => (await runStep({ run: () => ({ outputs: { jobs: value } }) })).commands;
  const warning = (length, effect) =>
    issue(
      "warning",
      `The variable jobs holds ${length} characters, so later steps of this job ${effect}. Make this the job's last step, or select less.`,
    );

  it("is set for later jobs", async () =>
    assert.deepEqual((await setTo("a\nb"))[0], {
      name: "task.setvariable",
      properties: { variable: "jobs", isoutput: "true" },
      data: "a\nb",
    }));

  it("draws no warning at the longest that Windows takes", async () =>
    assert.equal((await setTo("a".repeat(32_766)))[0].name, "task.setvariable"));

  it("draws a warning one character past that, and is still set", async () => {
    const [first, second] = await setTo("a".repeat(32_767));
    assert.deepEqual(first, warning("32,767", "may fail on Windows"));
    assert.equal(second.data.length, 32_767);
  });

  it("draws no warning of Linux at 131,000 bytes", async () =>
    assert.deepEqual((await setTo("\u00e9".repeat(65_500)))[0], warning("65,500", "may fail on Windows")));

  it("draws one a byte past that", async () =>
    assert.deepEqual(
      (await setTo(`${"\u00e9".repeat(65_500)}a`))[0],
      warning("65,501", "cannot start on Linux, and may fail on Windows"),
    ));
});

describe("a task's upload", () => {
  const title = `A ${SECRET}`;
  const content = `B ${SECRET}`;
  for (const [kind, view, name, properties, file] of [
    [
      "a summary",
      { summary: { title: `${title}\nZ`, markdown: content } },
      "task.addattachment",
      { type: "Distributedtask.Core.Summary", name: "A *** Z" },
      "summary.md",
    ],
    ["an attachment", { attachment: { name: "all.txt", content } }, "task.uploadfile", {}, "all.txt"],
    [
      "test results",
      { testResults: { title, junit: content } },
      "results.publish",
      { type: "JUnit", runtitle: "A ***", mergeresults: "false" },
      "results.xml",
    ],
  ]) {
    it(`of ${kind} is announced to the agent`, async () => {
      const [command] = (await runWithView(view)).commands;
      assert.equal(command.name, name);
      assert.deepEqual(command.properties, properties);
    });

    it(`of ${kind} waits in the agent's temporary folder, masked`, async () => {
      const [{ data: path }] = (await runWithView(view)).commands;
      assert.equal(basename(path), file);
      assert.ok(dirname(path).startsWith(join(temp, "engsys-")), path);
      assert.equal(read(path), "B ***");
    });
  }
});
