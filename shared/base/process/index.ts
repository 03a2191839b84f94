export { needsShell, splitCommandLine } from "./command-line.ts";
export { findProgram, variableOf } from "./find-program.ts";
export { describeExit, runProcess, type Stream } from "./run.ts";
