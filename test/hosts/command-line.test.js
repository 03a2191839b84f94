import assert from "node:assert/strict";
import { input, unused } from "../../shared/base/command/index.ts";
import { InputError, RunError } from "../../shared/base/diagnostics/index.ts";
import { runInTerminal } from "../../shared/hosts/terminal/index.ts";
import { fromScriptSpellings } from "../../shared/hosts/terminal/script-spellings.ts";
import { capture, commandWith } from "../support/in-this-process.js";

const PROGRAM = { name: "tool", version: "1.2.3", description: "A tool.", groups: { many: "Several things." } };
const runAll = (commands, args, options) =>
  capture(() => runInTerminal(PROGRAM, commands.map(commandWith), args), options);
const go = (command, args = [], options = undefined) => runAll([command], ["go", ...args], options);

const inputs = {
  file: input.text({ flag: "[file]", help: "The `file`." }),
  name: input.givenText({ flag: "-n, --name <text>", help: "A name.", scriptParameter: "Name" }),
  tags: input.list({ flag: "--tag <tag>", help: "A tag.", group: "Choosing", scriptParameter: "Tags" }),
  mode: input.choice({ flag: "--mode <mode>", help: "A mode.", choices: ["a", "b"], default: "a" }),
  fast: input.boolean({ flag: "--fast", help: "Hurry.", scriptParameter: "Fast" }),
  old: unused(input.boolean({ flag: "--skip-old", help: "Gone.", scriptParameter: "!UseOld" })),
  taskOnly: input.text({ help: "Not here." }),
};
const echo = { inputs, run: (values) => ({ print: () => JSON.stringify(values) }) };
const valuesFor = async (...args) => JSON.parse((await go(echo, args)).stdout);

describe("the command line", () => {
  it("gives a command its arguments, flags and defaults", async () =>
    assert.deepEqual(await valuesFor("f", "-n", "x", "--tag", "1", "--tag=2", "--fast"), {
      file: "f",
      name: "x",
      tags: ["1", "2"],
      mode: "a",
      fast: true,
      old: false,
    }));

  it("lets a command have a flag that the program has too", async () => {
    const command = { ...echo, inputs: { version: input.text({ flag: "--version <v>", help: "" }) } };
    assert.equal((await go(command, ["--version", "2"])).stdout, '{"version":"2"}');
  });

  const grouped = [
    { ...echo, calls: [{ words: "many one", example: "-n x", inputs: { mode: "b" } }] },
    { calls: [{ words: "many two", example: "", description: "The second." }], run: () => ({ print: () => "two" }) },
    { calls: [{ words: "other three", example: "" }] },
  ];

  it("fills in the inputs that a call's words stand for", async () =>
    assert.equal(JSON.parse((await runAll(grouped, ["many", "one", "-n", "x"])).stdout).mode, "b"));
  it("finds each command of a group", async () => assert.equal((await runAll(grouped, ["many", "two"])).stdout, "two"));
  it("takes the script spellings of the command that is called", async () =>
    assert.equal(JSON.parse((await runAll(grouped, ["many", "one", "-Name", "x"])).stdout).name, "x"));

  it("names an input by its long flag", async () =>
    assert.deepEqual(await go(echo), { stdout: "", stderr: "error: --name is required. A name.\n", code: 2 }));
  it("names an argument as the help does", async () =>
    assert.equal(
      (await go({ inputs: { file: input.givenText({ flag: "[file]", help: "Why." }) } })).stderr,
      "error: [file] is required. Why.\n",
    ));
  it("warns of a flag with no effect", async () =>
    assert.equal(
      (await go(echo, ["-n", "x", "--skip-old"])).stderr,
      "warning: --skip-old has no effect here. Remove it.\n",
    ));
  it("refuses an unknown flag, defused", async () =>
    assert.deepEqual(await go({}, ["--##vso[a]"]), {
      stdout: "",
      stderr: "error: unknown option '--##_vso[a]'\nAdd --help to see the usage.\n",
      code: 2,
    }));
  it("prints the version", async () =>
    assert.deepEqual(await runAll([{}], ["--version"]), { stdout: "1.2.3\n", stderr: "", code: 0 }));

  it("describes each shown input in the help", async () => {
    const { stdout } = await go({ ...echo, outputs: { a: "" } }, ["--help"]);
    assert.equal(
      stdout.replace(/\s+/g, " "),
      [
        "Usage: tool go [options] [file] Does a thing. Arguments: file The file.",
        "Options: -n, --name <text> A name. Required. --mode <mode> A mode. One of a or b. Default: a. --fast Hurry.",
        "-h, --help display help for command Choosing: --tag <tag> A tag. Repeatable.",
        "Output: --set-variables Also set the task's output variables, from a pipeline's script step. Example: tool go ",
      ].join(" "),
    );
  });

  it("describes each group in the program's help", async () =>
    assert.match((await runAll(grouped, ["--help"])).stdout, /A tool\.\n[^]*many +Several things\.\n +other\n/));

  it("lists a group's commands in its help, with the example of the first", async () =>
    assert.match(
      (await runAll(grouped, ["many", "--help"])).stdout,
      /Does a thing\.\n +two +The second\.\n[^]*\nExample:\n {2}tool many one -n x\n$/,
    ));
});

describe("the exit code", () => {
  const throwing = (error) => () => Promise.reject(error);
  for (const [cause, run, code] of [
    ["success", () => ({}), 0],
    ["a warning", () => ({ result: "warning" }), 0],
    ["a failure", () => ({ result: "failed" }), 1],
    ["a failure from bad input", () => ({ result: "failed", isBadInput: true }), 2],
    ["an InputError", throwing(new InputError("Bad.")), 2],
    ["a RunError", throwing(new RunError("Bad.")), 1],
    ["any other error", throwing(new TypeError("Bad.")), 1],
  ])
    it(`is ${code} for ${cause}`, async () => assert.equal((await go({ run })).code, code));
});

describe("a command's output in a terminal", () => {
  it("has the log on standard error, masked and defused", async () => {
    function run(_, { log }) {
      log.info("a token-1 ##[b]");
      log.progress("not shown in a pipe");
      log.warn({ message: "c token-1", location: { path: "token-1", line: 2 } });
      log.error({ message: "d" });
    }
    const { stdout, stderr } = await go({ run }, [], { env: { GITHUB_TOKEN: "token-1" } });
    assert.equal(stderr, "a *** ##_[b]\n***:2: warning: c ***\nerror: d\n");
    assert.equal(stdout, "");
  });

  const painted = { run: () => ({ print: (paint) => paint("x", "failed") }) };
  for (const [situation, options, expected] of [
    ["coloured on a terminal", { isTerminal: true }, "\x1b[31mx\x1b[0m"],
    ["plain in a pipe", {}, "x"],
    ["plain with NO_COLOR", { isTerminal: true, env: { NO_COLOR: "1" } }, "x"],
    ["plain on a dumb terminal", { isTerminal: true, env: { TERM: "dumb" } }, "x"],
  ])
    it(`is ${situation}`, async () => assert.equal((await go(painted, [], options)).stdout, expected));

  const withOutput = { outputs: { a: "" }, run: () => ({ outputs: { a: "5%\r\nb" } }) };
  it("sets no variables unasked", async () => assert.equal((await go(withOutput)).stderr, ""));
  it("sets variables when asked, escaped", async () =>
    assert.equal(
      (await go(withOutput, ["--set-variables"])).stderr,
      "##vso[task.setvariable variable=a;isOutput=true;]5%AZP25%0D%0Ab\n",
    ));
  it("cannot be asked to set variables that it does not have", async () =>
    assert.equal((await go({}, ["--set-variables"])).code, 2));
});

describe("the parameters of a replaced script", () => {
  for (const [given, expected] of Object.entries({
    "-name a,b c": "--name=a,b c",
    "-Name:a b": "--name=a b",
    "-Name -1": "--name=-1",
    "-Name a-b": "--name=a-b",
    "-Name -Fast": "--fast",
    "-Name": "",
    "-Tags a,b c --mode b": "--tag=a --tag=b --tag=c --mode b",
    "-Tags:a b": "--tag=a --tag=b",
    "-Tags ab=x{1,2},,cd=y,z": "--tag=ab=x{1,2} --tag=cd=y,z",
    "-Tags a=b,": "--tag=a=b --tag=",
    "-Fast $True": "--fast",
    "-Fast:1": "--fast",
    "-Fast false": "",
    "-Fast 0": "",
    "-Fast 10": "--fast=10",
    "-Fast 01": "--fast=01",
    "-UseOld": "",
    "-UseOld:$false": "--skip-old",
    "-CI": "--set-variables",
    "-CI:$false": "",
    "-Other a -n b x-Name -Name2": "-Other a -n b x-Name -Name2",
  }))
    it(`turn ${given} into "${expected}"`, () =>
      assert.equal(fromScriptSpellings(given.split(" "), inputs).join(" "), expected));

  it("are left alone for a command that replaces no script", () =>
    assert.deepEqual(fromScriptSpellings(["-CI"], { file: inputs.file }), ["-CI"]));

  it("must each have a long flag", () =>
    assert.throws(
      () => fromScriptSpellings([], { x: input.text({ help: "", scriptParameter: "X" }) }),
      /parameter X has no long flag/,
    ));
});
