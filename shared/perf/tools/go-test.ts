import type { Reading } from "./reader.ts";

/** Reads what `go test -bench` prints, a line at a time. */
export class GoOutput {
  readonly readings: Reading[] = [];
  #package = "";
  #name = "";

  add(line: string): void {
    this.#package = /^pkg: (\S+)/.exec(line)?.[1] ?? this.#package;
    // What a benchmark prints comes between its name and its figures.
    this.#name = /^Benchmark\S*(?=\s*\t)/.exec(line)?.[0] ?? this.#name;
    const nanoseconds = /\d\t *([\d.]+) ns\/op/.exec(line)?.[1];
    if (!nanoseconds || !this.#name) return;
    this.readings.push({ name: `${this.#package} ${this.#name}`.trim(), rate: 1e9 / Number(nanoseconds) });
    this.#name = "";
  }
}
