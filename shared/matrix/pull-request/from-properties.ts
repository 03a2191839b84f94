import { groupBy } from "../../base/collections/index.ts";
import { didYouMean, InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import { readPackageProperties } from "../../repository/packages/index.ts";
import { quote } from "../../base/text/index.ts";
import { type AffectedPackage, warnOfSharedKey } from "./affected-package.ts";
import { type DefaultMatrices, readMatrixReference } from "./matrix-references.ts";

/** The packages that a folder of the Azure SDK's package properties describes. */
export function affectedFromProperties(
  folder: string,
  keyField: string,
  defaultMatrices: DefaultMatrices,
  cwd: string,
  warnings: Warnings,
): AffectedPackage[] {
  const packages = readPackageProperties(resolveUserPath(cwd, folder), cwd).map(({ document, values }) => {
    const field = Object.keys(values).find((name) => name.toLowerCase() === keyField.toLowerCase()) ?? keyField;
    const location = document.locateKeys(field);
    const key = document.at(field).text();
    if (key === "") {
      const suggestion = field in values ? "" : didYouMean(keyField, Object.keys(values));
      const hint = suggestion || " Choose another field with key (--key).";
      throw new InputError(`The package has no ${quote(keyField)}.${hint}`, location);
    }
    const ownMatrices = document
      .at("CIParameters", "CIMatrixConfigs")
      .items()
      .map((item) => readMatrixReference(item, cwd, warnings));
    return {
      key,
      path: values.DirectoryPath ?? undefined,
      reason: values.IncludedForValidation ? "depends on a change" : "changed",
      isDirect: !values.IncludedForValidation,
      matrices: ownMatrices.length > 0 ? ownMatrices : defaultMatrices(key),
      filters: [],
      replace: [],
      location,
    };
  });
  for (const [key, namesakes] of groupBy(packages, (item) => item.key)) {
    const paths = namesakes.flatMap(({ path }) => path ?? []);
    warnOfSharedKey(key, paths, warnings);
  }
  return packages;
}
