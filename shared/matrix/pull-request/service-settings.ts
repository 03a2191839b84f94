import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import type { Document } from "../../base/files/index.ts";
import type { ServiceFile } from "../../repository/affected/index.ts";
import { Filter, Replacement } from "../generate/index.ts";
import { type MatrixReference, readMatrixReference } from "./matrix-references.ts";

/** What a service's ci.yml says about the matrices of its packages. */
export interface ServiceSettings {
  /** When empty, the default matrices apply. */
  readonly matrices: readonly MatrixReference[];
  readonly additionalMatrices: readonly MatrixReference[];
  readonly filters: readonly string[];
  readonly replace: readonly string[];
}

const NO_SETTINGS: ServiceSettings = { matrices: [], additionalMatrices: [], filters: [], replace: [] };
const MATRIX_SETTING_IN_JSON = /Matrix(Configs|Filters|Replace)":/;
const EXPRESSION_OR_MACRO = /\$\{\{|\$\([\w.]+\)/;

/** Returns a function that reads the settings of each ci.yml once. Paths in them are relative to `root`. */
export function serviceSettingsReader(root: string, warnings: Warnings): (file?: ServiceFile) => ServiceSettings {
  const cache = new Map<ServiceFile, ServiceSettings>();
  return (file) => {
    if (!file) return NO_SETTINGS;
    const settings = cache.get(file) ?? readSettings(file, root, warnings);
    cache.set(file, settings);
    return settings;
  };
}

function readSettings(file: ServiceFile, root: string, warnings: Warnings): ServiceSettings {
  for (const holder of file.holders) warnOfConditionalSettings(holder, warnings);
  const items = (key: string): Document[] => literalItems(file, key, warnings);
  return {
    matrices: items("MatrixConfigs").map((item) => readMatrixReference(item, root, warnings)),
    additionalMatrices: items("AdditionalMatrixConfigs").map((item) => readMatrixReference(item, root, warnings)),
    filters: items("MatrixFilters").map((item) => readRule(item, Filter)),
    replace: items("MatrixReplace").map((item) => readRule(item, Replacement)),
  };
}

/** Warns of each `${{ if }}` among a template's parameters that has matrix settings under it. */
function warnOfConditionalSettings(parameters: Document, warnings: Warnings): void {
  if (parameters.root?.kind !== "map") return;
  for (const key of parameters.root.entries.keys()) {
    if (key.startsWith("${{") && MATRIX_SETTING_IN_JSON.test(JSON.stringify(parameters.at(key).plain())))
      warnings.add(
        "Only a pipeline can work out this condition, so the matrix settings under it are left out.",
        parameters.locateKeys(key),
      );
  }
}

/** Returns the items of a list that have no expression or macro, and warns of the others. */
function literalItems(file: ServiceFile, key: string, warnings: Warnings): Document[] {
  const literal: Document[] = [];
  for (const item of file.items(key)) {
    if (EXPRESSION_OR_MACRO.test(JSON.stringify(item.plain()))) {
      warnings.add(
        `This item of ${key} has an expression or a macro, which only a pipeline can work out, so it is left out.`,
        item.locateKeys(),
      );
    } else {
      literal.push(item);
    }
  }
  return literal;
}

/** Returns the text of a filter or replacement. It is parsed here only so that an error points into the ci.yml. */
function readRule(item: Document, Rule: typeof Filter | typeof Replacement): string {
  try {
    const source = item.text();
    if (source !== "") new Rule(source);
    return source;
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, item.locateKeys()) : error;
  }
}
