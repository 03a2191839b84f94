import { join } from "node:path";
import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, type Document, readDocument } from "../../base/files/index.ts";
import { Filter, Replacement } from "../generate/index.ts";
import type { Repository } from "../../repository/packages/index.ts";
import { type MatrixEntry, readEntry } from "./entries.ts";

export interface ServiceSettings {
  /** When empty, the defaults apply. */
  readonly entries: readonly MatrixEntry[];
  readonly additionalEntries: readonly MatrixEntry[];
  readonly filters: readonly string[];
  readonly replace: readonly string[];
  readonly artifactNames: readonly string[];
}

const NONE: ServiceSettings = { entries: [], additionalEntries: [], filters: [], replace: [], artifactNames: [] };

/** Gives a package folder's settings: the template parameters in the nearest ci.yml at or above it. */
export function serviceSettingsReader(repository: Repository, warnings: Warnings): (folder: string) => ServiceSettings {
  const known = new Map<string, ServiceSettings>();
  return (folder) => {
    const home = ancestorsOf(childOf(folder, "ci.yml")).find((above) =>
      repository.list(above).files.includes("ci.yml"),
    );
    if (home === undefined) return NONE;
    const path = childOf(home, "ci.yml");
    if (!known.has(path))
      known.set(path, read(readDocument(join(repository.root, path), { shownAs: path }), repository.root, warnings));
    return known.get(path)!;
  };
}

function read(document: Document, root: string, warnings: Warnings): ServiceSettings {
  const calls = [document.at("extends"), ...["stages", "jobs"].flatMap((key) => document.at(key).items())];
  const holders = [...calls.map((call) => call.at("parameters")), document];
  for (const holder of holders) {
    for (const key of holder.root?.kind === "map" ? holder.root.entries.keys() : []) {
      if (!key.startsWith("${{") || !/Matrix(Configs|Filters|Replace)":/.test(JSON.stringify(holder.at(key).plain())))
        continue;
      warnings.add(
        "Only a pipeline can work out this condition, so the matrix settings under it are left out.",
        holder.locateKeys(key),
      );
    }
  }
  const items = (key: string): Document[] =>
    holders
      .map((holder) => holder.at(key))
      .find(({ root: node }) => node)
      ?.items() ?? [];
  const literalItems = (key: string): Document[] =>
    items(key).filter((item) => {
      const isLiteral = !/\$\{\{|\$\([\w.]+\)/.test(JSON.stringify(item.plain()));
      if (!isLiteral)
        warnings.add(
          `This item of ${key} has an expression or a macro, which only a pipeline can work out, so it is left out.`,
          item.locateKeys(),
        );
      return isLiteral;
    });
  const entries = (key: string): MatrixEntry[] => literalItems(key).map((item) => readEntry(item, root));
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
    artifactNames: items("Artifacts").map((item) => item.at("name").text()),
  };
}
