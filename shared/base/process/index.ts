export { needsShell, splitCommandLine } from "./command-line.ts";
export { findProgram, variableOf } from "./find-program.ts";
export type { Stream } from "./output-reader.ts";
export { describeExit, runProcess } from "./run.ts";
