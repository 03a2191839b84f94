import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { planLaunch } from "../../shared/base/process/launch.ts";
import { describeExit, runProcess, splitCommandLine } from "../../shared/base/process/index.ts";
import { folderWith } from "../support/folders.js";
import { BARE_ENV, hasEnded } from "../support/processes.js";

function run(code, { onLine, ...options } = {}) {
  const lines = [];
  const onLines = (more) => void more.forEach((line) => (lines.push(line), onLine?.(line)));
  const settings = {
    cwd: folderWith(),
    env: BARE_ENV,
    timeoutMs: 60_000,
    signal: new AbortController().signal,
    onLines,
    ...options,
  };
  return runProcess([process.execPath, "-e", code], settings).then((exit) => ({ exit, lines }));
}

// It ignores SIGTERM, and so does its child, which has also left the process group.
const STUBBORN = `const stay = 'process.on("SIGTERM", () => {}); setInterval(() => {}, 1000); console.log(process.pid);';
  require("child_process").spawn(process.execPath, ["-e", stay], { stdio: "inherit", detached: true }); eval(stay);`;

describe("the process runner", () => {
  it("splits a command without expanding anything", () => {
    assert.deepEqual(splitCommandLine(` sh  "a b"c 'd "e' $HOME eng\\x.ps1 ""`), [
      "sh",
      "a bc",
      'd "e',
      "$HOME",
      "eng\\x.ps1",
      "",
    ]);
    assert.throws(() => splitCommandLine('sh "a'), /never closed/);
  });

  it("reads to the end: a last line without a break, split characters, and output after the exit", async () => {
    const late = `require("child_process").spawn(process.execPath, ["-e", "setTimeout(() => process.stdout.write('late'), 200)"], { stdio: "inherit", detached: true }).unref()`;
    const { lines } = await run(
      `process.stdout.write(Buffer.from([97, 13, 10, 10, 0xc3])); setTimeout(() => { process.stdout.write(Buffer.from([0xa9, 13])); ${late} }, 50)`,
    );
    assert.deepEqual(lines, ["a", "\u00e9", "late"]);
  });

  it("does not wait for a daemon that holds the output open and goes on printing", async () => {
    const { exit, lines } = await run(
      `const daemon = require("child_process").spawn(process.execPath, ["-e", "process.stdout.on('error', () => {}); setInterval(() => console.error('alive'), 50); process.stderr.on('error', () => {})"], { stdio: "inherit", detached: true }); daemon.unref(); console.log(daemon.pid)`,
    );
    assert.deepEqual([describeExit(exit), process.kill(Number(lines.find(Number)))], [undefined, true]);
  });

  it("ends the whole tree at the time limit", async () => {
    const { exit, lines } = await run(STUBBORN, { timeoutMs: 1500 });
    assert.match(describeExit(exit), /time limit/);
    assert.deepEqual(await Promise.all(lines.map(hasEnded)), [true, true]);
  });

  it("ends the whole tree on cancellation", async () => {
    const [controller, pids] = [new AbortController(), []];
    await assert.rejects(
      run(STUBBORN, {
        signal: controller.signal,
        onLine: (pid) => pids.push(pid) === 2 && controller.abort(new Error("cancelled")),
      }),
      /cancelled/,
    );
    assert.deepEqual(await Promise.all(pids.map(hasEnded)), [true, true]);
  });

  it("starts .ps1 through pwsh, and on Windows scripts through their interpreters", () => {
    const names = [
      "bin/pwsh",
      "bin/node.exe",
      "bin/npm.cmd",
      "eng/x.ps1",
      "eng/x.mjs",
      "git.exe",
      "gradlew",
      "gradlew.bat",
      "t.py",
      "bin/python.exe",
    ];
    const cwd = folderWith(Object.fromEntries(names.map((name) => [name, ""])));
    for (const name of names) chmodSync(join(cwd, name), 0o755);
    const onWindows = (...words) => planLaunch(words, cwd, { Path: join(cwd, "bin"), COMSPEC: "cmd.exe" }, "win32");
    assert.deepEqual(planLaunch(["./eng/x.ps1", "a"], cwd, { PATH: join(cwd, "bin") }, "linux"), {
      file: join(cwd, "bin/pwsh"),
      args: ["-NoProfile", "-NonInteractive", "-File", join(cwd, "eng/x.ps1"), "a"],
    });
    assert.deepEqual(onWindows("eng\\x.mjs"), { file: join(cwd, "bin/node.exe"), args: [join(cwd, "eng/x.mjs")] });
    assert.equal(onWindows("npm", "a b").args[3], `""${join(cwd, "bin/npm.cmd")}" "a b""`);
    assert.equal(onWindows("./gradlew", "--fast", "a=b").args[3], `""${join(cwd, "gradlew.bat")}" --fast "a=b""`);
    assert.deepEqual(onWindows("./t.py"), { file: join(cwd, "bin/python.exe"), args: [join(cwd, "t.py")] });
    assert.throws(() => onWindows("bin/pwsh"), /Windows cannot start "bin\/pwsh"/);
    assert.throws(() => onWindows("npm", "a&calc"), /cannot be passed safely/);
    assert.throws(() => onWindows("git"), /"git" is not on PATH/);
  });
});
