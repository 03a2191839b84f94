import { InputError } from "../../../base/diagnostics/index.ts";
import { UserRegex } from "../../../base/regex/index.ts";
import { quote } from "../../../base/text/index.ts";
import { findVariable } from "../model/choices.ts";
import type { Combination } from "../model/types.ts";

/** `key=regex`: keeps the jobs in whose variable the regex is found. */
export class Filter {
  readonly key: string;
  readonly #regex: UserRegex;
  readonly #verdicts = new Map<string, boolean>();

  constructor(readonly source: string) {
    const split = source.indexOf("=");
    if (split < 1 || split === source.length - 1) {
      throw new InputError(
        `The filter ${quote(source)} is not of the form key=regex. To ask for an empty or missing variable, write key=^$.`,
      );
    }
    this.key = source.slice(0, split).toLowerCase();
    this.#regex = new UserRegex(source.slice(split + 1), {
      dialect: "dotnet",
      ignoreCase: true,
      within: `the filter ${quote(source)}`,
    });
  }

  acceptsText(text: string): boolean {
    let verdict = this.#verdicts.get(text);
    if (verdict === undefined) {
      verdict = this.#regex.test(text);
      this.#verdicts.set(text, verdict);
    }
    return verdict;
  }

  accepts(combination: Combination): boolean {
    return this.acceptsText(findVariable(combination, this.key)?.text ?? "");
  }
}
