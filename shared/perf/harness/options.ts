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
  const test = tests.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (!test)
    throw new InputError(
      `There is no test ${quote(name)}.${didYouMean(
        name,
        tests.map((candidate) => candidate.name),
      )} Add --help to see them.`,
    );
  const declared = Object.entries<{ default: OptionValue }>({ ...test.options, ...STANDARD });
  const types = Object.fromEntries(
    declared.map(
      ([key, option]) => [key, { type: typeof option.default === "boolean" ? "boolean" : "string" }] as const,
    ),
  );
  let given: Record<string, string | boolean | undefined>;
  try {
    given = parseArgs({ args, options: types }).values;
  } catch (error) {
    throw new InputError(reasonOf(error));
  }
  const values = Object.fromEntries(
    declared.map(([key, option]) => {
      const value =
        typeof option.default === "number" ? Number(given[key] ?? option.default) : (given[key] ?? option.default);
      if (Number.isNaN(value)) throw new InputError(`--${key} must be a number, but is ${quote(String(given[key]))}.`);
      return [key, value];
    }),
  );

  const standard = values as StandardOptions;
  const { iterations, parallel, duration, warmup, sync } = standard;
  if (
    ![iterations, parallel].every((amount) => Number.isInteger(amount) && amount > 0) ||
    !(duration > 0) ||
    warmup < 0
  ) {
    throw new InputError(
      "--iterations and --parallel must be whole numbers from 1, --duration above 0 and --warmup at least 0.",
    );
  }
  if (sync && parallel > 1)
    throw new InputError(
      "--sync cannot be combined with --parallel: JavaScript runs one synchronous operation at a time.",
    );
  return { test, standard, own: Object.fromEntries(Object.keys(test.options ?? {}).map((key) => [key, values[key]!])) };
}
