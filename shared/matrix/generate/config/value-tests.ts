// A test, such as `{ ge: 16 }`, turned into the choices that pass it. After that it is matched like any list of values.
import { groupBy } from "../../../base/collections/index.ts";
import { InputError } from "../../../base/diagnostics/index.ts";
import { type Entry, type Node, textOf } from "../../../base/files/index.ts";
import { listOf, quote } from "../../../base/text/index.ts";
import { identifyVariable } from "../model/choices.ts";
import { allVariables, type JobSources } from "../model/config-parts.ts";
import { asDecimal, asVersion, chooseOrdering, compareParts, COMPARISONS } from "../model/ordering.ts";
import { refuseTooLargeARule } from "../model/size-limits.ts";
import { hint } from "../model/spelling.ts";
import type { Block, Variable } from "../model/types.ts";
import { fold, valueText } from "../model/values.ts";
import { type BlockReader, findEntry, listEntries, readValue } from "./block-reader.ts";

const TESTS = ["not", "sameAs", ...Object.keys(COMPARISONS)];

/** By key, what a job has for each variable that a test reads: a value, or undefined if it lacks the variable. */
export type Assignment = ReadonlyMap<string, Variable | undefined>;
type Operand = Pick<Variable, "value" | "text">;

/** Keeps the product of some lists within the limit of one rule. */
export function combine<T, U, V>(
  left: readonly T[],
  right: readonly U[],
  place: Block["location"],
  join: (a: T, b: U) => V,
): V[] {
  // One list alone may be as long as its parameter is.
  if (left.length > 1 && right.length > 1) refuseTooLargeARule(left.length * right.length, place);
  return left.flatMap((a) => right.map((b) => join(a, b)));
}

function isSetInEveryJob({ matrix, include, imported }: JobSources, key: string): boolean {
  const sets = ({ parameters }: Block): boolean =>
    parameters.some(({ choices }) => choices.every(({ variables }) => variables.some((each) => each.key === key)));
  return include.every(sets) && (sets(matrix) || (imported !== undefined && isSetInEveryJob(imported, key)));
}

export class ValueTests {
  /** By key, each value once. */
  readonly #values: Map<string, Variable[]>;

  constructor(
    private readonly sources: JobSources,
    private readonly reader: BlockReader,
  ) {
    const distinct = new Map(allVariables(sources).map((variable) => [identifyVariable(variable), variable]));
    this.#values = groupBy(distinct.values(), ({ key }) => key);
  }

  /** An object is also how a group is written, so a word that names one of the config's variables is no test. */
  isTest(node: Node): boolean {
    return listEntries(node).some(({ key }) => TESTS.includes(key) && !this.#values.has(key.toLowerCase()));
  }

  /** Whether GitHub's syntax made variables of the fields of an object with this name. */
  isObject(name: string): boolean {
    const prefix = `${name.toLowerCase()}.`;
    return [...this.#values].some(([key, values]) => key.startsWith(prefix) && values[0]!.fields);
  }

  /** Every assignment that passes the test which is the entry's value. */
  listPassing(entry: Entry): Assignment[] {
    const location = this.reader.document.locate(entry);
    const key = this.#requireVariable(entry.key, entry.value);
    const test = this.#compile(entry.value, key);
    let assignments: Assignment[] = [new Map()];
    for (const each of new Set([key, ...this.#listOtherKeys(entry.value)])) {
      const values = [...this.#listValues(each), ...(isSetInEveryJob(this.sources, each) ? [] : [undefined])];
      assignments = combine(assignments, values, location, (rest, value) => new Map(rest).set(each, value));
    }
    const passing = assignments.filter(test);
    if (passing.length === 0)
      throw new InputError(`This test can never match: no value of ${quote(entry.key)} passes it.`, location);
    return passing;
  }

  #listValues(key: string): Variable[] {
    return this.#values.get(key) ?? [];
  }

  #requireVariable(name: string, place: Node): string {
    if (this.#values.has(name.toLowerCase())) return name.toLowerCase();
    const names = Array.from(this.#values.values(), (values) => values[0]!.name);
    throw this.#error(`No job that this applies to has a variable ${quote(name)}.${hint(name, names)}`, place);
  }

  #listOtherKeys(node: Node): string[] {
    if (node.kind === "list") return node.items.flatMap((item) => this.#listOtherKeys(item));
    return listEntries(node).flatMap(({ key, value }) =>
      key === "sameAs" ? this.#requireVariable(textOf(value), value) : this.#listOtherKeys(value),
    );
  }

  /** A value means "equals", a list "any of", and an object "all of". */
  #compile(node: Node, key: string): (job: Assignment) => boolean {
    if (node.kind === "scalar") return this.#compileEquality(node, key);
    if (node.kind === "list") {
      const tests = node.items.map((item) => this.#compile(item, key));
      return (job) => tests.some((test) => test(job));
    }
    const tests = listEntries(node).map((entry) => this.#compileTest(entry, key));
    return (job) => tests.every((test) => test(job));
  }

  #compileEquality(node: Node, key: string): (job: Assignment) => boolean {
    const text = valueText(readValue(node));
    const values = this.#listValues(key);
    const equal = values.find((value) => fold(value.text) === fold(text));
    if (!equal) {
      const advice = hint(
        text,
        values.map((value) => value.text),
      );
      this.reader.warnings.add(
        `${quote(values[0]!.name)} is never ${quote(text)}.${advice}`,
        this.reader.document.locate(node),
      );
    }
    return (job) => equal !== undefined && job.get(key) === equal;
  }

  #compileTest(entry: Entry, key: string): (job: Assignment) => boolean {
    const { key: name, value: operand } = entry;
    if (name === "not") {
      const test = this.#compile(operand, key);
      return (job) => !test(job);
    }
    if (name === "sameAs") {
      const other = this.#requireVariable(textOf(operand), operand);
      return (job) => {
        const own = job.get(key);
        const theirs = job.get(other);
        return own !== undefined && theirs !== undefined && fold(own.text) === fold(theirs.text);
      };
    }
    if (Object.hasOwn(COMPARISONS, name))
      return this.#compileComparison(name as keyof typeof COMPARISONS, operand, key);
    throw this.#error(`${quote(name)} is no test. The tests are ${listOf(TESTS)}.`, entry);
  }

  #compileComparison(name: keyof typeof COMPARISONS, operand: Node, key: string): (job: Assignment) => boolean {
    const sameAs = listEntries(operand).length === 1 ? findEntry(operand, "sameAs")?.value : undefined;
    const other = sameAs && this.#requireVariable(textOf(sameAs), sameAs);
    const bound: Operand = { value: readValue(operand), text: textOf(operand) };
    if (!other && !asVersion(bound.text) && !asDecimal(bound.text))
      throw this.#error(`${quote(name)} takes a number, a dotted version or { sameAs: Name }.`, operand);

    const operands = [...this.#listValues(key), ...(other ? this.#listValues(other) : [bound])];
    const ordering = chooseOrdering(operands.map(({ value }) => value));
    const unordered = operands.filter(({ text }) => !ordering(text)).map(({ text }) => quote(text));
    if (unordered.length > 0)
      this.reader.warnings.add(
        `Only numbers and versions are compared, so ${listOf(unordered, "and", 10)} will never pass this test.`,
        this.reader.document.locate(operand),
      );
    return (job) => {
      const left = ordering(job.get(key)?.text ?? "");
      const right = ordering((other ? job.get(other) : bound)?.text ?? "");
      return left !== undefined && right !== undefined && COMPARISONS[name](compareParts(left, right));
    };
  }

  #error(message: string, place: { offset: number }): InputError {
    return new InputError(message, this.reader.document.locate(place));
  }
}
