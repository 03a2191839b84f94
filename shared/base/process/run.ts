import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, reasonOf, RunError } from "../diagnostics/index.ts";
import type { Environment } from "../command/index.ts";
import { count, quote } from "../text/index.ts";
import { planLaunch } from "./command-line.ts";
import { spawnGuarded } from "./guard.ts";
import { LineSplitter } from "./lines.ts";
import { endTree } from "./tree.ts";

/** How long the output may stay open after the process has gone, held by something that it left behind. */
const LINGER_MS = 2000;
const MOST_BYTES_IN_PIPES = 2 ** 20;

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
  const program = words[0]!;
  const guarded = spawnGuarded(planLaunch(words, cwd, env), program, cwd, env);
  const { child } = guarded;
  const { pid } = child;
  if (pid === undefined) {
    const [cause] = (await once(child, "error")) as unknown[];
    throw new RunError(`Cannot start ${quote(program)}: ${reasonOf(cause)}.`, undefined, { cause });
  }

  let ending: Promise<void> | undefined;
  let failure: Error | undefined;
  let timedOutAfterMs: number | undefined;
  const stop = (): void => void (ending ??= endTree(pid));
  const timer = setTimeout(() => {
    timedOutAfterMs = timeoutMs;
    stop();
  }, timeoutMs);
  signal.addEventListener("abort", stop);

  let bytesRead = 0;
  let heldBack = 0;
  let timesHeldBack = 0;
  const read = async (stream: Stream): Promise<void> => {
    const splitter = new LineSplitter();
    const deliver = async (lines: string[]): Promise<void> => {
      heldBack++;
      try {
        const backlog = lines.length > 0 && !failure ? options.onLines(lines, stream) : undefined;
        if (backlog) await backlog.finally(() => timesHeldBack++);
      } catch (error) {
        failure = error as Error;
        stop();
      }
      heldBack--;
    };
    try {
      for await (const chunk of child[stream] as AsyncIterable<Buffer>) {
        bytesRead += chunk.length;
        await deliver(splitter.push(chunk));
      }
    } catch (error) {
      if (errorCode(error) !== "ERR_STREAM_PREMATURE_CLOSE") failure ??= error as Error;
    }
    await deliver(splitter.end());
  };
  const reading = Promise.all([read("stdout"), read("stderr")]).then(() => "ended" as const);

  const [code, exitSignal] = (await once(child, "exit")) as [number | null, NodeJS.Signals | null];
  clearTimeout(timer);
  const mostBytes = bytesRead + MOST_BYTES_IN_PIPES;
  for (
    let seen = timesHeldBack;
    (await Promise.race([reading, sleep(LINGER_MS, "open", { ref: false })])) === "open";
    seen = timesHeldBack
  ) {
    // Only a slow reader of ours earns more time, for what the process itself left in the pipes.
    if (!ending && bytesRead < mostBytes && (heldBack > 0 || seen !== timesHeldBack)) continue;
    child.stdout.destroy();
    child.stderr.destroy();
  }
  signal.removeEventListener("abort", stop);
  await ending;
  guarded.release();

  signal.throwIfAborted();
  if (failure) throw failure;
  return { code, signal: exitSignal, timedOutAfterMs };
}
