import { RunError } from "../../base/diagnostics/index.ts";
import { quote } from "../../base/text/index.ts";
import type { Memory } from "../tools/index.ts";
import type { Baseline } from "./baseline.ts";
import type { TestResult } from "./results.ts";
import { Sampler, type SamplerOptions } from "./sampler.ts";
import { type Case, formatLabel } from "./test-list.ts";
import { compare, isOpen, MOST_ITERATIONS, withMedian } from "./verdict.ts";

export interface CaseOptions extends SamplerOptions {
  readonly command: readonly string[];
  readonly baseline?: Baseline;
  readonly threshold: number;
  readonly iterations?: number;
  /** Without a tests file there is one case, named after the command, which may have changed since the baseline. */
  readonly hasTestsFile: boolean;
  /** Such as "Test 2 of 3". */
  readonly position: string;
}

/** A test of this run, with the test of the baseline that it is compared with. */
interface Pair {
  /** The name that the tool gave the test. Empty when it gave none. */
  readonly name: string;
  readonly samples: readonly number[];
  readonly baselineLabel: string;
  /** Empty when the baseline lacks the test, or failed to measure it. */
  readonly baselineSamples: readonly number[];
}

/** Measures a case and its baseline in turns, and gives a result for each test that it turns out to hold. */
export function runCase(item: Case, options: CaseOptions): Promise<TestResult[]> {
  return new CaseRun(item, options).run();
}

class CaseRun {
  readonly #current: Sampler;
  /** Set when the baseline is a command, and not stored results. */
  readonly #baseline: Sampler | undefined;
  /** False for the stored results of a tests file, which hold the tests of the other cases too. */
  readonly #hasOwnBaseline: boolean;

  constructor(
    private readonly item: Case,
    private readonly options: CaseOptions,
  ) {
    const { command, baseline, hasTestsFile } = options;
    this.#current = new Sampler(command, item.words, options);
    this.#baseline = baseline?.command && new Sampler(baseline.command, item.words, options);
    this.#hasOwnBaseline = this.#baseline !== undefined || !hasTestsFile;
  }

  async run(): Promise<TestResult[]> {
    const { iterations } = this.options;
    const samplers = this.#baseline ? [this.#baseline, this.#current] : [this.#current];
    for (let iteration = 1; iteration <= (iterations ?? MOST_ITERATIONS); iteration++) {
      for (const sampler of samplers) {
        const error = await this.#measure(sampler, iteration);
        if (error !== undefined) return [this.#failedCase(error)];
      }
      if (iterations === undefined && this.#isSettled()) break;
    }
    const pairs = this.#pairTests();
    this.#warnOfUncompared(pairs);
    return pairs.map((pair) => this.#judge(pair));
  }

  /** Runs one command once. Returns why it failed, if it did. */
  async #measure(sampler: Sampler, iteration: number): Promise<string | undefined> {
    const { host, iterations, position } = this.options;
    const isBaseline = sampler === this.#baseline;
    const turn = `${iteration} of ${iterations ?? `at most ${MOST_ITERATIONS}`}${isBaseline ? " (baseline)" : ""}`;
    host.log.info(`Iteration ${turn}: ${sampler.words.join(" ")}`);
    host.log.progress?.(`${position}, iteration ${turn}`);
    try {
      await sampler.measure();
      return undefined;
    } catch (error) {
      if (!(error instanceof RunError) || host.cancellation().aborted) throw error;
      return isBaseline ? `The baseline failed. ${error.message}` : error.message;
    }
  }

  #failedCase(error: string): TestResult {
    return { ...this.#identify(""), ...withMedian(this.#current.samples.get("") ?? []), verdict: "failed", error };
  }

  #isSettled(): boolean {
    return this.#pairTests().every(({ name, samples, baselineSamples }) => {
      if (this.#current.errors.has(name)) return true;
      // One test that the baseline command lacks must not keep all the others running.
      if (this.#baseline && baselineSamples.length === 0) return true;
      return !isOpen(samples, baselineSamples, this.options.threshold);
    });
  }

  #pairTests(): Pair[] {
    const baseline = this.#baselineSamplesByLabel();
    const onlyLabel = this.#onlyBaselineLabel(baseline);
    return Array.from(this.#current.samples, ([name, samples]) => {
      const baselineLabel = onlyLabel ?? this.#label(name);
      return { name, samples, baselineLabel, baselineSamples: baseline.get(baselineLabel) ?? [] };
    });
  }

  #baselineSamplesByLabel(): Map<string, readonly number[]> {
    if (!this.#baseline)
      return new Map(this.options.baseline?.tests?.map((test) => [formatLabel(test), test.error ? [] : test.samples]));
    const { samples, errors } = this.#baseline;
    return new Map(Array.from(samples, ([name, rates]) => [this.#label(name), errors.has(name) ? [] : rates]));
  }

  /** When this run and the baseline have one test each, the two are compared whatever their names. */
  #onlyBaselineLabel(baseline: ReadonlyMap<string, readonly number[]>): string | undefined {
    if (!this.#hasOwnBaseline || baseline.size !== 1 || this.#current.samples.size !== 1) return undefined;
    const [label, samples] = [...baseline][0]!;
    return samples.length > 0 ? label : undefined;
  }

  #warnOfUncompared(pairs: readonly Pair[]): void {
    const { log } = this.options.host;
    if (this.#hasOwnBaseline) {
      const paired = new Set(pairs.map(({ baselineLabel }) => baselineLabel));
      for (const label of this.#baselineSamplesByLabel().keys())
        if (!paired.has(label)) log.warn({ message: `The baseline has ${quote(label)}, which this run lacks.` });
    }
    for (const [name, reason] of this.#current.skipped)
      log.warn({ message: `${this.#label(name)} was skipped, so it is not judged${reason ? `: ${reason}` : "."}` });
    for (const [name, error] of this.#baseline?.errors ?? [])
      log.warn({ message: `${this.#label(name)} failed in the baseline, so it is not compared: ${error}` });
  }

  #judge({ name, samples, baselineLabel, baselineSamples }: Pair): TestResult {
    const { host, threshold } = this.options;
    if (baselineLabel !== this.#label(name))
      host.log.warn({ message: `The baseline's only test is ${quote(baselineLabel)}, which is taken for this one.` });
    const ownMemory = this.#current.memory(name);
    const measured = { ...this.#identify(name), ...withMedian(samples), ...(ownMemory && { memory: ownMemory }) };
    const error = this.#current.errors.get(name);
    if (error !== undefined) return { ...measured, verdict: "failed", error };
    const compared = { ...measured, ...compare(samples, baselineSamples, threshold) };
    const memory = this.#baselineMemory(baselineLabel);
    return memory && compared.baseline ? { ...compared, baseline: { ...compared.baseline, memory } } : compared;
  }

  #baselineMemory(label: string): Memory | undefined {
    if (!this.#baseline) return this.options.baseline?.tests?.find((test) => formatLabel(test) === label)?.memory;
    const name = [...this.#baseline.samples.keys()].find((each) => this.#label(each) === label);
    return name === undefined ? undefined : this.#baseline.memory(name);
  }

  /** Turns the name that the tool gave a test into the name and arguments that the results store. */
  #identify(name: string): Pick<Case, "name" | "arguments"> {
    const { item } = this;
    if (name === "") return { name: item.name, arguments: item.arguments };
    return { name: this.options.hasTestsFile ? `${item.name} ${name}` : name, arguments: item.arguments };
  }

  /** Secrets are masked, as they are in the names of stored results. */
  #label(name: string): string {
    return this.options.host.secrets.redact(formatLabel(this.#identify(name)));
  }
}
