export type OptionValue = string | number | boolean;
export type OptionValues = Record<string, OptionValue>;

/** Widens literal types, so that an option with a default of 100 has the type `number`. */
type Widened<Options> = {
  readonly [Name in keyof Options]: Options[Name] extends infer V
    ? V extends string
      ? string
      : V extends number
        ? number
        : boolean
    : never;
};

/** A performance test. `Options` are the values of its own options, and `State` is what `setup` gives one parallel task. */
export interface PerfTest<Options extends OptionValues = OptionValues, State = unknown> {
  /** What to pass on the command line to choose it. */
  readonly name: string;
  readonly description?: string;
  /** Each becomes `--<name>`, of its default's type. */
  readonly options?: {
    readonly [Name in keyof Options]: { readonly default: Options[Name]; readonly description?: string };
  };
  /** Once, before any `setup`. */
  globalSetup?(options: Widened<Options>): unknown;
  /** Once for each parallel task. */
  setup?(options: Widened<Options>): State | Promise<State>;
  /** One operation. */
  run(state: State, options: Widened<Options>): unknown;
  /** One operation under `--sync`. Without it, `run` must not return a promise then. */
  runSync?(state: State, options: Widened<Options>): unknown;
  /** Once for each task that was set up, also after a failure. */
  cleanup?(state: State, options: Widened<Options>): unknown;
  globalCleanup?(options: Widened<Options>): unknown;
}

/** Returns the test unchanged. It exists so that TypeScript infers `Options` and `State`. */
export function definePerfTest<Options extends OptionValues, State = undefined>(
  test: PerfTest<Options, State>,
): PerfTest<Options, State> {
  return test;
}
