import { append } from "../../base/collections/index.ts";
import { type Memory, MEMORY_MEASURES, type Reading } from "../tools/index.ts";
import { geometricMean } from "./statistics.ts";
import { withMedian } from "./verdict.ts";

/** What the starts of one command have given, by the name of the test. */
export class SampleSet {
  readonly samples = new Map<string, number[]>();
  readonly errors = new Map<string, string>();
  /** The tool's reason, which may be empty. */
  readonly skipped = new Map<string, string>();
  readonly #memory = new Map<string, Memory[]>();

  /** Adds one sample for each test, from the readings of one start. */
  add(readings: readonly Reading[]): void {
    const ratesByName = new Map<string, number[]>();
    for (const reading of readings) {
      const { name } = reading;
      if ("skipped" in reading) this.skipped.set(name, reading.skipped);
      else if ("error" in reading) this.errors.set(name, reading.error);
      else if (reading.rate > 0 && Number.isFinite(reading.rate)) append(ratesByName, name, reading.rate);
      else this.errors.set(name, "The tool's result has no time above zero.");
      if ("memory" in reading && reading.memory) append(this.#memory, name, reading.memory);
    }
    for (const name of this.samples.keys())
      if (!ratesByName.has(name) && !this.errors.has(name))
        this.errors.set(name, "A later iteration had no result for it.");
    // Repeats within one process are not independent, so together they make one sample.
    for (const [name, rates] of ratesByName)
      append(this.samples, name, rates.length === 1 ? rates[0]! : geometricMean(rates));
    for (const name of this.errors.keys()) if (!this.samples.has(name)) this.samples.set(name, []);
  }

  /** The median of each figure, rounded: JMH reports a fraction of a byte for code that allocates nothing. */
  memory(name: string): Memory | undefined {
    const readings = this.#memory.get(name);
    if (!readings) return undefined;
    const memory: Memory = {};
    for (const measure of MEMORY_MEASURES) {
      const { median } = withMedian(readings.flatMap((reading) => reading[measure] ?? []));
      if (median !== undefined) memory[measure] = Math.round(median);
    }
    return memory;
  }
}
