// Warnings about configs that are valid but probably do not do what their author thinks.
import { didYouMean, type Warnings } from "../../base/diagnostics/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { type Exclusion, identityOf } from "./exclude.ts";
import {
  chainOf,
  type Choice,
  choicesIn,
  type Combination,
  type Config,
  describeChoice,
  labelOf,
  variablesOf,
} from "./model.ts";

/** `everyJob` is given when the selection left nothing out, so that what matches none of them never will. */
export function warnOfDeadExcludes(
  config: Config,
  exclusions: readonly Exclusion[],
  everyJob: readonly Combination[] | undefined,
  warnings: Warnings,
): void {
  if (exclusions.length === 0) return;
  const available = variablesOf([
    config.matrix,
    ...chainOf(config.imported).flatMap(({ matrix, include }) => [matrix, ...include]),
  ]);
  const identities = new Set(available.map(identityOf));
  for (const exclusion of exclusions) {
    const wanted = variablesOf([exclusion.block]);
    const absent = wanted.filter((variable) => !identities.has(identityOf(variable)));
    for (const { name, key, text, location } of absent) {
      const values = available.filter((variable) => variable.key === key).map((variable) => variable.text);
      const reason =
        values.length === 0
          ? `no job that it applies to has a variable ${quote(name)}.${didYouMean(
              name,
              available.map((variable) => variable.name),
            )}`
          : `${quote(name)} is never ${quote(text)}.${didYouMean(text, values)}`;
      warnings.add(`This exclude can never match: ${reason}`, location);
    }
    if (wanted.length > 0 && absent.length === 0 && everyJob?.every((job) => !exclusion.matches(job))) {
      const names = [...new Set(wanted.map(({ name }) => quote(name)))];
      warnings.add(
        `This exclude can never match: no job has these values of ${listOf(names)} together.`,
        exclusion.block.location,
      );
    }
  }
}

export function warnOfUntestedValues(
  selected: readonly Combination[],
  kept: readonly Combination[],
  exclusions: readonly Exclusion[],
  warnings: Warnings,
): void {
  if (exclusions.length === 0) return;
  const identity = (choice: Choice): string => choice.variables.map(identityOf).join("\0") || labelOf(choice);
  const keptChoices = choicesIn(kept);
  const tested = new Set([
    ...keptChoices.map(identity),
    ...keptChoices.flatMap(({ variables }) => variables.map(identityOf)),
  ]);
  // A value that an exclude removes by itself is meant to be gone.
  const lost = choicesIn(selected).filter(
    (choice) => !tested.has(identity(choice)) && !exclusions.some((exclusion) => exclusion.matches([choice])),
  );
  if (lost.length === 0) return;
  const values = lost.map((choice) => quote(describeChoice(choice)));
  const culprit = exclusions.find((exclusion) =>
    selected.some((job) => job.includes(lost[0]!) && exclusion.matches(job)),
  );
  warnings.add(
    `After the sparse selection and the excludes, no job tests ${listOf(values, "or", 20)}. Add an include, or use the 1-wise selection, which covers every value.`,
    culprit?.block.location,
  );
}

export function warnOfUnknownNonSparse(names: readonly string[], config: Config, warnings: Warnings): void {
  const known = chainOf(config).flatMap(({ matrix }) => matrix.parameters.map(({ name }) => name));
  for (const name of names) {
    if (known.some((parameter) => parameter.toLowerCase() === name.toLowerCase())) continue;
    warnings.add(
      `The non-sparse parameter ${quote(name)} is not in the matrix.${didYouMean(name, known)}`,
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
