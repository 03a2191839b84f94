import type { Choice, Combination, Variable } from "./types.ts";
import { fold } from "./values.ts";

/** What a choice is called in a job's name, before `displayNames` apply. */
export function choiceLabel(choice: Choice): string {
  return choice.memberName ?? choice.variables[0]!.text;
}

export function findVariable(combination: Combination, key: string): Variable | undefined {
  for (const { variables } of combination) for (const variable of variables) if (variable.key === key) return variable;
  return undefined;
}

/** Every distinct choice that the combinations use. */
export function choicesIn(combinations: readonly Combination[]): Choice[] {
  const choices = new Set<Choice>();
  for (const combination of combinations) for (const choice of combination) choices.add(choice);
  return [...choices];
}

/** Equal for two variables that a rule cannot tell apart. */
export function identifyVariable({ key, text }: Variable): string {
  return `${key}\0${fold(text)}`;
}

/** The terms that a job has by having this choice. A term is what rules match by: a variable's identity or a choice's id. */
export function termsHeld({ id, variables }: Choice): string[] {
  return [...variables.map(identifyVariable), ...(id ? [id] : [])];
}

/** No variable's identity starts so, since a value's text follows its key. */
const LACKS = "\0\0";

/** The terms that a job must have to match this choice of a rule. Lacking a variable is a term too. */
export function termsWanted({ id, variables, lacks = [] }: Choice): string[] {
  return id ? [id] : [...variables.map(identifyVariable), ...lacks.map((key) => LACKS + key)];
}

/** The key of the variable that a term asks a job to lack, if it is such a term. */
export function keyLacked(term: string): string | undefined {
  return term.startsWith(LACKS) ? term.slice(LACKS.length) : undefined;
}

/** A choice as a message names it. */
export function describeChoice(choice: Choice): string {
  return choice.test ?? choice.memberName ?? `${choice.variables[0]!.name}=${choiceLabel(choice)}`;
}
