export { runPerfProgram } from "./program.ts";
export { definePerfTest, type PerfTest } from "./test.ts";
