export type { StepOptions } from "./options.ts";
export { runSteps, type StepsResult } from "./run-steps.ts";
export { readState, WorkFolder } from "./state.ts";
export { withLock } from "./lock.ts";
