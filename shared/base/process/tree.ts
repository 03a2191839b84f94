import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const GRACE_MS = 2000;
const POLL_MS = 20;

/** Ends a process that leads its own group, and all that it started: first politely, then by force. */
export async function endTree(pid: number): Promise<void> {
  if (process.platform === "win32") {
    const taskkill = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");
    spawnSync(taskkill, ["/pid", String(pid), "/t", "/f"], { windowsHide: true, timeout: GRACE_MS * 2 });
    // A policy may forbid taskkill, so kill the process directly too. Its children then end when Node's job object does.
    send(pid, "SIGKILL");
    return;
  }
  // The group reaches orphans, and the list reaches those that have left the group.
  const targets = [-pid, ...listDescendants(pid)];
  for (const target of targets) send(target, "SIGTERM");
  for (let waited = 0; waited < GRACE_MS && targets.some(isAlive); waited += POLL_MS) await sleep(POLL_MS);
  for (const target of targets) send(target, "SIGKILL");
}

function isAlive(target: number): boolean {
  return send(target, 0);
}

/** Returns whether the signal could be sent. A negative target is a process group. */
function send(target: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(target, signal);
  } catch {
    return false;
  }
}

function listDescendants(root: number): number[] {
  const table = processTable();
  const family = [root];
  for (const parent of family) family.push(...table.filter((row) => row[1] === parent).map(([pid]) => pid));
  return family.slice(1);
}

/** Each process with its parent. On Linux this reads /proc, since containers often have no `ps`. */
function processTable(): [pid: number, parent: number][] {
  const rows =
    process.platform === "linux"
      ? readdirSync("/proc")
          .filter((name) => /^\d+$/.test(name))
          .map(readProcRow)
      : String(spawnSync("/bin/ps", ["-A", "-o", "pid=,ppid="]).stdout).split("\n");
  return rows.map((row) => row.trim().split(/\s+/, 2).map(Number) as [number, number]);
}

/** A process's `stat` line without its name and state, so that it starts "PID PARENT". Empty if the process has gone. */
function readProcRow(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/stat`, "latin1").replace(/\(.*\) \S/s, "");
  } catch {
    return "";
  }
}
