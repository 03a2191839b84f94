import { choicesIn } from "../model/choices.ts";
import type { Choice, Combination, Variable } from "../model/types.ts";

export interface Rewrite {
  readonly text: string;
  /** The rule that gave the new value, as an explanation names it. */
  readonly by: string;
}

/** Gives variables new values. `rewrite` gets each distinct variable once, and answers undefined to leave one alone. */
export function rewriteValues(
  combinations: readonly Combination[],
  rewrite: (variables: readonly Variable[]) => readonly (Rewrite | undefined)[],
): readonly Combination[] {
  const choices = choicesIn(combinations);
  const rewrites = rewrite(choices.flatMap(({ variables }) => variables));
  if (!rewrites.some(Boolean)) return combinations;

  const rewritten = new Map<Choice, Choice>();
  let offset = 0;
  for (const choice of choices) {
    const variables = choice.variables.map((variable, i) => applyRewrite(variable, rewrites[offset + i]));
    rewritten.set(choice, { ...choice, variables });
    offset += variables.length;
  }
  return combinations.map((combination) => combination.map((choice) => rewritten.get(choice) ?? choice));
}

function applyRewrite(variable: Variable, rewrite: Rewrite | undefined): Variable {
  if (!rewrite) return variable;
  const { text, by } = rewrite;
  return { ...variable, value: text, text, changedBy: [...(variable.changedBy ?? []), by] };
}
