import type { Host } from "../../base/command/index.ts";
import type { Reading } from "../tools/index.ts";
import { MisplacedOption } from "./measure.ts";
import { SampleSet } from "./sample-set.ts";

/** The Azure SDK's Rust framework takes these only before the test's name, and the other frameworks only after it. */
const LEADING_IN_RUST = ["--test-results", "--no-progress"];

/** An option that is passed on to the test program. */
export type PassedOption = readonly [flag: string, ...value: string[]];

export interface SamplerOptions {
  readonly passedOn: readonly PassedOption[];
  /** Starts a command once. */
  readonly measure: (words: readonly string[]) => Promise<Reading[]>;
  readonly host: Host;
}

/** Runs one command for one case, again and again, and collects samples and errors by the name of the test. */
export class Sampler extends SampleSet {
  #isRust = false;

  constructor(
    private readonly command: readonly string[],
    private readonly caseWords: readonly string[],
    private readonly options: SamplerOptions,
  ) {
    super();
  }

  /** The whole command line. */
  get words(): string[] {
    const own = [...this.command, ...this.caseWords];
    // An option that the command or the case already has wins, because many option parsers refuse a repeat.
    const options = this.options.passedOn.filter(([flag]) => !own.some((word) => word.split("=")[0] === flag));
    const leading = options.filter(([flag]) => this.#isRust && LEADING_IN_RUST.includes(flag));
    const trailing = options.filter((option) => !leading.includes(option));
    return [...own.toSpliced(this.#testNameIndex(), 0, ...leading.flat()), ...trailing.flat()];
  }

  /** Adds one sample for each test. */
  async measure(): Promise<void> {
    this.add(await this.#run());
  }

  #testNameIndex(): number {
    if (this.caseWords.length > 0) return this.command.length;
    // With no tests file, the name follows cargo's "--", or else the program.
    return Math.max(0, this.command.indexOf("--")) + 1;
  }

  async #run(): Promise<Reading[]> {
    const { measure, host } = this.options;
    try {
      return await measure(this.words);
    } catch (error) {
      if (!(error instanceof MisplacedOption) || this.#isRust) throw error;
      this.#isRust = true;
      host.log.info(`Again, with the options before the test's name: ${this.words.join(" ")}`);
      return measure(this.words);
    }
  }
}
