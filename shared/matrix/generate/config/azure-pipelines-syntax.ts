import { groupBy } from "../../../base/collections/index.ts";
import { InputError, type Warnings } from "../../../base/diagnostics/index.ts";
import type { Document, Entry } from "../../../base/files/index.ts";
import { listOf, quote } from "../../../base/text/index.ts";
import type { Choice, Config } from "../model/types.ts";
import { type BlockReader, listEntries } from "./block-reader.ts";

/** Reads Azure Pipelines' own matrix as one group, with a member for each leg (a named job). */
export function readLegs(matrix: Entry, reader: BlockReader): Pick<Config, "matrix"> {
  const { document } = reader;
  const choices = listEntries(matrix.value)
    .filter(({ key, value }) => key !== "maxParallel" || value.kind === "map")
    .map((leg) => {
      const { key, value } = leg;
      const expression = [leg, ...listEntries(value)].find((each) => each.key.includes("${{"));
      if (expression)
        throw new InputError(
          "Only the pipeline can expand this expression. Write out what it stands for.",
          document.locate(expression),
        );
      if (value.kind === "list" || (value.kind === "scalar" && value.value !== null))
        throw new InputError(
          `The leg ${quote(key)} must hold variables. For lists of values to combine, set syntax (--syntax) to github or azure-sdk.`,
          document.locate(leg),
        );
      const variables = listEntries(value).map((entry) => reader.pastedVariable(withBooleanAsText(entry, document)));
      return { memberName: key, source: reader.source("leg", leg), variables };
    });
  const location = document.locate(matrix);
  warnOfMissingVariables(choices, reader.warnings);
  return { matrix: { parameters: [{ name: "matrix", choices, location }], location } };
}

/** A leg's values are text to Azure Pipelines. As a JSON boolean, `true` would reach the job as "True". */
function withBooleanAsText(entry: Entry, document: Document): Entry {
  const { value } = entry;
  if (value.kind !== "scalar" || typeof value.value !== "boolean") return entry;
  return { ...entry, value: { ...value, value: document.spellBoolean(value) } };
}

/** A variable that only a few legs set is taken to have its default elsewhere in the pipeline. */
function warnOfMissingVariables(legs: readonly Choice[], warnings: Warnings): void {
  const settings = legs.flatMap((leg) => leg.variables.map((variable) => ({ leg, variable })));
  for (const setters of groupBy(settings, ({ variable }) => variable.key).values()) {
    if (setters.length >= legs.length || 2 * setters.length < legs.length) continue;
    const legsWithIt = new Set(setters.map(({ leg }) => leg));
    const others = legs.filter((leg) => !legsWithIt.has(leg)).map(({ memberName }) => quote(memberName ?? ""));
    const { name, location } = setters[0]!.variable;
    warnings.add(
      `${quote(name)} is not set in ${listOf(others, "or", 10)}, where its macro stays as text unless the pipeline sets it. Set it there too, to "" if need be.`,
      location,
    );
  }
}
