import { InputError } from "../../base/diagnostics/index.ts";
import { writeAtomically } from "../../base/files/index.ts";
import { isThenable, loopFor, resultLine } from "./loop.ts";
import { parseProgramArguments, type StandardOptions, usage } from "./options.ts";
import type { OptionValues, PerfTest } from "./test.ts";

/** Runs the test that the arguments name, with the Azure SDK's flags and output. Sets the exit code: 1 when a test throws, 2 for bad usage. */
export async function runPerfProgram(
  tests: readonly PerfTest[],
  args: readonly string[] = process.argv.slice(2),
): Promise<void> {
  try {
    if (args.includes("--help")) {
      console.log(usage(tests));
      return;
    }
    const { test, standard, own } = parseProgramArguments(tests, args);
    await runTest(test, standard, own);
  } catch (error) {
    fail(error);
  }
}

/** Prints only the message for bad usage, but the whole stack for a test's own failure. */
function fail(error: unknown): void {
  console.error(error instanceof InputError ? error.message : error);
  process.exitCode = error instanceof InputError ? 2 : 1;
}

async function runTest(test: PerfTest, standard: StandardOptions, options: OptionValues): Promise<void> {
  const states: unknown[] = [];
  await test.globalSetup?.(options);
  try {
    while (states.length < standard.parallel) states.push(await test.setup?.(options));
    const tasks = states.map((state) =>
      standard.sync ? () => runSynchronously(test, state, options) : () => test.run(state, options),
    );
    await measure(test.name, tasks, standard);
  } finally {
    if (!standard["no-cleanup"]) await cleanUp(test, states, options);
  }
}

async function measure(name: string, tasks: readonly (() => unknown)[], standard: StandardOptions): Promise<void> {
  const onProgress = standard["no-progress"] ? undefined : console.log;
  if (standard.warmup > 0) {
    console.log("=== Warmup ===");
    await loopFor(standard.warmup, tasks, onProgress);
  }
  for (let iteration = 1; iteration <= standard.iterations; iteration++) {
    console.log(`=== Test ${iteration} ===`);
    const measurement = await loopFor(standard.duration, tasks, onProgress);
    console.log(resultLine(measurement));
    if (standard["test-results"]) {
      const result = { test_name: name, operations_per_second: measurement.perSecond };
      writeAtomically(standard["test-results"], `${JSON.stringify(result)}\n`);
    }
  }
}

/** A cleanup that fails is reported, but neither stops the others nor hides the test's own error. */
async function cleanUp(test: PerfTest, states: readonly unknown[], options: OptionValues): Promise<void> {
  const cleanups = [
    ...states.map((state) => () => test.cleanup?.(state, options)),
    () => test.globalCleanup?.(options),
  ];
  for (const cleanup of cleanups) {
    try {
      await cleanup();
    } catch (error) {
      fail(error);
    }
  }
}

function runSynchronously(test: PerfTest, state: unknown, options: OptionValues): void {
  const result = test.runSync ? test.runSync(state, options) : test.run(state, options);
  if (isThenable(result))
    throw new InputError(`The test ${test.name} has no synchronous form. Give it runSync, or leave --sync out.`);
}
