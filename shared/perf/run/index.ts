export { perfCommand } from "./command.ts";
export type { PerfResults, TestResult } from "./results.ts";
export { type PerfOptions, runPerfTests } from "./run.ts";
