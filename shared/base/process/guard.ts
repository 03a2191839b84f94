// If this process is killed outright, no handler of ours can end the scripts that it started. So a small shell
// process, the guard, keeps a list of their process groups, and kills them when its pipe from this process closes.
// Windows needs none of it: Node puts its children in a job that ends with it.
import { type ChildProcessByStdio, spawn } from "node:child_process";
import { accessSync, closeSync, constants, existsSync, openSync, readSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import type { Environment } from "../command/index.ts";
import { RunError } from "../diagnostics/index.ts";
import { quote } from "../text/index.ts";
import type { Launch } from "./launch.ts";

/** The guard's program. The line "+ID" adds a process group to its list, and "-ID" removes one. */
const GUARD = `while read -r line; do
  kept=; for id in $ids; do [ "$id" = "-\${line#?}" ] || kept="$kept $id"; done
  case $line in +*) ids="$kept -\${line#?}";; *) ids=$kept;; esac
done; [ -z "$ids" ] || kill -9 $ids`;
/** Wraps a script so that it sends its own id to the guard before it starts. It is then never running unguarded. */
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

function readFirstBytes(file: string): string {
  const bytes = Buffer.alloc(256);
  const handle = openSync(file, "r");
  try {
    return bytes.toString("utf8", 0, readSync(handle, bytes));
  } finally {
    closeSync(handle);
  }
}

/** Explains why a file cannot start. Through the wrapping shell, that would show only as an exit code. */
function requireStartable(file: string, program: string): void {
  const refuse = (reason: string): never => {
    throw new RunError(`Cannot start ${quote(program)}: ${reason}.`);
  };
  try {
    accessSync(file, constants.X_OK | constants.R_OK);
  } catch {
    refuse("it is not executable. Run `git update-index --chmod=+x` on it, or name its interpreter first");
  }
  const interpreter = /^#![ \t]*(\/[^ \t\n]+)/.exec(readFirstBytes(file))?.[1];
  if (interpreter && !existsSync(interpreter))
    refuse("the interpreter on its first line is missing, or that line ends in CRLF");
}

export interface Guarded {
  readonly child: ChildProcessByStdio<null, Readable, Readable>;
  /** Takes the process off the guard's list. */
  release(): void;
}

export function spawnGuarded(
  { file, args, windowsVerbatimArguments }: Launch,
  program: string,
  cwd: string,
  env: Environment,
): Guarded {
  const spawnDirectly = (): Guarded["child"] =>
    spawn(file, args, {
      cwd,
      env,
      stdio: ["ignore", "pipe", "pipe"],
      detached: process.platform !== "win32",
      windowsHide: true,
      windowsVerbatimArguments,
    });
  if (process.platform === "win32") return { child: spawnDirectly(), release: () => undefined };

  requireStartable(file, program);
  const guard = pipeToGuard();
  // The wrapping shell would drop a variable such as "a.b". With one, start directly and tell the guard just after.
  const canAnnounce = guard.writable && Object.keys(env).every((name) => /^[A-Za-z_]\w*$/.test(name));
  const child = canAnnounce
    ? (spawn("/bin/sh", ["-c", ANNOUNCE, file, ...args], {
        cwd,
        env,
        stdio: ["ignore", "pipe", "pipe", guard],
        detached: true,
      }) as Guarded["child"])
    : spawnDirectly();
  const { pid } = child;
  if (pid === undefined) return { child, release: () => undefined };
  if (!canAnnounce) guard.write(`+${pid}\n`);
  return { child, release: () => void guard.write(`-${pid}\n`) };
}
