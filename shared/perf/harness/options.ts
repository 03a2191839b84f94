import { parseArgs } from "node:util";
import { didYouMean, InputError, reasonOf } from "../../base/diagnostics/index.ts";
import { quote, textTable } from "../../base/text/index.ts";
import type { OptionValue, OptionValues, PerfTest } from "./test.ts";

const STANDARD = {
  iterations: { default: 1, description: "How often to measure." },
  parallel: { default: 1, description: "How many tasks run operations at once." },
  duration: { default: 10, description: "Seconds for each measurement." },
  warmup: { default: 5, description: "Seconds of operations before the first." },
  "no-progress": { default: false, description: "Print no line each second." },
  "no-cleanup": { default: false, description: "Skip the cleanup." },
  sync: { default: false, description: "Run the synchronous form of the operation." },
  "test-results": { default: "", description: "A file to write the last result to, as JSON." },
};

type Declarations = Record<string, { readonly default: OptionValue }>;

export type StandardOptions = { readonly [Name in keyof typeof STANDARD]: (typeof STANDARD)[Name]["default"] };

export function usage(tests: readonly PerfTest[]): string {
  const rows = (options: PerfTest["options"] = {}): string[][] =>
    Object.entries(options).map(([name, option]) => [`  --${name}`, String(option.default), option.description ?? ""]);
  return textTable(
    ["Usage: TEST [options]", "Default", ""],
    [
      ...tests.flatMap((test) => [[test.name, "", test.description ?? ""], ...rows(test.options)]),
      ["Every test"],
      ...rows(STANDARD),
    ],
  );
}

export function parseProgramArguments(
  tests: readonly PerfTest[],
  [name = "", ...args]: readonly string[],
): { test: PerfTest; standard: StandardOptions; own: OptionValues } {
  const test = findTest(tests, name);
  const values = parseOptions({ ...test.options, ...STANDARD }, args);
  const standard = values as StandardOptions;
  checkStandardOptions(standard);
  const own = Object.fromEntries(Object.keys(test.options ?? {}).map((key) => [key, values[key]!]));
  return { test, standard, own };
}

function findTest(tests: readonly PerfTest[], name: string): PerfTest {
  const test = tests.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (test) return test;
  const names = tests.map((candidate) => candidate.name);
  throw new InputError(`There is no test ${quote(name)}.${didYouMean(name, names)} Add --help to see them.`);
}

/** Gives every declared option a value, of its default's type. */
function parseOptions(declared: Declarations, args: string[]): OptionValues {
  const given = parseFlags(declared, args);
  const values: OptionValues = {};
  for (const [key, option] of Object.entries(declared)) {
    const value = given[key] ?? option.default;
    values[key] = typeof option.default === "number" ? Number(value) : value;
    if (Number.isNaN(values[key]))
      throw new InputError(`--${key} must be a number, but is ${quote(String(given[key]))}.`);
  }
  return values;
}

function parseFlags(declared: Declarations, args: string[]): Record<string, string | boolean | undefined> {
  const options: Record<string, { type: "boolean" | "string" }> = {};
  for (const [key, option] of Object.entries(declared))
    options[key] = { type: typeof option.default === "boolean" ? "boolean" : "string" };
  try {
    return parseArgs({ args, options }).values;
  } catch (error) {
    throw new InputError(reasonOf(error));
  }
}

function checkStandardOptions({ iterations, parallel, duration, warmup, sync }: StandardOptions): void {
  const isCount = (amount: number): boolean => Number.isInteger(amount) && amount > 0;
  if (!isCount(iterations) || !isCount(parallel) || duration <= 0 || warmup < 0)
    throw new InputError(
      "--iterations and --parallel must be whole numbers from 1, --duration above 0 and --warmup at least 0.",
    );
  if (sync && parallel > 1)
    throw new InputError(
      "--sync cannot be combined with --parallel: JavaScript runs one synchronous operation at a time.",
    );
}
