// Has a script's process group killed should this process be, which no handler of ours could do.
// Windows needs none of it: Node puts its children in a job that ends with it.
import { type ChildProcessByStdio, spawn } from "node:child_process";
import { accessSync, closeSync, constants, existsSync, openSync, readSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import type { Environment } from "../command/index.ts";
import { RunError } from "../diagnostics/index.ts";
import { quote } from "../text/index.ts";
import type { Launch } from "./command-line.ts";

/** It reads "+ID" and "-ID", and acts when its pipe closes. */
const GUARD = `while read -r line; do
  kept=; for id in $ids; do [ "$id" = "-\${line#?}" ] || kept="$kept $id"; done
  case $line in +*) ids="$kept -\${line#?}";; *) ids=$kept;; esac
done; [ -z "$ids" ] || kill -9 $ids`;
/** The script holds the pipe open until it has named itself, so that no kill can come too early. */
const ANNOUNCE = 'echo "+$$" >&3; exec "$0" "$@" 3>&-';

let pipe: Writable | undefined;

function pipeToGuard(): Writable {
  if (!pipe) {
    const guard = spawn("/bin/sh", ["-c", GUARD], {
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
      env: {},
      cwd: "/",
    });
    guard.on("error", () => undefined).unref();
    pipe = guard.stdin.on("error", () => undefined);
    if (pipe instanceof Socket) pipe.unref();
  }
  return pipe;
}

/** Behind a shell, these would show only as an exit code. */
function requireStartable(file: string, program: string): void {
  const refuse = (reason: string): never => {
    throw new RunError(`Cannot start ${quote(program)}: ${reason}.`);
  };
  try {
    accessSync(file, constants.X_OK | constants.R_OK);
  } catch {
    refuse("it is not executable. Run `git update-index --chmod=+x` on it, or name its interpreter first");
  }
  const [start, handle] = [Buffer.alloc(256), openSync(file, "r")];
  const interpreter = /^#![ \t]*(\/[^ \t\n]+)/.exec(start.toString("utf8", 0, readSync(handle, start)))?.[1];
  closeSync(handle);
  if (interpreter && !existsSync(interpreter))
    refuse("the interpreter on its first line is missing, or that line ends in CRLF");
}

export interface Guarded {
  readonly child: ChildProcessByStdio<null, Readable, Readable>;
  /** Ends the watch. */
  release(): void;
}

export function spawnGuarded(
  { file, args, windowsVerbatimArguments }: Launch,
  program: string,
  cwd: string,
  env: Environment,
): Guarded {
  const direct = (): Guarded["child"] =>
    spawn(file, args, {
      cwd,
      env,
      stdio: ["ignore", "pipe", "pipe"],
      detached: process.platform !== "win32",
      windowsHide: true,
      windowsVerbatimArguments,
    });
  if (process.platform === "win32") return { child: direct(), release: () => undefined };

  requireStartable(file, program);
  const guard = pipeToGuard();
  // A shell would drop a variable such as "a.b", so then the guard is told a moment after the start.
  const canAnnounce = guard.writable && Object.keys(env).every((name) => /^[A-Za-z_]\w*$/.test(name));
  const child = canAnnounce
    ? (spawn("/bin/sh", ["-c", ANNOUNCE, file, ...args], {
        cwd,
        env,
        stdio: ["ignore", "pipe", "pipe", guard],
        detached: true,
      }) as Guarded["child"])
    : direct();
  if (!canAnnounce && child.pid !== undefined) guard.write(`+${child.pid}\n`);
  return { child, release: () => void guard.write(`-${child.pid!}\n`) };
}
