import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildSync } from "esbuild";
import { serveBatches, SharedWork } from "../../shared/base/threads/index.ts";
import { folderWith, ROOT } from "../support/folders.js";

// It marks its results, and leaves a file for each path so that a test can wait for it.
const WORKER = `import { writeFileSync } from "node:fs";
  import { serveBatches } from "./shared/base/threads/index.ts";
  serveBatches((root, paths) => paths.map((path) => (writeFileSync(root + "/" + path, ""), "worker " + path)));`;
/** It takes no batch, and answers with its mark when it is asked for its results. */
const IDLE_WORKER = `const { parentPort } = require("node:worker_threads");
  parentPort.on("message", (batch) => batch === null && parentPort.postMessage('["idle"]'));`;

describe("sharing files between threads", () => {
  const { availableParallelism } = os;
  const started = [];
  let workerSource;

  function setCores(count) {
    os.availableParallelism = count ? () => count : availableParallelism;
    syncBuiltinESMExports();
  }

  before(() => {
    const options = { stdin: { contents: WORKER, resolveDir: ROOT }, bundle: true, platform: "node", write: false };
    workerSource = buildSync({ ...options, logLevel: "error" }).outputFiles[0].text;
  });
  beforeEach(() => setCores(4));
  afterEach(() => {
    setCores(undefined);
    for (const shared of started.splice(0)) shared.stop();
  });

  /** Adds a file for each letter. `doneHere` lists the files that this thread has processed so far. */
  function share(letters, plan) {
    const root = folderWith();
    const doneHere = [];
    const processFiles = (_, paths) => {
      doneHere.push(...paths);
      return paths;
    };
    const defaults = {
      workerSource: IDLE_WORKER,
      filesBeforeThreads: 2,
      mostWorkers: 1,
      batchFiles: 2,
      backlogBatches: 1,
    };
    const shared = new SharedWork(root, { work: processFiles, ...defaults, ...plan });
    started.push(shared);
    for (const letter of letters) shared.add(letter);
    return { shared, doneHere, root };
  }

  async function waitFor(path) {
    for (let attempt = 0; attempt < 2000 && !existsSync(path); attempt++) await sleep(5);
  }

  it("starts no thread for one file fewer than the plan says", async () => {
    const { shared, doneHere } = share("abc", { filesBeforeThreads: 4 });
    assert.deepEqual(doneHere, []);
    assert.deepEqual(await shared.finish(), ["a", "b", "c"]);
  });

  it("counts the files", () => assert.equal(share("abc", { filesBeforeThreads: 4 }).shared.files, 3));

  it("starts as many threads as the plan allows", async () =>
    assert.deepEqual(await share("ab", { mostWorkers: 2 }).shared.finish(), ["a", "b", "idle", "idle"]));

  it("keeps one core for this thread", async () => {
    setCores(1);
    assert.deepEqual(await share("ab").shared.finish(), ["a", "b"]);
  });

  it("does a full batch here when the workers' backlog is full", () =>
    assert.deepEqual(share("abcdefg", { backlogBatches: 2 }).doneHere, ["e", "f"]));

  it("takes back what a worker has not reached, the latest first", async () =>
    assert.deepEqual(await share("abcde", { backlogBatches: 2 }).shared.finish(), ["e", "c", "d", "a", "b", "idle"]));

  it("gives a worker more once it has taken its batch, and does nothing twice", async () => {
    const { shared, root } = share("ab", { workerSource });
    await waitFor(join(root, "b"));
    shared.add("c");
    shared.add("d");
    await waitFor(join(root, "d"));
    assert.deepEqual(await shared.finish(), ["worker a", "worker b", "worker c", "worker d"]);
  });

  it("ends its threads when it is stopped", async () => {
    const { shared } = share("ab");
    const [worker] = await once(process, "worker");
    const exit = once(worker, "exit").then(() => "ended");
    shared.stop();
    assert.equal(await Promise.race([exit, sleep(10_000, "still running", { ref: false })]), "ended");
  });

  it("fails when a worker does", () =>
    assert.rejects(share("ab", { workerSource: 'throw new Error("broken")' }).shared.finish(), /broken/));

  it("cannot serve batches on the main thread", () =>
    assert.throws(() => serveBatches(() => []), /on a worker thread/));
});
