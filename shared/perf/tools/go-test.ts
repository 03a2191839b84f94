import { type Reading, reportedMemory } from "./reader.ts";

/** Reads what `go test -bench` prints, a line at a time. */
export class GoOutput {
  readonly readings: Reading[] = [];
  #package = "";
  #name = "";

  add(line: string): void {
    this.#package = /^pkg: (\S+)/.exec(line)?.[1] ?? this.#package;
    const skipped = /^\s*--- SKIP: (Benchmark\S*)/.exec(line)?.[1];
    if (skipped) this.readings.push({ name: `${this.#package} ${skipped}`.trim(), skipped: "" });
    // A benchmark's own output may come before its name, or put its name and its figures on different lines.
    this.#name = /Benchmark\S*(?= *\t)/.exec(line)?.[0] ?? this.#name;
    const nanoseconds = /\d\t *([\d.]+) ns\/op/.exec(line)?.[1];
    if (!nanoseconds) return;
    const name = `${this.#package} ${this.#name}`.trim();
    const memory = reportedMemory({
      bytes: Number(/([\d.]+) B\/op/.exec(line)?.[1]),
      allocations: Number(/([\d.]+) allocs\/op/.exec(line)?.[1]),
    });
    this.readings.push(
      this.#name
        ? { name, rate: 1e9 / Number(nanoseconds), ...memory }
        : { name, error: "A result has no name before it." },
    );
    this.#name = "";
  }
}
