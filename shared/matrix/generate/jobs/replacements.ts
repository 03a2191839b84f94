import { InputError } from "../../../base/diagnostics/index.ts";
import { UserRegex, withinRegexTimeLimit } from "../../../base/regex/index.ts";
import { quote } from "../../../base/text/index.ts";
import type { Combination, Variable } from "../model/types.ts";
import { type Rewrite, rewriteValues } from "./rewrite-values.ts";

/** `keyRegex=valueRegex/replacement`. */
export class Replacement {
  readonly #key: UserRegex;
  readonly #value: UserRegex;
  readonly #replacement: string;

  constructor(readonly source: string) {
    // Like the Azure SDK's script, take either sign as either separator.
    const parts = source.split(/(?<!\\)[=/]/);
    if (parts.length !== 3) {
      throw new InputError(
        `The replacement ${quote(source)} is not of the form keyRegex=valueRegex/replacement. Write any other = or / as \\= or \\/.`,
      );
    }
    const options = {
      dialect: "dotnet",
      ignoreCase: true,
      wholeText: true,
      within: `the replacement ${quote(source)}`,
    } as const;
    this.#key = new UserRegex(parts[0]!, options);
    this.#value = new UserRegex(parts[1]!, options);
    this.#replacement = parts[2]!.replace(/\\([=/])/g, "$1");
  }

  matchesKey(name: string): boolean {
    return this.#key.test(name);
  }

  /** Returns the variable's new value, or undefined when this rule does not match it. */
  apply({ name, value, text }: Variable): Rewrite | undefined {
    const isNested = typeof value === "object" && value !== null;
    const replaced = !isNested && this.matchesKey(name) ? this.#value.replace(text, this.#replacement) : undefined;
    return replaced === undefined ? undefined : { text: replaced, by: `the replacement ${quote(this.source)}` };
  }
}

/** For each variable only the first rule that matches applies. */
export function applyReplacements(
  combinations: readonly Combination[],
  replacements: readonly Replacement[],
): readonly Combination[] {
  if (replacements.length === 0) return combinations;
  const firstMatch = (variable: Variable): Rewrite | undefined =>
    replacements.reduce<Rewrite | undefined>((found, replacement) => found ?? replacement.apply(variable), undefined);
  return rewriteValues(combinations, (variables) => withinRegexTimeLimit(variables, firstMatch));
}
