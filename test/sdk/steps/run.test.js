import assert from "node:assert/strict";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { RunError } from "../../../shared/base/diagnostics/index.ts";
import { NO_SPAN } from "../../../shared/base/tracing/index.ts";
import { readState, withLock, WorkFolder } from "../../../shared/sdk/steps/index.ts";
import { emptyRecord, IssueRecorder } from "../../../shared/sdk/steps/run/issue-recorder.ts";
import { listIssues } from "../../../shared/sdk/steps/run/list-issues.ts";
import { ScriptLog } from "../../../shared/sdk/steps/run/script-log.ts";
import { resumeRun, startRun } from "../../../shared/sdk/steps/run/start-run.ts";
import { toOutcome } from "../../../shared/sdk/steps/state-to-outcome.ts";
import { folderWith, read } from "../../support/folders.js";
import { loggingHost, packageState, runState, TOKEN } from "../../support/sdk-context.js";
import { numbered } from "../../support/sdk-outcome.js";

const record = (more) => ({ ...emptyRecord(), ...more });
const done = record({ isDone: true });

describe("a step's record", () => {
  const recorderFor = (host = loggingHost(), subject = undefined) => new IssueRecorder(emptyRecord(), host, subject);

  for (const [method, list] of Object.entries({ error: "errors", warn: "warnings" })) {
    it(`keeps and logs the first 60 ${list}`, () => {
      const host = loggingHost();
      const recorder = recorderFor(host);
      for (const message of numbered("m", 61)) recorder[method]({ message });
      assert.deepEqual(recorder.record[list], numbered("m", 60));
      assert.equal(host.logged.length, 60);
    });
  }

  it("keeps the last 60 notes", () => {
    const recorder = recorderFor();
    recorder.note(numbered("n", 60));
    recorder.note(["n61"]);
    assert.deepEqual(recorder.record.notes, numbered("n", 61).slice(1));
  });

  it("keeps 2000 characters of a line, with secrets masked", () => {
    const recorder = recorderFor();
    recorder.note([TOKEN + "x".repeat(1998)]);
    assert.deepEqual(recorder.record.notes, [`***${"x".repeat(1997)}`]);
  });

  it("names its subject only in the log", () => {
    const host = loggingHost();
    const recorder = recorderFor(host, "pkg");
    recorder.warnAndNote({ message: "hm" });
    assert.deepEqual(host.logged, ["warning: pkg: hm"]);
    assert.deepEqual(recorder.record, { errors: [], warnings: ["hm"], notes: ["hm"] });
  });

  it("takes a failure of the file system for an error of the step", async () => {
    const host = loggingHost();
    await recorderFor(host).recordFailure(() => read(folderWith(), "none"));
    assert.match(host.logged[0], /^error: [^ ]/);
  });

  it("lets a bug of ours through", () =>
    assert.rejects(
      recorderFor().recordFailure(() => Promise.reject(new TypeError("bug"))),
      TypeError,
    ));

  it("lets any error through once the run is cancelled", () =>
    assert.rejects(
      recorderFor(loggingHost({ signal: AbortSignal.abort() })).recordFailure(() => Promise.reject(new RunError("x"))),
    ));
});

describe("the scripts' log", () => {
  const fileWith = (text) => join(folderWith({ log: text }), "log");

  it("goes on from the last step's, with secrets masked", () => {
    const file = fileWith("before\n");
    const host = loggingHost();
    new ScriptLog(file, host).write(`a ${TOKEN}`);
    assert.equal(read(file), "before\na ***\n");
    assert.deepEqual(host.logged, ["a ***"]);
  });

  it("makes a script wait while the log's reader is behind", () => {
    const backlog = Promise.resolve();
    const host = { ...loggingHost(), log: { info() {}, backlog: () => backlog } };
    assert.equal(new ScriptLog(fileWith(""), host).write("a"), backlog);
  });

  it("starts afresh for one package, and is printed only when replayed", async () => {
    const host = loggingHost();
    const own = new ScriptLog(fileWith("before\n"), host, false);
    const lines = ["a", "b".repeat(200_000), "c"];
    for (const line of lines) own.write(line);
    assert.deepEqual(host.logged, []);
    await own.replayTo(new ScriptLog(fileWith(""), host));
    assert.equal(host.logged.join("\n"), lines.join("\n"));
  });

  it("stores 100 million characters, and then says that it is full @slow", () => {
    const file = fileWith("");
    const log = new ScriptLog(file, loggingHost(), false);
    for (const text of ["x".repeat(99_999_999), "y", "z"]) log.write(text);
    assert.equal(
      read(file).slice(99_999_998),
      "x\ny\nThis file has reached its size limit, and leaves out the rest.\n",
    );
  });
});

describe("the lock of a run", () => {
  const IN_USE = /Another run is using this folder\. Wait for it/;
  const lock = (cwd, options, action = async () => "free") => withLock(options, { cwd }, action);

  it("covers the user's SDK checkout", () => {
    const cwd = folderWith();
    const second = () => lock(cwd, { workFolder: "two", sdkFolder: "sdk" });
    return lock(cwd, { workFolder: "one", sdkFolder: "sdk" }, () =>
      assert.rejects(second, { message: /^sdk: Another run/ }),
    );
  });

  it("covers a folder that does not exist yet, by any path to it", () => {
    const cwd = folderWith({ "real/x": "" });
    symlinkSync(join(cwd, "real"), join(cwd, "link"), "junction");
    return lock(cwd, { workFolder: "real/new" }, () => assert.rejects(lock(cwd, { workFolder: "link/new" }), IN_USE));
  });

  it("leaves other folders free", async () => {
    const cwd = folderWith();
    assert.equal(await lock(cwd, { workFolder: "ab" }, () => lock(cwd, { workFolder: "ba" })), "free");
  });

  it("is released when the run throws", async () => {
    const cwd = folderWith();
    await assert.rejects(
      lock(cwd, {}, () => Promise.reject(new Error("boom"))),
      /boom/,
    );
    assert.equal(await lock(cwd, {}), "free");
  });
});

describe("starting a run", () => {
  const workWith = (files) => new WorkFolder(folderWith(files), "work");
  const start = (options, work = workWith(), previous = undefined) =>
    startRun(work, { sdkName: "js", ...options }, NO_SPAN, previous);

  it("gives an empty state", () => {
    const { startedAt, ...state } = JSON.parse(JSON.stringify(start()));
    assert.ok(startedAt > 0);
    assert.deepEqual(state, runState({ sdkName: "js", tempName: "js_tmp", configs: [], isSdkConfigDuplicated: false }));
  });

  it("remembers the settings for scripts, and no other option", () => {
    const names =
      "runMode apiVersion sdkReleaseType autorestConfig downloadUrlPrefix downloadCommandTemplate scriptTimeout parallel skipBuild compareWithBase";
    const settings = Object.fromEntries(names.split(" ").map((name) => [name, name]));
    assert.deepEqual(start({ ...settings, token: "t" }).settings, settings);
  });

  it("needs the SDK's name", () =>
    assert.throws(() => start({ sdkName: undefined }), { message: /^The SDK is not named\. Give sdkName/ }));

  it("refuses what cannot be an SDK's name", () =>
    assert.throws(() => start({ sdkName: "a b" }), /"a b" is not an SDK's name\. Give/));

  it("takes the last of 9999 batches", () =>
    assert.deepEqual(start({ batch: "9999/9999" }).batch, { number: 9999, of: 9999 }));

  for (const batch of ["0/2", "3/2", "1/10000", " 1/2", "1"])
    it(`refuses the batch "${batch}"`, () => assert.throws(() => start({ batch }), /The batch must be like 2\/3/));

  it("hides a new work folder from git", () => {
    const work = workWith();
    start({}, work);
    assert.equal(read(work.path, ".gitignore"), "*\n");
  });

  it("empties out/, and does not hide a folder that was there", () => {
    const work = workWith({ "work/out/logs/full.log": "" });
    start({}, work);
    assert.ok(!existsSync(work.out));
    assert.ok(!existsSync(join(work.path, ".gitignore")));
  });

  it("refuses an out/ that holds someone else's file", () => {
    const work = workWith({ "work/out/mine": "", "work/out/outcome.json": "" });
    assert.throws(() => start({}, work), /out: This folder holds files of someone else's/);
  });

  it("empties any out/ of an earlier run, and keeps that run's temp folder for the same SDK", () =>
    assert.equal(start({}, workWith({ "work/out/mine": "" }), { sdkName: "js", tempName: "kept" }).tempName, "kept"));

  it("does not take another SDK's temp folder", () =>
    assert.equal(start({}, workWith(), { sdkName: "go", tempName: "kept" }).tempName, "js_tmp"));

  it("says what to do about a damaged state", () =>
    assert.throws(
      () => readState(workWith({ "work/state.json": "{" })),
      (error) =>
        /state\.json: The run's state is damaged\. Delete/.test(error.message) && error.cause instanceof SyntaxError,
    ));
});

describe("resuming a run", () => {
  function resume(step, options, more) {
    const cwd = folderWith();
    const state = runState({ sdkName: "js", steps: { init: done }, baseline: "tree", sdk: { root: cwd }, ...more });
    return resumeRun(new WorkFolder(cwd), step, options, { cwd }, state);
  }

  it("keeps the settings of init, unless the step has its own", () => {
    const settings = { parallel: 2, skipBuild: true };
    assert.deepEqual(resume("generate", { sdkName: "js", parallel: 3, skipBuild: false }, { settings }).settings, {
      parallel: 3,
      skipBuild: true,
    });
  });

  const tasks = { generate: "SdkGenerate", build: "SdkBuild", changelog: "SdkChangelog" };
  for (const [step, task] of Object.entries(tasks)) {
    it(`names ${step} when that has not finished`, () => {
      const steps = { init: done, generate: done, build: done, [step]: record({ isDone: false }) };
      assert.throws(() => resume("install-instructions", {}, { steps }), {
        message: `sdk-work: The step ${step} has not finished in this work folder. Run ${task} (engsys sdk ${step}) before install-instructions.`,
      });
    });
  }

  it("refuses another SDK's name", () =>
    assert.throws(() => resume("generate", { sdkName: "go" }), /holds a run for js, not go\./));

  const gone = { root: join(folderWith(), "gone") };
  it("refuses a checkout that is gone", () =>
    assert.throws(() => resume("generate", {}, { sdk: gone }), /gone is gone\. Start again/));

  it("needs no checkout, and no earlier step, after an init that ended the run", () =>
    assert.equal(resume("changelog", {}, { sdk: gone, baseline: undefined }).sdkName, "js"));
});

describe("a run's outcome", () => {
  const outcomeFor = (item, more) => toOutcome(runState({ packages: [item], ...more })).packages[0];
  const failed = (error, more) => record({ errors: [error, "later"], ...more });

  it("has the first failure that the change caused, before an inherited one", () => {
    const steps = { changelog: failed("c"), generate: failed("g", { isInherited: true }), build: failed("b") };
    const { result, failure } = outcomeFor(packageState("a", { steps }));
    assert.equal(result, "failed");
    assert.deepEqual(failure, { step: "build", error: "b", isInherited: undefined });
  });

  it("counts an inherited failure as a warning", () =>
    assert.equal(
      outcomeFor(packageState("a", { steps: { generate: failed("g", { isInherited: true }) } })).result,
      "warning",
    ));

  it("has the notes in the order of the steps", () => {
    const steps = { build: record({ notes: ["b"] }), generate: record({ notes: ["g"] }) };
    assert.deepEqual(outcomeFor(packageState("a", { steps })).notes, ["g", "b"]);
  });

  it("has the generate script's claim, unjudged, until changelog has run", () =>
    assert.deepEqual(
      outcomeFor(packageState("a", { claimed: { isBreaking: true, isChecked: true, items: ["x"] } })).breaking,
      {
        isPresent: true,
        isChecked: true,
        items: ["x"],
        earnsLabel: false,
        isSuppressed: false,
        presentSuppressions: [],
        absentSuppressions: [],
      },
    ));

  for (const [sdkName, folder, serviceName] of [
    ["azure-sdk-for-js", "src/sdk/one/two", "one"],
    ["azure-sdk-for-go", "sdk/one/two", "one/two"],
    ["azure-sdk-for-js", "mysdk/one", undefined],
  ]) {
    it(`names the service ${serviceName} for ${folder} in ${sdkName}`, () =>
      assert.equal(outcomeFor(packageState("a", { folder }), { sdkName }).serviceName, serviceName));
  }

  for (const [kinds, expected] of [
    [["readme"], false],
    [["readme", "typespec"], true],
  ]) {
    it(`says whether TypeSpec is among ${kinds}`, () =>
      assert.equal(toOutcome(runState({ configs: kinds.map((kind) => ({ kind })) })).generateFromTypeSpec, expected));
  }

  it("is not notEnabled before init has finished", () =>
    assert.equal(toOutcome(runState({ configs: [] })).result, "succeeded"));

  it("is failed, and not notEnabled, when init failed before it found a config", () =>
    assert.equal(
      toOutcome(runState({ configs: [], steps: { init: failed("e", { isDone: true }) } })).result,
      "failed",
    ));

  it("lists the issues by step and package, for the steps that have any", () => {
    const steps = { generate: record({ errors: ["e"], warnings: ["w"], notes: ["n"] }), build: record() };
    const state = runState({
      steps: { init: record({ warnings: ["w"] }), generate: done },
      packages: [packageState("a", { steps })],
    });
    assert.deepEqual(listIssues(state), {
      init: { errors: [], warnings: ["w"] },
      "generate a": { errors: ["e"], warnings: ["w"] },
    });
  });
});
