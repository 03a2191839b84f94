import { MisplacedOption, type Measuring, measureOnce } from "./measure.ts";
import type { Reading } from "../tools/index.ts";
import { geometricMean } from "./statistics.ts";

/** The Azure SDK's Rust framework takes these only before the test's name, and the other frameworks only after it. */
const LEADING_IN_RUST = ["--test-results", "--no-progress"];

/** One command for one case, and the samples that it has given, by the name of the test. */
export class Side {
  readonly samples = new Map<string, number[]>();
  readonly errors = new Map<string, string>();
  #hasLeadingOptions = false;

  constructor(
    private readonly command: readonly string[],
    private readonly caseWords: readonly string[],
    /** Each flag with its value. */
    private readonly options: readonly (readonly string[])[],
  ) {}

  get words(): string[] {
    const own = [...this.command, ...this.caseWords];
    // Many option parsers refuse a repeat, and the test's own arguments are part of what it is.
    const options = this.options.filter(([flag]) => !own.some((word) => word.split("=")[0] === flag));
    const leads = ([flag]: readonly string[]): boolean => this.#hasLeadingOptions && LEADING_IN_RUST.includes(flag!);
    // With no tests file, the name follows the program, or cargo's "--".
    const place = this.caseWords.length > 0 ? this.command.length : Math.max(0, own.indexOf("--")) + 1;
    return [
      ...own.toSpliced(place, 0, ...options.filter(leads).flat()),
      ...options.filter((each) => !leads(each)).flat(),
    ];
  }

  /** Adds one sample for each test. */
  async measure(measuring: Measuring): Promise<void> {
    const rates = new Map<string, number[]>();
    for (const reading of await this.#read(measuring)) {
      const { name } = reading;
      const isSound = "rate" in reading && reading.rate > 0 && Number.isFinite(reading.rate);
      if (isSound) rates.set(name, [...(rates.get(name) ?? []), reading.rate]);
      else this.errors.set(name, "error" in reading ? reading.error : "The tool's result has no time above zero.");
    }
    for (const name of this.samples.keys())
      if (!rates.has(name) && !this.errors.has(name)) this.errors.set(name, "A later iteration had no result for it.");
    for (const name of [...rates.keys(), ...this.errors.keys()])
      if (!this.samples.has(name)) this.samples.set(name, []);
    // Repeats within one process share its luck, so together they count once.
    for (const [name, own] of rates) this.samples.get(name)!.push(own.length === 1 ? own[0]! : geometricMean(own)!);
  }

  async #read(measuring: Measuring): Promise<Reading[]> {
    try {
      return await measureOnce(this.words, measuring);
    } catch (error) {
      if (!(error instanceof MisplacedOption) || this.#hasLeadingOptions) throw error;
      this.#hasLeadingOptions = true;
      measuring.host.log.info(`Again, with the options before the test's name: ${this.words.join(" ")}`);
      return measureOnce(this.words, measuring);
    }
  }
}
