import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { chmodSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describeExit, runProcess } from "../../shared/base/process/index.ts";
import { LineSplitter } from "../../shared/base/process/lines.ts";
import { folderWith, ROOT } from "../support/folders.js";
import { BARE_ENV, hasEnded, runNode } from "../support/processes.js";

/** Runs a command and collects its lines. `onLine` may return a promise, to hold the process back. */
async function run(words, { onLine, ...options } = {}) {
  const lines = [];
  function onLines(more, stream) {
    lines.push(...more);
    return more.map((line) => onLine?.(line, stream)).find((result) => result instanceof Promise);
  }
  const defaults = { cwd: folderWith(), env: BARE_ENV, timeoutMs: 60_000, signal: new AbortController().signal };
  const exit = await runProcess(words, { ...defaults, onLines, ...options });
  return { exit, lines };
}

const node = (code) => [process.execPath, "-e", code];
const sh = (code) => ["sh", "-c", code];
const spawnDetached = (code) =>
  `require("child_process").spawn(process.execPath, ["-e", ${JSON.stringify(code)}], { stdio: "inherit", detached: true })`;

describe("cutting output into lines", () => {
  const push = (...chunks) => {
    const splitter = new LineSplitter();
    return [...chunks.map((chunk) => splitter.push(Buffer.from(chunk))), splitter.end()];
  };
  it("drops empty lines, and ends a line at a lone CR", () =>
    assert.deepEqual(push("\na\r\n\nb\rc\n"), [["a", "b", "c"], []]));
  it("joins a character that two chunks split", () => assert.deepEqual(push([0xc3], [0xa9, 10]), [[], ["\u00e9"], []]));
  it("gives an unfinished line at the end", () => assert.deepEqual(push("a\nb", "c"), [["a"], [], ["bc"]]));

  const longest = "a".repeat(32 * 1024);
  it("waits for the end of a line of 32 KiB", () => assert.deepEqual(push(longest), [[], [longest]]));
  it("does not wait for a longer one", () => assert.deepEqual(push(longest, "b"), [[], [`${longest}b`], []]));
});

describe("describing an exit", () => {
  it("says nothing of a clean one", () => assert.equal(describeExit({ code: 0, signal: null }), undefined));
  it("gives the code", () => assert.equal(describeExit({ code: 3, signal: null }), "exited with code 3"));
  it("gives the signal", () => assert.equal(describeExit({ code: null, signal: "SIGKILL" }), "was ended by SIGKILL"));
  it("blames the time limit before the signal", () =>
    assert.equal(
      describeExit({ code: null, signal: "SIGTERM", timedOutAfterMs: 1500 }),
      "was stopped at its time limit of 1.5 seconds",
    ));
});

describe("the process runner", () => {
  // It ignores SIGTERM, and so does its child, which has also left the process group. Both print their ids.
  const STAY = 'process.on("SIGTERM", () => {}); setTimeout(() => {}, 30_000); console.log(process.pid);';
  const STUBBORN = `${spawnDetached(STAY)}; ${STAY}`;
  const CHATTY = `for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
    setInterval(() => console.error("alive"), 50); setTimeout(() => process.exit(), 30_000);`;
  const LATE = "setTimeout(() => process.stdout.write('late'), 200)";

  async function cancelStubborn() {
    const controller = new AbortController();
    const pids = [];
    function onLine(pid) {
      pids.push(pid);
      if (pids.length === 2) controller.abort(new Error("cancelled"));
    }
    const error = await run(node(STUBBORN), { signal: controller.signal, onLine }).catch((thrown) => thrown);
    return { error, pids };
  }

  // Each of these mostly waits, so they all start at once.
  let runs;
  before(async () => {
    const started = {
      timedOut: run(node(STUBBORN), { timeoutMs: 2500 }),
      cancelled: cancelStubborn(),
      daemon: run(node(`const daemon = ${spawnDetached(CHATTY)}; daemon.unref(); console.log(daemon.pid)`)),
      late: run(node(`console.log("early"); ${spawnDetached(LATE)}.unref()`)),
      heldBack: run(node('console.log("first"); setTimeout(() => console.log("second"), 300)'), {
        onLine: (line) => line === "first" && sleep(2700),
      }),
    };
    const results = await Promise.all(Object.values(started));
    runs = Object.fromEntries(Object.keys(started).map((name, i) => [name, results[i]]));
  });

  it("reads output that comes after the exit, without a line break", () =>
    assert.deepEqual(runs.late.lines, ["early", "late"]));

  it("does not wait for a daemon that holds the output open and goes on printing", () => {
    const { exit, lines } = runs.daemon;
    assert.equal(exit.code, 0);
    assert.equal(process.kill(Number(lines.find(Number))), true, "the daemon is still running");
  });

  it("loses no output to a slow listener", () => assert.deepEqual(runs.heldBack.lines, ["first", "second"]));
  it("reports the time limit", () => assert.equal(runs.timedOut.exit.timedOutAfterMs, 2500));

  it("ends the whole tree at the time limit", async () =>
    assert.deepEqual(await Promise.all(runs.timedOut.lines.map(hasEnded)), [true, true]));

  it("throws the reason for a cancellation", () => assert.equal(runs.cancelled.error.message, "cancelled"));

  it("ends the whole tree on cancellation", async () =>
    assert.deepEqual(await Promise.all(runs.cancelled.pids.map(hasEnded)), [true, true]));

  it("starts nothing once it is cancelled", () =>
    assert.rejects(run(["./missing"], { signal: AbortSignal.abort(new Error("cancelled")) }), /cancelled/));

  it("explains a working folder that is missing", () =>
    assert.rejects(run(node(""), { cwd: join(folderWith(), "none") }), {
      name: "RunError",
      message: /^Cannot start ".*": it does not exist\.$/,
    }));
});

describe("the process runner, with a POSIX shell", () => {
  before(function () {
    if (process.platform === "win32") this.skip();
  });

  function runScript(content, mode) {
    const cwd = folderWith({ script: content });
    chmodSync(join(cwd, "script"), mode);
    return run(["./script"], { cwd });
  }

  it("gives the exit code", async () =>
    assert.deepEqual((await run(sh("exit 3"))).exit, { code: 3, signal: null, timedOutAfterMs: undefined }));
  it("gives a script no input", async () => assert.deepEqual((await run(sh("cat; echo end"))).lines, ["end"]));

  it("tells the two streams apart", async () => {
    const streams = {};
    await run(sh("echo a; echo b >&2"), { onLine: (line, stream) => Object.assign(streams, { [line]: stream }) });
    assert.deepEqual(streams, { a: "stdout", b: "stderr" });
  });

  it("does not call the listener without lines", async () =>
    assert.equal((await run(sh("echo"), { onLines: () => assert.fail("called") })).exit.code, 0));

  for (const name of ["a.b", "1a"])
    it(`passes on the variable ${name}, which a shell would drop`, async () =>
      assert.ok((await run(["env"], { env: { ...BARE_ENV, [name]: "c" } })).lines.includes(`${name}=c`)));

  it("stops listening for a cancellation at the end", async () => {
    const { signal } = new AbortController();
    await run(sh(":"), { signal });
    assert.deepEqual(getEventListeners(signal, "abort"), []);
  });

  it("gives a process time to clean up when it is cancelled", async () => {
    const controller = new AbortController();
    const seen = [];
    function onLine(line) {
      seen.push(line);
      controller.abort();
    }
    const script = sh(
      "trap 'sleep 0.1; echo cleaned; exit' TERM; echo ready; for i in $(seq 500); do sleep 0.02; done 2>&-",
    );
    await assert.rejects(run(script, { signal: controller.signal, onLine }), { name: "AbortError" });
    assert.deepEqual(seen, ["ready", "cleaned"]);
  });

  it("ends the process and throws when the listener does", async () => {
    const cwd = folderWith();
    const onLine = (line) => assert.fail(line);
    const script = node(
      'process.stdout.write("first\\nsecond"); setTimeout(() => fs.writeFileSync("finished", ""), 5000)',
    );
    await assert.rejects(run(script, { cwd, onLine }), { message: "first" });
    assert.deepEqual(readdirSync(cwd), []);
  });

  it("runs a script by its first line", async () =>
    assert.deepEqual((await runScript("#!/bin/sh -e\necho a", 0o755)).lines, ["a"]));
  it("runs a script without such a line", async () =>
    assert.deepEqual((await runScript("echo a #!/none", 0o755)).lines, ["a"]));

  it("explains a script that is not executable", () =>
    assert.rejects(runScript("", 0o644), {
      message:
        'Cannot start "./script": it is not executable. Run `git update-index --chmod=+x` on it, or name its interpreter first.',
    }));

  for (const firstLine of ["#!/bin/sh\r\n", "#! /none\n"])
    it(`explains the first line ${JSON.stringify(firstLine)}`, () =>
      assert.rejects(runScript(firstLine, 0o755), {
        message: 'Cannot start "./script": the interpreter on its first line is missing, or that line ends in CRLF.',
      }));

  describe("when it is killed outright", () => {
    // It prints the id of what a finished script left behind, and of two running scripts, and then kills itself.
    const PROGRAM = `import { runProcess } from "./shared/base/process/index.ts";
      const pids = [];
      const start = (script, env) => runProcess(["sh", "-c", script], {
        cwd: ".", env: { ...process.env, ...env }, timeoutMs: 60000, signal: new AbortController().signal,
        onLines([pid]) {
          if (pids.push(pid) === 3) process.stdout.write(pids.join(" "), () => process.kill(process.pid, "SIGKILL"));
        },
      });
      await start("sleep 20 >&- 2>&- & echo $!");
      for (const env of [{}, { "a.b": "c" }]) start("echo $$; exec sleep 20", env);`;
    let leftBehind, running;
    before(async () => {
      const { stdout } = await runNode(["--import=tsx", "--input-type=module", "-e", PROGRAM], { cwd: ROOT });
      assert.match(stdout, /^\d+ \d+ \d+$/);
      [leftBehind, ...running] = stdout.split(" ").map(Number);
    });

    it("takes its running scripts with it", async () =>
      assert.deepEqual(await Promise.all(running.map(hasEnded)), [true, true]));

    it("spares what a finished script left behind", () => assert.equal(process.kill(leftBehind), true));
  });
});
