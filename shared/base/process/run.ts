import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, reasonOf, RunError } from "../diagnostics/index.ts";
import type { Environment } from "../command/index.ts";
import { count, quote } from "../text/index.ts";
import { planLaunch } from "./command-line.ts";
import { LineSplitter } from "./lines.ts";
import { endTree, guardTree } from "./tree.ts";

/** How long the output may stay open and silent after the process has gone, held by something that it left behind. */
const SILENCE_MS = 2000;

export type Stream = "stdout" | "stderr";

export interface ProcessOptions {
  readonly cwd: string;
  /** The whole environment. */
  readonly env: Environment;
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
  /** Gets output as it comes. While a promise that it returns is pending, the process is held back. */
  onLines(lines: readonly string[], stream: Stream): Promise<unknown> | undefined;
}

export interface Exit {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly timedOutAfterMs?: number;
}

/** What went wrong, to follow the process's name; undefined for a clean exit. */
export function describeExit({ code, signal, timedOutAfterMs }: Exit): string | undefined {
  if (timedOutAfterMs !== undefined)
    return `was stopped at its time limit of ${count(timedOutAfterMs / 1000, "second")}`;
  return signal ? `was ended by ${signal}` : code === 0 ? undefined : `exited with code ${String(code)}`;
}

/**
 * Runs a command with no shell and no input, to the end of both its streams. At the time limit or on cancellation, its
 * whole tree is ended. Throws when it cannot start, when it is cancelled, or when `onLines` throws.
 */
export async function runProcess(words: readonly string[], options: ProcessOptions): Promise<Exit> {
  const { cwd, env, timeoutMs, signal } = options;
  signal.throwIfAborted();
  const { file, args, windowsVerbatimArguments } = planLaunch(words, cwd, env);
  const child = spawn(file, args, {
    cwd,
    env,
    stdio: ["ignore", "pipe", "pipe"],
    detached: process.platform !== "win32",
    windowsHide: true,
    windowsVerbatimArguments,
  });
  if (child.pid === undefined) throw cannotStart(words[0]!, ((await once(child, "error")) as unknown[])[0]);
  const { pid } = child;
  const release = guardTree(pid);

  let ending: Promise<void> | undefined;
  let failure: Error | undefined;
  let timedOutAfterMs: number | undefined;
  const stop = (): void => void (ending ??= endTree(pid));
  const timer = setTimeout(() => {
    timedOutAfterMs = timeoutMs;
    stop();
  }, timeoutMs);
  signal.addEventListener("abort", stop);

  let activity = 0;
  let heldBack = 0;
  const read = async (stream: Stream): Promise<void> => {
    const splitter = new LineSplitter();
    const deliver = async (lines: string[]): Promise<void> => {
      activity++;
      heldBack++;
      try {
        if (lines.length > 0 && !failure) await options.onLines(lines, stream);
      } catch (error) {
        failure = error as Error;
        stop();
      }
      heldBack--;
    };
    try {
      for await (const chunk of child[stream]) await deliver(splitter.push(chunk as Buffer));
    } catch (error) {
      if (errorCode(error) !== "ERR_STREAM_PREMATURE_CLOSE") failure ??= error as Error;
    }
    await deliver(splitter.end());
  };
  const reading = Promise.all([read("stdout"), read("stderr")]).then(() => "ended" as const);

  const [code, exitSignal] = (await once(child, "exit")) as [number | null, NodeJS.Signals | null];
  for (
    let seen = activity;
    (await Promise.race([reading, sleep(SILENCE_MS, "open", { ref: false })])) === "open";
    seen = activity
  ) {
    if (!ending && (heldBack > 0 || seen !== activity)) continue;
    child.stdout.destroy();
    child.stderr.destroy();
  }
  clearTimeout(timer);
  signal.removeEventListener("abort", stop);
  await ending;
  release();

  signal.throwIfAborted();
  if (failure) throw failure;
  return { code, signal: exitSignal, timedOutAfterMs };
}

function cannotStart(program: string, cause: unknown): RunError {
  const hints: Record<string, string> = {
    EACCES: "it is not executable. Run `git update-index --chmod=+x` on it, or name its interpreter first",
    ENOENT: "the interpreter on its first line is missing, or that line ends in CRLF",
  };
  return new RunError(
    `Cannot start ${quote(program)}: ${hints[errorCode(cause) ?? ""] ?? reasonOf(cause)}.`,
    undefined,
    { cause },
  );
}
