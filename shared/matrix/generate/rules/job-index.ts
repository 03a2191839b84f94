import { append } from "../../../base/collections/index.ts";
import type { Effort } from "../../covering/index.ts";
import { findVariable, keyLacked, termsHeld, termsWanted } from "../model/choices.ts";
import type { Block, Choice, Combination, Rule } from "../model/types.ts";

/** One bit for each job. */
type Bits = Int32Array;
/** The jobs that have one choice. A rare choice keeps a list, so that the whole index is no larger than the jobs. */
type JobSet = number[] | Bits;

/** Finds the jobs that a block matches, 32 at a time, without multiplying the block out. */
export class JobIndex {
  readonly #words: number;
  /** For each term, the jobs of each choice that holds it. Built on first use. */
  #jobsByTerm: Map<string, JobSet[]> | undefined;
  readonly #hasMatch = new Map<Block, boolean>();
  /** Bit sets to reuse, since allocating one takes longer than filling it. */
  readonly #spare: Bits[] = [];

  constructor(
    private readonly jobs: readonly Combination[],
    private readonly effort: Effort,
  ) {
    this.#words = Math.ceil(jobs.length / 32);
  }

  /** The numbers of the jobs that have, for each of a block's parameters, all the variables of one choice. */
  matching(block: Block): number[] {
    return this.#numbersIn(this.#match(block));
  }

  /** For each job, the first rule that it breaks. */
  brokenRules(rules: readonly Rule[]): (Rule | undefined)[] {
    const broken = Array<Rule | undefined>(this.jobs.length).fill(undefined);
    const alreadyBroken = new Int32Array(this.#words);
    for (const rule of rules) {
      const matched = this.#union(rule.when.map((block) => this.#match(block)));
      const bits = rule.isNegated ? this.#complement(matched) : matched;
      if (!bits) continue;
      const spared = this.#union((rule.unless ?? []).map((block) => this.#match(block)));
      for (let i = 0; i < bits.length; i++) {
        bits[i]! &= ~(alreadyBroken[i]! | (spared?.[i] ?? 0));
        alreadyBroken[i]! |= bits[i]!;
      }
      for (const job of this.#numbersIn(bits)) broken[job] = rule;
      this.#spare.push(bits, ...(spared ? [spared] : []));
    }
    return broken;
  }

  hasMatch(block: Block): boolean {
    return this.#hasMatch.get(block) ?? this.#match(block) !== undefined;
  }

  /** Here and below, undefined stands for no job. */
  #match(block: Block): Bits | undefined {
    const bits = this.#matchAnew(block);
    this.#hasMatch.set(block, bits !== undefined);
    return bits;
  }

  /** A parameter that has a member without variables is optional: it counts only when every parameter is so. */
  #matchAnew({ parameters }: Block): Bits | undefined {
    let all: Bits | undefined;
    let optional: Bits | undefined;
    for (const { choices } of parameters) {
      const wanted = choices.map(termsWanted);
      const any = wanted.reduce<Bits | undefined>((bits, terms) => this.#union([bits, this.#having(terms)]), undefined);
      if (wanted.some(({ length }) => length === 0)) {
        optional = this.#union([optional, any]);
        continue;
      }
      all = any && this.#intersect(any, all);
      if (!all) return undefined;
    }
    return all ?? optional;
  }

  #having(terms: readonly string[]): Bits | undefined {
    let all: Bits | undefined;
    for (const term of terms) {
      this.effort.spend(100);
      const jobSets = this.#findJobSets(term);
      if (!jobSets) return undefined;
      const bits = this.#spare.pop()?.fill(0) ?? new Int32Array(this.#words);
      for (const jobs of jobSets) {
        this.effort.spend(10 + jobs.length / 2);
        if (Array.isArray(jobs)) for (const job of jobs) bits[job >> 5]! |= 1 << job;
        else for (let i = 0; i < jobs.length; i++) bits[i]! |= jobs[i]!;
      }
      all = this.#intersect(bits, all);
      if (!all) return undefined;
    }
    return all;
  }

  #findJobSets(term: string): JobSet[] | undefined {
    this.#jobsByTerm ??= this.#build();
    const key = keyLacked(term);
    if (key !== undefined && !this.#jobsByTerm.has(term)) {
      this.effort.spend(100 * this.jobs.length);
      const lacking = [...this.jobs.keys()].filter((job) => !findVariable(this.jobs[job]!, key));
      if (lacking.length > 0) this.#jobsByTerm.set(term, [lacking]);
    }
    return this.#jobsByTerm.get(term);
  }

  #complement(bits: Bits = new Int32Array(this.#words)): Bits {
    this.effort.spend(this.jobs.length);
    for (let job = 0; job < this.jobs.length; job++) bits[job >> 5]! ^= 1 << job;
    return bits;
  }

  /** This, `#union` and `#complement` overwrite or recycle their arguments, so a caller must use only the result. */
  #intersect(bits: Bits, other: Bits | undefined): Bits | undefined {
    this.effort.spend(100 + this.#words);
    if (!other) return bits;
    let any = 0;
    for (let i = 0; i < bits.length; i++) {
      bits[i]! &= other[i]!;
      any |= bits[i]!;
    }
    this.#spare.push(other, ...(any === 0 ? [bits] : []));
    return any === 0 ? undefined : bits;
  }

  #union(sets: readonly (Bits | undefined)[]): Bits | undefined {
    return sets.reduce((bits, other) => {
      if (!bits || !other) return bits ?? other;
      for (let i = 0; i < bits.length; i++) bits[i]! |= other[i]!;
      this.#spare.push(other);
      return bits;
    }, undefined);
  }

  #numbersIn(bits: Bits | undefined): number[] {
    const numbers: number[] = [];
    // `word & -word` is the lowest bit that is set, and `word &= word - 1` clears it.
    for (let i = 0; bits && i < bits.length; i++)
      for (let word = bits[i]!; word !== 0; word &= word - 1) numbers.push(32 * i + 31 - Math.clz32(word & -word));
    this.effort.spend(10 * numbers.length);
    return numbers;
  }

  #build(): Map<string, JobSet[]> {
    const lists = new Map<Choice, number[]>();
    for (const [number, job] of this.jobs.entries()) {
      this.effort.spend(10 * job.length);
      for (const choice of job) append(lists, choice, number);
    }
    const jobsByTerm = new Map<string, JobSet[]>();
    for (const [choice, list] of lists) {
      const bits = list.length > this.#words ? new Int32Array(this.#words) : undefined;
      if (bits) for (const job of list) bits[job >> 5]! |= 1 << job;
      this.effort.spend(200 * choice.variables.length);
      for (const term of termsHeld(choice)) append(jobsByTerm, term, bits ?? list);
    }
    return jobsByTerm;
  }
}
