import { type Block, type Choice, type Combination, findVariable, fold, type Variable } from "./model.ts";

/** An exclude block, matched without multiplying it out: each of its parameters needs one choice that the job has. */
export class Exclusion {
  /** For each parameter, its choices as lists of lower-case name and value. */
  readonly #parameters: (readonly (readonly [key: string, text: string])[])[][];

  constructor(readonly block: Block) {
    const terms = ({ variables }: Choice): [string, string][] => variables.map(({ key, text }) => [key, fold(text)]);
    // Longest first, so that a member without variables is taken only when nothing else matches.
    this.#parameters = block.parameters.map(({ choices }) => choices.map(terms).sort((a, b) => b.length - a.length));
  }

  matches(combination: Combination): boolean {
    let matchedVariables = 0;
    for (const choices of this.#parameters) {
      const match = choices.find((terms) =>
        terms.every(([key, text]) => hasValue(findVariable(combination, key), text)),
      );
      if (!match) return false;
      matchedVariables += match.length;
    }
    return matchedVariables > 0;
  }
}

function hasValue(variable: Variable | undefined, folded: string): boolean {
  return variable !== undefined && fold(variable.text) === folded;
}

/** Equal for two variables that an exclude cannot tell apart. */
export function identityOf({ key, text }: Variable): string {
  return `${key}\0${fold(text)}`;
}
