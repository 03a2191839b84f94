import { writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import workerSource from "#workers/progress";
import { oneLine } from "../../base/text/index.ts";
import { StatusLine } from "./status-line.ts";

/** Says on one line of standard error what is going on, once that has taken two seconds. */
export class Progress {
  readonly #line = new StatusLine(new SharedArrayBuffer(StatusLine.BYTES), (text) => writeSync(2, text));
  // Most of the work never yields, so no timer on this thread would fire.
  readonly #clock = new Worker(workerSource, { eval: true, execArgv: [], workerData: this.#line.memory });

  constructor() {
    this.#clock.on("error", () => undefined).unref();
    this.show("Working");
  }

  show(activity: string): void {
    this.#line.setActivity(oneLine(activity).slice(0, Math.max(10, (process.stderr.columns || 80) - 12)));
  }

  /** Runs something that writes to the terminal, with the line out of its way. */
  aside(write: () => void): void {
    this.#line.whileErased(write);
  }

  stop(): void {
    this.show("");
    this.aside(() => void this.#clock.terminate());
  }
}
