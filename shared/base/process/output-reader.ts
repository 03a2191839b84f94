import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode } from "../diagnostics/index.ts";
import { LineSplitter } from "./lines.ts";

/** How long the output may stay open after the process has gone, held by something that it left behind. */
const LINGER_MS = 2000;
const MOST_BYTES_IN_PIPES = 2 ** 20;

export type Stream = "stdout" | "stderr";

/** Gets output as it comes. While a promise that it returns is pending, the process is held back. */
export type LineListener = (lines: readonly string[], stream: Stream) => Promise<unknown> | undefined;

/** Reads both output streams of a process, and passes their lines to a listener. */
export class OutputReader {
  /** What the listener threw, or why a stream could not be read. */
  failure: Error | undefined;
  readonly #reading: Promise<unknown>;
  #bytesRead = 0;
  #deliveriesInProgress = 0;
  /** How many times the listener has held a stream back and then let it go on. */
  #finishedWaits = 0;

  constructor(
    private readonly streams: Readonly<Record<Stream, Readable>>,
    private readonly listener: LineListener,
    private readonly onListenerFailure: () => void,
  ) {
    this.#reading = Promise.all([this.#read("stdout"), this.#read("stderr")]);
  }

  /** After the process has exited: reads what is left, and closes the streams if something else keeps them open. */
  async finish(isStopping: () => boolean): Promise<void> {
    const mostBytes = this.#bytesRead + MOST_BYTES_IN_PIPES;
    for (;;) {
      const waitsBefore = this.#finishedWaits;
      if (await this.#endsWithin(LINGER_MS)) return;
      // A slow listener gets more time, but only for as much as the process itself can have left in the pipes.
      const isListenerSlow = this.#deliveriesInProgress > 0 || this.#finishedWaits !== waitsBefore;
      if (isListenerSlow && this.#bytesRead < mostBytes && !isStopping()) continue;
      this.streams.stdout.destroy();
      this.streams.stderr.destroy();
    }
  }

  #endsWithin(milliseconds: number): Promise<boolean> {
    return Promise.race([this.#reading.then(() => true), sleep(milliseconds, false, { ref: false })]);
  }

  async #read(stream: Stream): Promise<void> {
    const splitter = new LineSplitter();
    try {
      for await (const chunk of this.streams[stream] as AsyncIterable<Buffer>) {
        this.#bytesRead += chunk.length;
        await this.#deliver(splitter.push(chunk), stream);
      }
    } catch (error) {
      // A premature close is `finish` destroying the stream.
      if (errorCode(error) !== "ERR_STREAM_PREMATURE_CLOSE") this.failure ??= error as Error;
    }
    await this.#deliver(splitter.end(), stream);
  }

  async #deliver(lines: readonly string[], stream: Stream): Promise<void> {
    if (lines.length === 0 || this.failure) return;
    this.#deliveriesInProgress++;
    try {
      await this.listener(lines, stream)?.finally(() => this.#finishedWaits++);
    } catch (error) {
      this.failure = error as Error;
      this.onListenerFailure();
    }
    this.#deliveriesInProgress--;
  }
}
