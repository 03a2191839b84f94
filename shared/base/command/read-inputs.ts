// Reads the values that a user gave for a command's inputs.
import { type Diagnostic, InputError } from "../diagnostics/index.ts";
import type { Condition, Input, Inputs, Values } from "./inputs.ts";

/** Where the values come from: a task's inputs, or a command line. */
export interface InputSource {
  /** What the user gave for an input; nothing when it is unset. */
  given(name: string, input: Input): readonly string[];
  /** How a message names the input to this user. */
  displayName(name: string, input: Input): string;
  /** What this source fills in when the user gives nothing. */
  defaultValue?(input: Input): string | undefined;
}

/** Parses every input before the command starts. Empty values count as unset, since YAML templates produce them. */
export function readInputs<I extends Inputs>(inputs: I, source: InputSource): Values<I> {
  const values = Object.entries(inputs).map(([name, declared]) => {
    const given = source.given(name, declared).filter((value) => value !== "");
    if (given.length === 0 && declared.default !== undefined) given.push(declared.default);
    try {
      if (given.length === 0 && declared.required) throw new Error(`is required. ${declared.help}`);
      return [name, declared.parse(given)];
    } catch (error) {
      throw new InputError(`${source.displayName(name, declared)} ${(error as Error).message}`);
    }
  });
  return Object.fromEntries(values) as Values<I>;
}

/** A warning for each input that was given a value, other than its default, which can have no effect. */
export function idleInputs(inputs: Inputs, source: InputSource): Diagnostic[] {
  return Object.entries(inputs).flatMap(([name, declared]) => {
    const reason = explainNoEffect(declared, inputs, source);
    if (reason === undefined || hasDefaultValue(name, declared, source)) return [];
    return { message: `${source.displayName(name, declared)} has no effect ${reason}` };
  });
}

/** An input's value as one lower-case text, for comparing. It is empty when the input is unset. */
function comparableValue(name: string, declared: Input, source: InputSource): string {
  return source.given(name, declared).filter(Boolean).join("\n").toLowerCase();
}

function hasDefaultValue(name: string, declared: Input, source: InputSource): boolean {
  const value = comparableValue(name, declared, source);
  return ["", declared.default, source.defaultValue?.(declared)].some((fallback) => fallback?.toLowerCase() === value);
}

/** Returns the words that follow "has no effect", or undefined when the input has one. */
function explainNoEffect({ hidden, when }: Input, inputs: Inputs, source: InputSource): string | undefined {
  if (hidden === "no-effect") return "here. Remove it.";
  return when && explainUnmetCondition(when, inputs[when.input]!, source);
}

function explainUnmetCondition(when: Condition, other: Input, source: InputSource): string | undefined {
  const actual = comparableValue(when.input, other, source);
  const isMet = "is" in when ? actual === when.is : actual !== when.isNot;
  if (isMet) return undefined;
  const otherName = source.displayName(when.input, other).replace(/^The/, "the");
  if (actual === "") return `without ${otherName}.`;
  const mustBeUnset = "is" in when && when.is === "";
  return mustBeUnset ? `with ${otherName}.` : `while ${otherName} is ${actual}.`;
}
