import { type Diagnostic, didYouMean, InputError } from "../diagnostics/index.ts";
import { listOf, quote } from "../text/index.ts";

interface Declaration {
  /** As commander writes it: `-c, --config <file>`, `--skip-env`, or `<file>` for an argument. Absent for a task-only input. */
  readonly flag?: string;
  /** The label in the task editor. Absent for a terminal-only flag. */
  readonly label?: string;
  readonly help: string;
  /** The parameter of the PowerShell script that this replaces. A `!` in front means that its sense is the opposite. */
  readonly scriptParameter?: string;
  /** Its text has `$(...)` in a language of its own, which is then no unexpanded macro. */
  readonly allowsMacros?: boolean;
  /** A default that only the task has. */
  readonly taskDefault?: string;
  /** The heading that it is shown under. Required and common inputs have none. */
  readonly group?: string;
  /** It has an effect only while an earlier input has, or has not, a value; "" stands for unset. */
  readonly when?: { readonly input: string; readonly is: string } | { readonly input: string; readonly isNot: string };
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
  // Another number is another meaning, and no slip of the finger.
  const alike = choices.filter((candidate) => candidate.replace(/\D/g, "") === text.replace(/\D/g, ""));
  throw new Error(`must be ${listOf(choices, "or")}, but is ${quote(text)}.${didYouMean(text, alike)}`);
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

  number: (
    declaration: Declaration & { least: number; most?: number; isFraction?: boolean; default?: string },
  ): Input<number | undefined> => ({
    ...declaration,
    kind: "number",
    parse(given) {
      const { least, most = 2 ** 31 - 1, isFraction } = declaration;
      const text = given.at(-1);
      if (text === undefined) return undefined;
      if ((isFraction ? /^\d*\.?\d+$/ : /^\d+$/).test(text) && Number(text) >= least && Number(text) <= most)
        return Number(text);
      throw new Error(
        `must be a ${isFraction ? "" : "whole "}number from ${least}${declaration.most ? ` to ${most}` : " up"}, but is ${quote(text)}.`,
      );
    },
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

export interface InputSource {
  /** What the user gave for an input; nothing when it is unset. */
  given(name: string, input: Input): readonly string[];
  /** How a message names the input to this user. */
  nameOf(name: string, input: Input): string;
  /** What this source fills in when the user gives nothing. */
  defaultOf?(input: Input): string | undefined;
}

/** Parses every input before any work starts. Empty values count as unset, since YAML templates produce them. */
export function readInputs<I extends Inputs>(inputs: I, source: InputSource): Values<I> {
  const values = Object.entries(inputs).map(([name, declared]) => {
    const given = source.given(name, declared).filter((value) => value !== "");
    if (given.length === 0 && declared.default !== undefined) given.push(declared.default);
    try {
      if (given.length === 0 && declared.required) throw new Error(`is required. ${declared.help}`);
      return [name, declared.parse(given)];
    } catch (error) {
      throw new InputError(`${source.nameOf(name, declared)} ${(error as Error).message}`);
    }
  });
  return Object.fromEntries(values) as Values<I>;
}

/** A warning for each input that was given a value, other than its default, which can have no effect. */
export function idleInputs(inputs: Inputs, source: InputSource): Diagnostic[] {
  const valueOf = (name: string): string => source.given(name, inputs[name]!).filter(Boolean).join("\n").toLowerCase();
  return Object.entries(inputs).flatMap(([name, declared]) => {
    const { hidden, when } = declared;
    if (hidden !== "no-effect" && !when) return [];
    const defaults = ["", declared.default, source.defaultOf?.(declared)];
    if (defaults.some((value) => value?.toLowerCase() === valueOf(name))) return [];
    const subject = `${source.nameOf(name, declared)} has no effect`;
    if (hidden === "no-effect") return { message: `${subject} here. Remove it.` };

    const actual = valueOf(when!.input);
    if ("is" in when! ? actual === when.is : actual !== when!.isNot) return [];
    const other = source.nameOf(when!.input, inputs[when!.input]!).replace(/^The/, "the");
    const isAboutBeingSet = ("is" in when! ? when.is : when!.isNot) === "";
    const cause = !actual ? `without ${other}` : isAboutBeingSet ? `with ${other}` : `while ${other} is ${actual}`;
    return { message: `${subject} ${cause}.` };
  });
}
