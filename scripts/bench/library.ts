import { runPerfTests } from "../../shared/index.ts";
import { ROOT } from "../project.ts";
import type { Figure } from "./measure.ts";

export async function benchLibrary(): Promise<Figure[]> {
  const command = "node --import=tsx scripts/bench/library.perf.ts";
  const { tests } = await runPerfTests({
    command,
    testsFile: "scripts/bench/perf-tests.yml",
    warmup: 1,
    duration: 1,
    cwd: ROOT,
  });
  return tests.map((test) => {
    if (test.error) throw new Error(`${test.name}: ${test.error}`);
    if (typeof test.median !== "number") throw new Error(`${test.name} has no result.`);
    return { name: `${test.name} ${test.arguments}`, value: test.median, unit: " ops/s" };
  });
}
