import type { Host } from "../../base/command/index.ts";
import { groupBy } from "../../base/collections/index.ts";
import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import {
  reasonFor,
  type Selection,
  type SelectionOptions,
  selectPackages,
  wayTo,
} from "../../repository/affected/index.ts";
import { artifactNameOf, nameOfPackage, type Package } from "../../repository/packages/index.ts";
import { type Affected, type MatrixEntry, warnOfSharedKey } from "./entries.ts";
import { serviceSettingsReader } from "./service-settings.ts";

const KEYS: Record<string, (item: Package, artifactName?: string) => string> = {
  artifactname: (item, artifactName) =>
    artifactName?.toLowerCase() === artifactNameOf(nameOfPackage(item)) ? artifactName : nameOfPackage(item),
  name: nameOfPackage,
  directorypath: ({ folder }) => folder || ".",
};

/** The packages that a change affects, each with its key and its matrices. */
export async function affectedFromGit(
  options: SelectionOptions,
  keyField: string,
  defaults: (needer: string) => readonly MatrixEntry[],
  host: Host,
  warnings: Warnings,
): Promise<{ packages: Affected[]; selection: Selection }> {
  if (!Object.hasOwn(KEYS, keyField.toLowerCase()))
    throw new InputError(
      `With a base, the key must be ${listOf(["ArtifactName", "Name", "DirectoryPath"], "or")}, but is ${quote(keyField)}.`,
    );
  const keyOf = KEYS[keyField.toLowerCase()]!;
  const selection = await selectPackages(options, host, warnings);
  const settingsOf = serviceSettingsReader(selection.root, warnings);
  const namesakes = groupBy(selection.packages, (item) => keyOf(item));

  const packages = selection.selected.map(({ item, reach, isDirect }): Affected => {
    const file = selection.services.fileOf(item);
    const { entries, additionalEntries, filters, replace } = settingsOf(file);
    const key = keyOf(item, file?.artifactOf(item)?.at("name").text());
    warnOfSharedKey(
      key,
      namesakes.get(keyOf(item))!.map(({ folder }) => folder || "."),
      warnings,
    );
    return {
      key,
      path: item.folder || ".",
      isDirect,
      reason: reasonFor(reach),
      chain: () =>
        isDirect
          ? undefined
          : wayTo(reach)
              .filter(({ node }) => node.role === "package")
              .map(({ node }) => nameOfPackage(node)),
      entries: [...(entries.length > 0 ? entries : defaults(key)), ...additionalEntries],
      filters,
      replace,
      location: { path: item.manifest },
    };
  });
  return { packages, selection };
}
