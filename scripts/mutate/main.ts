// Plants one-line bugs and tells which of them the tests do not notice.
import { parseArgs } from "node:util";
import { ROOT } from "../project.ts";
import { describeMutant, listMutants, type Mutant, plant, sample } from "./mutants.ts";
import { Sandbox, type Test } from "./sandbox.ts";

const USAGE = `Usage: npm run mutate -- [OPTIONS] [PATH...]

Plants bugs in the files of shared/ that start with a PATH (default: all). A bug in shared/X is tried against the tests
of test/X that run its line, and against the test of the generated files.

  --sample N     how many bugs (default 100)
  --seed N       which sample (default 1)
  --kind NAME    only this Stryker mutator, such as EqualityOperator for boundaries
  --tests PATH   the test files that start with this path, in place of test/X; may be repeated
  --slow         also use the tests marked @slow
  --uncovered    switch no bug on; list every line that no test runs`;

const { values: options, positionals: paths } = parseArgs({
  allowPositionals: true,
  options: {
    sample: { type: "string", default: "100" },
    seed: { type: "string", default: "1" },
    kind: { type: "string" },
    tests: { type: "string", multiple: true },
    slow: { type: "boolean", default: false },
    uncovered: { type: "boolean", default: false },
    help: { type: "boolean", default: false },
  },
});

/** It holds the inputs' labels and help, wherever they are declared, to task.json and the reference. */
const DECLARATIONS_TEST = "test/project/packaging.test.js";

const startsWithAny = (file: string, starts: readonly string[]): boolean =>
  starts.some((start) => file.startsWith(start));
const testPathsFor = ({ fileName }: Mutant): string[] =>
  options.tests ?? [`test/${fileName.split("/")[1]}/`, DECLARATIONS_TEST];

async function chooseMutants(sandbox: Sandbox): Promise<Mutant[]> {
  const sources = sandbox.files
    .filter((file) => /^shared\/.*(?<!\.d)\.ts$/.test(file))
    .filter((file) => paths.length === 0 || startsWithAny(file, paths));
  const all = await listMutants(sandbox.root, sources);
  const mutants = all.filter(({ mutatorName }) => options.kind === undefined || mutatorName === options.kind);
  if (mutants.length === 0) throw new Error("There is no such code to plant a bug in.");
  return options.uncovered ? mutants : sample(mutants, Number(options.sample), Number(options.seed));
}

/** Tries the quick tests first, since most bugs fail one of them. */
async function isCaught(sandbox: Sandbox, mutant: Mutant, tests: readonly Test[]): Promise<boolean> {
  const quick = tests.filter((test) => test.milliseconds < 200);
  const others = tests.filter((test) => test.milliseconds >= 200);
  return (await sandbox.notices(mutant.id, quick)) || (await sandbox.notices(mutant.id, others));
}

async function main(): Promise<void> {
  const sandbox = new Sandbox();
  const mutants = await plant(sandbox.root, await chooseMutants(sandbox));
  sandbox.package();

  const testPaths = [...new Set(mutants.flatMap(testPathsFor))];
  const testFiles = sandbox.files.filter((file) => file.endsWith(".test.js") && startsWithAny(file, testPaths));
  const tests = await sandbox.survey(testFiles, options.slow);
  const testsFor = (mutant: Mutant): Test[] =>
    tests.filter((test) => startsWithAny(test.file, testPathsFor(mutant)) && test.reaches(mutant.id));

  if (options.uncovered) {
    const unreached = mutants.filter((mutant) => testsFor(mutant).length === 0);
    for (const mutant of sample(unreached, Infinity, 1).sort((a, b) => Number(a.id) - Number(b.id)))
      console.log(describeMutant(ROOT, mutant));
    console.log(`No test reaches ${unreached.length} of ${mutants.length} possible bugs.`);
    return;
  }

  let caught = 0;
  for (const mutant of mutants) {
    const own = testsFor(mutant);
    if (await isCaught(sandbox, mutant, own)) caught++;
    else console.log(`${own.length > 0 ? "survived " : "not run  "} ${describeMutant(ROOT, mutant)}`);
  }
  console.log(`Caught ${caught} of ${mutants.length} planted bugs (seed ${options.seed}).`);
}

if (options.help) console.log(USAGE);
else await main();
