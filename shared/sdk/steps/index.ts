export type { StepOptions } from "./run/options.ts";
export { runSteps, type StepsResult } from "./run-steps.ts";
export { readState, WorkFolder } from "./run/run-state.ts";
export { withLock } from "./run/folder-lock.ts";
