import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import type { Document } from "../../base/files/index.ts";
import type { ServiceFile } from "../../repository/affected/index.ts";
import { Filter, Replacement } from "../generate/index.ts";
import { type MatrixEntry, readEntry } from "./entries.ts";

export interface ServiceSettings {
  /** When empty, the defaults apply. */
  readonly entries: readonly MatrixEntry[];
  readonly additionalEntries: readonly MatrixEntry[];
  readonly filters: readonly string[];
  readonly replace: readonly string[];
}

/** Gives the matrix settings of a ci.yml, reading each once. `root` is where their paths start. */
export function serviceSettingsReader(root: string, warnings: Warnings): (file?: ServiceFile) => ServiceSettings {
  const known = new Map<ServiceFile | undefined, ServiceSettings>([
    [undefined, { entries: [], additionalEntries: [], filters: [], replace: [] }],
  ]);
  return (file) => known.get(file) ?? known.set(file, read(file!, root, warnings)).get(file)!;
}

function read(file: ServiceFile, root: string, warnings: Warnings): ServiceSettings {
  for (const holder of file.holders) {
    for (const key of holder.root?.kind === "map" ? holder.root.entries.keys() : []) {
      if (!key.startsWith("${{") || !/Matrix(Configs|Filters|Replace)":/.test(JSON.stringify(holder.at(key).plain())))
        continue;
      warnings.add(
        "Only a pipeline can work out this condition, so the matrix settings under it are left out.",
        holder.locateKeys(key),
      );
    }
  }
  const literalItems = (key: string): Document[] =>
    file.items(key).filter((item) => {
      const isLiteral = !/\$\{\{|\$\([\w.]+\)/.test(JSON.stringify(item.plain()));
      if (!isLiteral)
        warnings.add(
          `This item of ${key} has an expression or a macro, which only a pipeline can work out, so it is left out.`,
          item.locateKeys(),
        );
      return isLiteral;
    });
  const entries = (key: string): MatrixEntry[] => literalItems(key).map((item) => readEntry(item, root, warnings));
  const rules = (key: string, Rule: new (source: string) => unknown): string[] =>
    literalItems(key).map((item) => {
      try {
        if (item.text() !== "") new Rule(item.text());
        return item.text();
      } catch (error) {
        throw error instanceof InputError ? new InputError(error.message, item.locateKeys()) : error;
      }
    });
  return {
    entries: entries("MatrixConfigs"),
    additionalEntries: entries("AdditionalMatrixConfigs"),
    filters: rules("MatrixFilters", Filter),
    replace: rules("MatrixReplace", Replacement),
  };
}
