import type { State, StepRecord } from "./run-state.ts";

type Issues = Pick<StepRecord, "errors" | "warnings">;

/** The errors and warnings of each step that has any, under keys such as "generate" and "build @azure/core". */
export function listIssues(state: State): Record<string, Issues> {
  const issues: Record<string, Issues> = {};
  const add = (key: string, { errors, warnings }: StepRecord): void => {
    if (errors.length + warnings.length > 0) issues[key] = { errors, warnings };
  };
  for (const [step, record] of Object.entries(state.steps)) add(step, record);
  for (const { name, steps } of state.packages) {
    for (const [step, record] of Object.entries(steps)) add(`${step} ${name}`, record);
  }
  return issues;
}
