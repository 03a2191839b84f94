// Warnings about configs that are valid but probably do not do what their author thinks.

import type { Warnings } from "../../../base/diagnostics/index.ts";
import { listOf, quote } from "../../../base/text/index.ts";
import type { Effort } from "../../covering/index.ts";
import { choiceLabel, choicesIn, describeChoice, identifyVariable } from "../model/choices.ts";
import { importChain } from "../model/config-parts.ts";
import { hint } from "../model/spelling.ts";
import type { Choice, Combination, Config, Rule } from "../model/types.ts";
import { JobIndex } from "../rules/job-index.ts";

/** Warns of values that a sparse selection had, but lost to rules. `brokenRules` has an item for each of `selected`. */
export function warnOfUntestedValues(
  selected: readonly Combination[],
  kept: readonly Combination[],
  brokenRules: readonly (Rule | undefined)[],
  rules: readonly Rule[],
  effort: Effort,
  warnings: Warnings,
): void {
  if (!brokenRules.some(Boolean)) return;
  const identity = (choice: Choice): string => choice.variables.map(identifyVariable).join("\0") || choiceLabel(choice);
  const keptChoices = choicesIn(kept);
  const tested = new Set([
    ...keptChoices.map(identity),
    ...keptChoices.flatMap(({ variables }) => variables.map(identifyVariable)),
  ]);
  const untested = choicesIn(selected).filter((choice) => !tested.has(identity(choice)));
  // A value that an exclude removes by itself is meant to be gone.
  const excludedAlone = new JobIndex(
    untested.map((choice) => [choice]),
    effort,
  ).brokenRules(rules.filter(({ unless }) => !unless));
  const lost = untested.filter((_, i) => !excludedAlone[i]);
  if (lost.length === 0) return;
  const values = lost.map((choice) => quote(describeChoice(choice)));
  warnings.add(
    `After the sparse selection and the excludes, no job tests ${listOf(values, "or", 20)}. Add an include, or use the 1-wise selection, which covers every value.`,
    brokenRules[selected.findIndex((job) => job.includes(lost[0]!))]?.location,
  );
}

export function warnOfUnknownNonSparse(names: readonly string[], config: Config, warnings: Warnings): void {
  const known = importChain(config).flatMap(({ matrix }) => matrix.parameters.map(({ name }) => name));
  for (const name of names) {
    if (known.some((parameter) => parameter.toLowerCase() === name.toLowerCase())) continue;
    warnings.add(
      `The non-sparse parameter ${quote(name)} is not in the matrix.${hint(name, known)}`,
      config.matrix.location,
    );
  }
}

export function warnOfSecrets(
  jobs: readonly Combination[],
  redact: (text: string) => string,
  warnings: Warnings,
): void {
  for (const { name, text, location } of choicesIn(jobs).flatMap(({ variables }) => variables)) {
    if (redact(text) === text) continue;
    warnings.add(
      `The variable ${quote(name)} holds a secret, and a matrix does not keep it secret. Write $(name) in the config, which expands only in the generated job.`,
      location,
    );
  }
}
