import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "./folders.js";

export const ENGSYS = join(ROOT, "dist", "node", "engsys.cjs");
/** The Node that runs the product. CI also tries the oldest and the newest that an agent may have. */
const NODE = process.env.PRODUCT_NODE ?? process.execPath;
const INHERITED = ["PATH", "HOME", "SystemRoot", "PATHEXT", "TEMP"];
export const BARE_ENV = Object.fromEntries(
  INHERITED.filter((name) => process.env[name]).map((name) => [name, process.env[name]]),
);

/** Runs Node with a bare environment. The promise also carries the process, as `child`. */
export function runNode(args, { cwd, env } = {}) {
  const child = spawn(NODE, args, { cwd, env: { ...BARE_ENV, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].setEncoding("utf8").on("data", (text) => (output[stream] += text));
  const ended = new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (code) => resolve({ code, ...output })),
  );
  return Object.assign(ended, { child });
}

/** Waits up to five seconds for a process to end. A zombie counts as ended. */
export async function hasEnded(pid) {
  for (let attempt = 0; attempt < 200; attempt++) {
    try {
      process.kill(Number(pid), 0);
      if (process.platform === "linux" && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"))) return true;
    } catch {
      return true;
    }
    await sleep(25);
  }
  return false;
}

export const engsys = (args, options) => runNode([ENGSYS, ...args], options);
