import { once } from "node:events";
import { reasonOf, RunError } from "../diagnostics/index.ts";
import type { Environment } from "../command/index.ts";
import { count, quote } from "../text/index.ts";
import { spawnGuarded } from "./guard.ts";
import { planLaunch } from "./launch.ts";
import { type LineListener, OutputReader } from "./output-reader.ts";
import { endTree } from "./tree.ts";

export interface ProcessOptions {
  readonly cwd: string;
  /** The whole environment. */
  readonly env: Environment;
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
  readonly onLines: LineListener;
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
  if (signal) return `was ended by ${signal}`;
  return code === 0 ? undefined : `exited with code ${String(code)}`;
}

/**
 * Runs a command with no shell and no input, to the end of both its streams. At the time limit or on cancellation, its
 * whole tree is ended. Throws when it cannot start, when it is cancelled, or when `onLines` throws.
 */
export async function runProcess(words: readonly string[], options: ProcessOptions): Promise<Exit> {
  const { cwd, env, timeoutMs, signal, onLines } = options;
  signal.throwIfAborted();
  const program = words[0]!;
  const guarded = spawnGuarded(planLaunch(words, cwd, env), program, cwd, env);
  const { child } = guarded;
  const { pid } = child;
  if (pid === undefined) {
    const [cause] = (await once(child, "error")) as unknown[];
    throw new RunError(`Cannot start ${quote(program)}: ${reasonOf(cause)}.`, undefined, { cause });
  }

  let ending: Promise<void> | undefined;
  let timedOutAfterMs: number | undefined;
  const stop = (): void => {
    ending ??= endTree(pid);
  };
  const timer = setTimeout(() => {
    timedOutAfterMs = timeoutMs;
    stop();
  }, timeoutMs);
  signal.addEventListener("abort", stop);
  const output = new OutputReader(child, onLines, stop);

  const [code, exitSignal] = (await once(child, "exit")) as [number | null, NodeJS.Signals | null];
  clearTimeout(timer);
  await output.finish(() => ending !== undefined);
  signal.removeEventListener("abort", stop);
  await ending;
  guarded.release();

  signal.throwIfAborted();
  if (output.failure) throw output.failure;
  return { code, signal: exitSignal, timedOutAfterMs };
}
