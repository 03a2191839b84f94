// What both hosts need of the process that they run in.
import { once } from "node:events";
import type { Writable } from "node:stream";
import { errorCode, reasonOf, RunError } from "../diagnostics/index.ts";

let cancelled: AbortSignal | undefined;

/** Turns the first SIGINT or SIGTERM into an abort. A second of the same kind ends the process. */
export function cancelOnSignals(): AbortSignal {
  if (!cancelled) {
    const controller = new AbortController();
    for (const name of ["SIGINT", "SIGTERM", "SIGBREAK"])
      process.once(name, () => controller.abort(new RunError("The run was cancelled.")));
    cancelled = controller.signal;
  }
  return cancelled;
}

/** Returns a promise that settles when a full stream has drained, or undefined when the stream is not full. */
export function backlogOf(stream: Writable): Promise<unknown> | undefined {
  // A reader that has gone away is no longer behind.
  return stream.writableNeedDrain ? once(stream, "drain").catch(() => undefined) : undefined;
}

/** Reports a failure to write the output in one line, with exit code 1, in place of a crash. */
export function reportOutputFailures(): void {
  let isReported = false;
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error) => {
      // A reader such as `head` may leave early.
      if (errorCode(error) === "EPIPE" || isReported) return;
      isReported = true;
      process.stderr.write(`error: Cannot write the output: ${reasonOf(error)}.\n`);
      process.once("exit", () => (process.exitCode = 1));
    });
  }
}
