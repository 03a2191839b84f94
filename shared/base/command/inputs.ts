// How a command declares its inputs, and how each kind of input is parsed.
import { didYouMean } from "../diagnostics/index.ts";
import { listOf, quote } from "../text/index.ts";

/** A test of an earlier input's value, in which "" stands for unset. */
export type Condition =
  { readonly input: string; readonly is: string } | { readonly input: string; readonly isNot: string };

interface Declaration {
  /** As commander writes it: `-c, --config <file>`, `--skip-env`, or `<file>` for an argument. Absent for a task-only input. */
  readonly flag?: string;
  /** The label in the task editor. Absent for a terminal-only flag. */
  readonly label?: string;
  readonly help: string;
  /** The parameter of the PowerShell script that this replaces. A `!` in front means that its sense is the opposite. */
  readonly scriptParameter?: string;
  /** `$(...)` is valid in its value, and so is not reported as a macro that the agent failed to expand. */
  readonly allowsMacros?: boolean;
  /** A default that only the task has. */
  readonly taskDefault?: string;
  /** The heading that it is shown under. Required and common inputs have none. */
  readonly group?: string;
  /** The input has an effect only while this holds. */
  readonly when?: Condition;
  /** Accepted, but not shown. One that has no effect draws a warning when it is given a value. */
  readonly hidden?: "no-effect" | "passed-on";
}

export interface Input<T = unknown> extends Declaration {
  readonly kind: "text" | "list" | "boolean" | "choice" | "number";
  readonly required?: boolean;
  readonly default?: string;
  readonly choices?: readonly string[];
  /** The kind of service connection that it names. */
  readonly connection?: string;
  /** Takes the non-empty values given. Throws an Error whose message can follow the input's name. */
  parse(given: readonly string[]): T;
}

export type Inputs = Readonly<Record<string, Input>>;
export type Values<I extends Inputs> = { readonly [Name in keyof I]: ReturnType<I[Name]["parse"]> };

function parseChoice<C extends string>(text: string, choices: readonly C[]): C {
  const choice = choices.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
  if (choice !== undefined) return choice;
  // Do not suggest a choice that differs in a digit: that is rarely a typo.
  const sameDigits = choices.filter((candidate) => candidate.replace(/\D/g, "") === text.replace(/\D/g, ""));
  throw new Error(`must be ${listOf(choices, "or")}, but is ${quote(text)}.${didYouMean(text, sameDigits)}`);
}

interface NumberRange {
  readonly least: number;
  readonly most?: number;
  readonly isFraction?: boolean;
}

const LARGEST_NUMBER = 2 ** 31 - 1;

function parseNumber(text: string, { least, most, isFraction }: NumberRange): number {
  const syntax = isFraction ? /^\d*\.?\d+$/ : /^\d+$/;
  const number = Number(text);
  if (syntax.test(text) && number >= least && number <= (most ?? LARGEST_NUMBER)) return number;
  const kind = isFraction ? "number" : "whole number";
  const range = most ? `from ${least} to ${most}` : `from ${least} up`;
  throw new Error(`must be a ${kind} ${range}, but is ${quote(text)}.`);
}

/** One constructor for each kind of input. The type of the parsed value follows from it. */
export const input = {
  text: (declaration: Declaration): Input<string | undefined> => ({
    ...declaration,
    kind: "text",
    parse: (given) => given.at(-1),
  }),

  /** Text that is never absent: it has a default, or else is required. */
  givenText: (declaration: Declaration & { default?: string }): Input<string> => ({
    ...declaration,
    kind: "text",
    required: declaration.default === undefined,
    parse: (given) => given.at(-1)!,
  }),

  number: (declaration: Declaration & NumberRange & { default?: string }): Input<number | undefined> => ({
    ...declaration,
    kind: "number",
    parse: (given) => (given.length > 0 ? parseNumber(given.at(-1)!, declaration) : undefined),
  }),

  list: (declaration: Declaration): Input<readonly string[]> => ({
    ...declaration,
    kind: "list",
    parse: (given) => given,
  }),

  boolean: (declaration: Declaration & { default?: boolean }): Input<boolean> => ({
    ...declaration,
    kind: "boolean",
    default: String(declaration.default ?? false),
    parse: (given) => parseChoice(given.at(-1)!, ["true", "false"]) === "true",
  }),

  choice: <const C extends string>(
    declaration: Declaration & { choices: readonly C[]; default: NoInfer<C> },
  ): Input<C> => ({
    ...declaration,
    kind: "choice",
    parse: (given) => parseChoice(given.at(-1)!, declaration.choices),
  }),

  optionalChoice: <const C extends string>(
    declaration: Declaration & { choices: readonly C[] },
  ): Input<C | undefined> => ({
    ...declaration,
    kind: "choice",
    parse: (given) => (given.length > 0 ? parseChoice(given.at(-1)!, declaration.choices) : undefined),
  }),
};

/** The same flag, without its task input. */
export function terminalOnly<T>(declared: Input<T>): Input<T> {
  return { ...declared, label: undefined, taskDefault: undefined };
}
