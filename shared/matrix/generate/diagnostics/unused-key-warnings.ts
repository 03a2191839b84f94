import type { Diagnostic } from "../../../base/diagnostics/index.ts";
import { withinRegexTimeLimit } from "../../../base/regex/index.ts";
import { quote } from "../../../base/text/index.ts";
import { hint } from "./config-warnings.ts";
import type { Filter } from "../jobs/variable-filter.ts";
import { allVariables, type Config } from "../model/types.ts";
import type { Replacement } from "../jobs/replacements.ts";

/** Finds the filters and replacements whose key no job has, in any of the configs that they are used with. */
export class KeyUse {
  /** Null once a config has had the key. */
  readonly #doubts = new Map<string, Diagnostic | null>();

  get warnings(): Diagnostic[] {
    return [...this.#doubts.values()].filter((syntaxHint) => syntaxHint !== null);
  }

  note(config: Config, filters: readonly Filter[], replacements: readonly Replacement[]): void {
    const names = [...new Set(allVariables(config).map(({ name }) => name))];
    const judge = (kind: string, source: string, isUsed: boolean, effect: () => string): void => {
      const subject = `${kind} ${quote(source)}`;
      if (isUsed) this.#doubts.set(subject, null);
      if (this.#doubts.has(subject)) return;
      this.#doubts.set(subject, {
        message: `No job has a variable that the ${subject} is about, so it ${effect()}.${hint(source.split("=")[0]!, names)}`,
        location: config.matrix.location,
      });
    };
    for (const filter of filters) {
      // One that spells out ^$ expects the variable to be missing, as those of a template for many configs do.
      const isUsed = filter.source.includes("^$") || names.some((name) => name.toLowerCase() === filter.key);
      judge("filter", filter.source, isUsed, () => (filter.acceptsText("") ? "keeps them all" : "drops them all"));
    }
    const used = withinRegexTimeLimit(replacements, (replacement) => names.some((name) => replacement.isAbout(name)));
    for (const [i, { source }] of replacements.entries())
      judge("replacement", source, used[i]!, () => "changes nothing");
  }
}
