import { groupBy } from "../../base/collections/index.ts";
import { didYouMean, InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import { readPackageProperties } from "../../repository/packages/index.ts";
import { quote } from "../../base/text/index.ts";
import { type Affected, type MatrixEntry, readEntry, warnOfSharedKey } from "./entries.ts";

/** The packages that a folder of the Azure SDK's package properties describes. */
export function affectedFromProperties(
  folder: string,
  keyField: string,
  defaults: (needer: string) => readonly MatrixEntry[],
  cwd: string,
  warnings: Warnings,
): Affected[] {
  const packages = readPackageProperties(resolveUserPath(cwd, folder), cwd).map(({ document, values }) => {
    const field = Object.keys(values).find((name) => name.toLowerCase() === keyField.toLowerCase()) ?? keyField;
    const location = document.locateKeys(field);
    const key = document.at(field).text();
    if (key === "")
      throw new InputError(
        `The package has no ${quote(keyField)}.${(field in values ? "" : didYouMean(keyField, Object.keys(values))) || " Choose another field with key (--key)."}`,
        location,
      );
    const own = document
      .at("CIParameters", "CIMatrixConfigs")
      .items()
      .map((item) => readEntry(item, cwd, warnings));
    return {
      key,
      path: values.DirectoryPath ?? undefined,
      reason: values.IncludedForValidation ? "depends on a change" : "changed",
      isDirect: !values.IncludedForValidation,
      entries: own.length > 0 ? own : defaults(key),
      filters: [],
      replace: [],
      location,
    };
  });
  for (const [key, namesakes] of groupBy(packages, (item) => item.key))
    warnOfSharedKey(
      key,
      namesakes.flatMap(({ path }) => path ?? []),
      warnings,
    );
  return packages;
}
