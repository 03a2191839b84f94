import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import sinon from "sinon";
import { exchangeWithScript } from "../../../shared/sdk/steps/scripts/exchange.ts";
import { FailureLines } from "../../../shared/sdk/steps/scripts/failure-lines.ts";
import { runScript } from "../../../shared/sdk/steps/scripts/run-script.ts";
import { scriptEnvironment } from "../../../shared/sdk/steps/scripts/script-environment.ts";
import { generateInput, installInstructionInput } from "../../../shared/sdk/steps/scripts/script-inputs.ts";
import { writeFiles } from "../../support/folders.js";
import { stepContext, TOKEN } from "../../support/sdk-context.js";
import { numbered } from "../../support/sdk-outcome.js";

describe("a script's environment", () => {
  function environment({ env, fromInit = {}, envs = [], isWindows = false }) {
    const context = { host: { env }, state: { envs: fromInit }, sdk: { root: "root" }, tempFolder: "temp", span: {} };
    return scriptEnvironment({ envs }, context, isWindows);
  }
  const variables = (names) => Object.fromEntries(names.split(" ").map((name) => [name, `the ${name}`]));
  const usual = variables("USER HOME PATH SHELL NODE_OPTIONS");
  const ofWindows = variables(
    "SystemRoot SystemDrive windir ComSpec PATHEXT USERNAME USERPROFILE HOMEDRIVE HOMEPATH APPDATA LOCALAPPDATA ProgramData ProgramFiles ProgramFiles(x86) PROCESSOR_ARCHITECTURE",
  );
  const env = { ...usual, ...ofWindows, ...variables("GITHUB_TOKEN SYSTEM_ACCESSTOKEN OTHER") };

  it("has a few of the host's variables", () =>
    assert.deepEqual(environment({ env }), { ...usual, TMPDIR: "temp", PWD: "root" }));

  it("has more of them on Windows", () =>
    assert.deepEqual(environment({ env, isWindows: true }), {
      ...usual,
      ...ofWindows,
      TMPDIR: "temp",
      TEMP: "temp",
      TMP: "temp",
      PWD: "root",
    }));

  it("has a variable that the script asks for", () =>
    assert.equal(environment({ env, envs: ["OTHER"] }).OTHER, "the OTHER"));

  it("prefers the value from init to the host's", () =>
    assert.equal(environment({ env, envs: ["OTHER"], fromInit: { OTHER: "init" } }).OTHER, "init"));

  it("lets init replace a variable in another letter case only on Windows", () => {
    const settings = { env, fromInit: { Path: "init" } };
    assert.equal(environment({ ...settings, isWindows: true }).PATH, undefined);
    assert.equal(environment(settings).PATH, "the PATH");
  });
});

describe("a script's input", () => {
  const inputFor = (settings, configs = []) => generateInput(stepContext(settings), configs, false);

  for (const [runMode, trigger, settings] of [
    ["local", "pullRequest", {}],
    ["spec-pull-request", "pullRequest", { spec: { pr: 1 } }],
    ["release", "continuousIntegration", { spec: { pr: 1, isMerged: true } }],
    ["batch", "pullRequest", { state: { settings: { runMode: "batch" } } }],
  ]) {
    it(`has the run mode ${runMode} for ${JSON.stringify(settings)}`, () => {
      const input = inputFor(settings);
      assert.equal(input.runMode, runMode);
      assert.equal(input.trigger, trigger);
    });
  }

  it("names TypeSpec projects by folder, and each changed file once", () => {
    const configs = ["tspconfig.yaml", "a/tspconfig.yaml"].map((path) => ({
      kind: "typespec",
      path,
      changedFiles: ["x"],
    }));
    const input = inputFor({}, configs);
    assert.deepEqual(input.relatedTypeSpecProjectFolder, [".", "a"]);
    assert.equal(input.relatedReadmeMdFiles, undefined);
    assert.deepEqual(input.changedFiles, ["x"]);
  });

  it("calls the spec folder . when it is the SDK's", () => {
    const context = stepContext();
    assert.equal(generateInput({ ...context, spec: { folder: context.sdk.root } }, [], false).specFolder, ".");
  });

  for (const [downloadUrlPrefix, expected] of [
    ["https://x.example/a/", "https://x.example/a/p%20q/"],
    ["https://x.example/?path=", "https://x.example/?path=p%20q/"],
  ]) {
    it(`adds the package's folder straight to ${downloadUrlPrefix}`, () =>
      assert.equal(
        installInstructionInput(stepContext({ state: { settings: { downloadUrlPrefix } } }), "p q").downloadUrlPrefix,
        expected,
      ));
  }

  it("links to the staged files by default", () => {
    const context = stepContext();
    assert.equal(
      installInstructionInput(context).downloadUrlPrefix,
      `${pathToFileURL(join(context.work.out, "stagedArtifacts"))}/`,
    );
  });
});

describe("the lines that say why a script failed", () => {
  function collect(...chunks) {
    const failureLines = new FailureLines();
    for (const chunk of chunks) failureLines.add(chunk);
    return failureLines;
  }

  for (const line of ["a.ts: error TS1", "TypeError: x", "IOException", "FATAL x", "panic: x", "npm ERR! x"])
    it(`are headed by "${line}"`, () => assert.equal(collect(["first", line, "last"]).headline, line));

  for (const line of ["0 errors", "no error here", "    at error (a.js)", "terrors"])
    it(`are not headed by "${line}"`, () => assert.equal(collect([line, "last"]).headline, "last"));

  const headlines = [
    [
      "the message, and not the source that a trace quotes",
      ["  error()", "throw error", "Error: a b", "Error: c"],
      "Error: a b",
    ],
    ["an indented error when there is no other", ["  error one ", "  error two", "failed"], "error one"],
    ["the last line that speaks of failing, when none is an error", ["failed 1", "Failed 2", "bye"], "Failed 2"],
    ["nothing when the script was silent", [], undefined],
  ];
  for (const [name, lines, headline] of headlines)
    it(`are headed by ${name}`, () => assert.equal(collect(lines).headline, headline));

  it("are the first 20 errors and the last 20 lines", () => {
    const errors = numbered("error ", 22);
    const rest = numbered("line ", 21);
    const { lines } = collect(
      errors.slice(0, 19),
      errors.slice(19, 21),
      errors.slice(21),
      rest.slice(0, 5),
      rest.slice(5),
    );
    assert.deepEqual(lines, [...errors.slice(0, 20), ...rest.slice(1)]);
  });

  it("have an error near the end only once", () => assert.deepEqual(collect(["error", "bye"]).lines, ["error", "bye"]));
});

describe("running a script", () => {
  async function run(script, settings = {}) {
    const context = stepContext({ scripts: { build: script }, state: { settings } });
    const succeeded = await runScript(context, context.config.build, ["arg"]);
    return { ...context, ...context.recorder.record, succeeded };
  }
  const exit3 = () => {
    console.log("one\ntwo");
    process.exitCode = 3;
  };
  const EXITED = "buildScript exited with code 3.";

  describe("that succeeds", () => {
    let result;
    before(async () => (result = await run(() => console.log("one\ntwo"))));

    it("logs the command, and each line with the script's prefix", () =>
      assert.equal(
        result.host.logged.join("\n"),
        "Running buildScript: node ../eng/build.cjs arg\n[Build] one\n[Build] two",
      ));

    it("records nothing", () => {
      assert.equal(result.succeeded, true);
      assert.deepEqual(result.recorder.record, { errors: [], warnings: [], notes: [] });
    });

    it("is a span, which the script can continue", () => {
      const attributes = { "process.executable.name": "node", "process.exit.code": 0 };
      assert.deepEqual(result.spans, [{ name: "script buildScript", attributes }]);
      assert.equal(result.calls()[0].env.TRACEPARENT, "script buildScript");
    });
  });

  describe("with filters", () => {
    let result;
    const stdout = { scriptError: "^E", scriptWarning: "^[EW]", showInComment: "^S" };
    before(async () => (result = await run({ run: () => process.stdout.write("S\nx\nW\nE"), stdout })));

    it("fails for an error line, even one without a line break", () => {
      assert.equal(result.succeeded, false);
      assert.deepEqual(result.errors, ["E"]);
    });
    it("does not count an error as a warning too", () => assert.deepEqual(result.warnings, ["W"]));
    it("shows the lines of all three filters", () => assert.deepEqual(result.notes, ["S", "W", "E"]));
    it("fails its span", () => assert.equal(result.spans[0].failure, "It printed an error."));
  });

  it("warns of each line on stderr by default", async () => {
    const { warnings, notes, succeeded } = await run(() => console.error("hm"));
    assert.equal(succeeded, true);
    assert.deepEqual(warnings, ["hm"]);
    assert.deepEqual(notes, ["hm"]);
  });

  it("fails for an exit code, and shows the end of the output once", async () => {
    const { errors, notes, spans } = await run({ run: exit3, stdout: { showInComment: "one" } });
    assert.deepEqual(errors, [`${EXITED} It said: two`]);
    assert.deepEqual(notes, ["one", "two", EXITED]);
    assert.equal(spans[0].failure, "exited with code 3");
  });

  it("looks for no other reason when a line was an error", async () => {
    const { errors, notes } = await run({
      run: exit3,
      stdout: { scriptError: "one" },
      exitCode: { showInComment: false },
    });
    assert.deepEqual(errors, ["one", EXITED]);
    assert.deepEqual(notes, ["one"]);
  });

  it("may take an exit code for a warning", async () => {
    const { succeeded, recorder } = await run({ run: exit3, exitCode: { result: "warning" } });
    assert.equal(succeeded, true);
    assert.deepEqual(recorder.record, { errors: [], warnings: [EXITED], notes: [EXITED] });
  });

  it("may ignore an exit code", async () => {
    const { succeeded, recorder } = await run({ run: exit3, exitCode: { result: "ignore" } });
    assert.equal(succeeded, true);
    assert.deepEqual(recorder.record, { errors: [], warnings: [], notes: [] });
  });

  it("fails for a hang, whatever is ignored", async () => {
    const { errors } = await run(
      { run: () => setInterval(() => {}, 1000), exitCode: { result: "ignore" } },
      { scriptTimeout: 0.001 },
    );
    assert.deepEqual(errors, ["buildScript was stopped at its time limit of 0.06 seconds."]);
  });

  it("is stopped after 60 minutes by default", async () => {
    const timers = sinon.stub(globalThis, "setTimeout").callThrough();
    timers.withArgs(sinon.match.func, 60 * 60_000).callsFake((expire) => timers.wrappedMethod(expire, 0));
    const { errors } = await run(() => setTimeout(() => {}, 10_000)).finally(() => timers.restore());
    assert.deepEqual(errors, ["buildScript was stopped at its time limit of 3,600 seconds."]);
  });
});

describe("a script's output file", () => {
  let context, exchange;
  const OUTPUT = "nameOutput.json";
  const withOutput = (content) => writeFiles(context.tempFolder, { [OUTPUT]: content });
  let afterRun;
  before(async () => {
    context = stepContext({ scripts: { init: () => {} } });
    writeFiles(context.tempFolder, { [`${OUTPUT}/left-by-an-earlier-run`]: "" });
    exchange = await exchangeWithScript(context, context.config.init, "name", {});
    afterRun = {
      optional: exchange.readOutputIfAny(),
      required: await Promise.resolve().then(exchange.readOutput).catch(String),
    };
  });

  it("is not an earlier run's", () => assert.equal(afterRun.optional, undefined));

  it("is named when it is required and missing", () =>
    assert.match(
      afterRun.required,
      /tmp\/nameOutput\.json: initScript did not write its output, the file named by its last/,
    ));

  it("counts as missing when it is empty", () => {
    withOutput("");
    assert.equal(exchange.readOutputIfAny(), undefined);
  });

  it("must be JSON", () => {
    withOutput("a: 1");
    assert.throws(() => exchange.readOutput(), { message: /^tmp\/nameOutput\.json:1:1: / });
  });

  it("has secrets masked in its prose, but not in its paths", () => {
    withOutput({ content: TOKEN, full: TOKEN, lite: TOKEN, path: TOKEN, other: { lite: null } });
    const masked = { content: "***", full: "***", lite: "***", path: TOKEN, other: { lite: null } };
    assert.deepEqual(
      exchange.check(exchange.readOutput(), () => true),
      masked,
    );
  });
});
