import { InputError } from "../../../base/diagnostics/index.ts";
import type { Entry } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import type { Config } from "../model/types.ts";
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
      const variables = listEntries(value).map((entry) => reader.pastedVariable(entry));
      return { memberName: key, source: reader.source("leg", leg), variables };
    });
  const location = document.locate(matrix);
  return { matrix: { parameters: [{ name: "matrix", choices, location }], location } };
}
