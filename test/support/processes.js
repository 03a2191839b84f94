import { spawn } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./folders.js";

export const ENGSYS = join(ROOT, "dist", "node", "engsys.js");
const NEEDED = ["PATH", "HOME", "SystemRoot", "PATHEXT", "TEMP"];
export const BARE_ENV = Object.fromEntries(
  NEEDED.filter((name) => process.env[name]).map((name) => [name, process.env[name]]),
);

/** Runs Node with a bare environment. The promise also carries the process, as `child`. */
export function runNode(args, { cwd, env } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...BARE_ENV, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].setEncoding("utf8").on("data", (text) => (output[stream] += text));
  const ended = new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (code) => resolve({ code, ...output })),
  );
  return Object.assign(ended, { child });
}

export const engsys = (args, options) => runNode([ENGSYS, ...args], options);
