// Which inputs a command shows, and in what order. The help, task.json and the reference all follow this.
import type { Input, Inputs } from "./inputs.ts";

export interface Section {
  /** Undefined for the required and common inputs. */
  readonly group: string | undefined;
  readonly inputs: readonly (readonly [name: string, input: Input])[];
}

/** The same inputs, under a heading. */
export function inGroup<I extends Inputs>(group: string, inputs: I): I {
  return Object.fromEntries(Object.entries(inputs).map(([name, declared]) => [name, { group, ...declared }])) as I;
}

/** Marks an input that is accepted only for compatibility. It is not shown and has no effect. */
export function unused<T>(declared: Input<T>): Input<T> {
  return { ...declared, hidden: "no-effect" };
}

/** The inputs that are shown: the required ones, the other common ones, then each group. */
export function sectionsOf(inputs: Inputs): Section[] {
  const shown = Object.entries(inputs)
    .filter(([, { hidden }]) => !hidden)
    .sort(([, a], [, b]) => Number(b.required ?? false) - Number(a.required ?? false));
  const groups = new Set([undefined, ...shown.map(([, { group }]) => group)]);
  return Array.from(groups, (group) => ({
    group,
    inputs: shown.filter(([, declared]) => declared.group === group),
  }));
}
