import type { Diagnostic } from "../../../base/diagnostics/index.ts";
import { withinRegexTimeLimit } from "../../../base/regex/index.ts";
import { quote } from "../../../base/text/index.ts";
import type { Replacement } from "../jobs/replacements.ts";
import type { Filter } from "../jobs/variable-filter.ts";
import { allVariables } from "../model/config-parts.ts";
import type { Config } from "../model/types.ts";
import { hint } from "../model/spelling.ts";

/** Finds the filters and replacements whose key no job has, in any of the configs that they are used with. */
export class KeyUse {
  /** Both are by subject, such as `filter "os=linux"`. */
  readonly #used = new Set<string>();
  readonly #unused = new Map<string, Diagnostic>();

  get warnings(): Diagnostic[] {
    return [...this.#unused].filter(([subject]) => !this.#used.has(subject)).map(([, warning]) => warning);
  }

  /** Records which of the filters and replacements have a key that this config has. */
  note(config: Config, filters: readonly Filter[], replacements: readonly Replacement[]): void {
    const names = [...new Set(allVariables(config).map(({ name }) => name))];
    const record = (kind: string, source: string, isUsed: boolean, describeEffect: () => string): void => {
      const subject = `${kind} ${quote(source)}`;
      if (isUsed) this.#used.add(subject);
      if (this.#used.has(subject) || this.#unused.has(subject)) return;
      this.#unused.set(subject, {
        message: `No job has a variable that the ${subject} is about, so it ${describeEffect()}.${hint(source.split("=")[0]!, names)}`,
        location: config.matrix.location,
      });
    };
    for (const filter of filters) {
      // A filter with ^$ expects that the variable may be missing, as in a template that serves many configs.
      const isUsed = filter.source.includes("^$") || names.some((name) => name.toLowerCase() === filter.key);
      record("filter", filter.source, isUsed, () => (filter.acceptsText("") ? "keeps them all" : "drops them all"));
    }
    const used = withinRegexTimeLimit(replacements, (replacement) =>
      names.some((name) => replacement.matchesKey(name)),
    );
    for (const [i, { source }] of replacements.entries())
      record("replacement", source, used[i]!, () => "changes nothing");
  }
}
