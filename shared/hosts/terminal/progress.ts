import { writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import workerSource from "#workers/progress";
import { oneLine } from "../../base/text/index.ts";
import { StatusLine } from "./status-line.ts";

/** Says on one line of standard error what is going on, once that has taken two seconds. */
export class Progress {
  readonly #line = new StatusLine(new SharedArrayBuffer(StatusLine.BYTES), (text) => writeSync(2, text));
  // Most commands never yield, so a timer on this thread would not fire. A worker draws the line.
  readonly #clock = new Worker(workerSource, { eval: true, execArgv: [], workerData: this.#line.memory });

  constructor() {
    this.#clock.on("error", () => undefined).unref();
    this.show("Working");
  }

  show(activity: string): void {
    // Leave room for the seconds: a line that wraps could not be erased.
    const width = Math.max(10, (process.stderr.columns || 80) - 12);
    this.#line.setActivity(oneLine(activity).slice(0, width));
  }

  /** Runs something that writes to the terminal, with the line out of its way. */
  whileErased(write: () => void): void {
    this.#line.whileErased(write);
  }

  stop(): void {
    this.show("");
    this.whileErased(() => void this.#clock.terminate());
  }
}
