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
import type { RunHistory } from "../../repository/git/index.ts";
import { artifactNameOf, nameOfPackage, type Package } from "../../repository/packages/index.ts";
import { type AffectedPackage, warnOfSharedKey } from "./affected-package.ts";
import type { DefaultMatrices } from "./matrix-references.ts";
import { serviceSettingsReader } from "./service-settings.ts";

/** Returns a package's key. `listedName` is its name under `Artifacts` in a ci.yml. */
type KeyReader = (item: Package, listedName?: string) => string;

function folderPath({ folder }: Package): string {
  return folder || ".";
}

/** A package `@scope/name` that is listed as `scope-name` has the listed name as its key. */
function readArtifactName(item: Package, listedName?: string): string {
  const name = nameOfPackage(item);
  return listedName?.toLowerCase() === artifactNameOf(name) ? listedName : name;
}

function chooseKeyReader(keyField: string): KeyReader {
  switch (keyField.toLowerCase()) {
    case "artifactname":
      return readArtifactName;
    case "name":
      return nameOfPackage;
    case "directorypath":
      return folderPath;
    default:
      throw new InputError(
        `With a base, the key must be ${listOf(["ArtifactName", "Name", "DirectoryPath"], "or")}, but is ${quote(keyField)}.`,
      );
  }
}

/** The packages that a change affects, each with its key and its matrices. */
export async function affectedFromGit(
  options: SelectionOptions,
  keyField: string,
  defaultMatrices: DefaultMatrices,
  host: Host,
  warnings: Warnings,
  history: RunHistory,
): Promise<{ packages: AffectedPackage[]; selection: Selection }> {
  const readKey = chooseKeyReader(keyField);
  const selection = await selectPackages(options, host, warnings, history);
  const readSettings = serviceSettingsReader(selection.root, warnings);
  const packagesByKey = groupBy(selection.packages, (item) => readKey(item));

  const packages = selection.selected.map(({ item, reach, isDirect }): AffectedPackage => {
    const file = selection.services.fileOf(item);
    const { matrices, additionalMatrices, filters, replace } = readSettings(file);
    const key = readKey(item, file?.artifactOf(item)?.at("name").text());
    const namesakes = packagesByKey.get(readKey(item)) ?? [item];
    warnOfSharedKey(key, namesakes.map(folderPath), warnings);
    return {
      key,
      name: nameOfPackage(item),
      path: folderPath(item),
      target: selection.links.findTestTarget(item),
      isDirect,
      reason: reasonFor(reach),
      chain: () =>
        isDirect
          ? undefined
          : wayTo(reach)
              .filter(({ node }) => node.role === "package" && selection.links.isNode(node))
              .map(({ node }) => nameOfPackage(node)),
      matrices: [...(matrices.length > 0 ? matrices : defaultMatrices(key)), ...additionalMatrices],
      filters,
      replace,
      location: { path: item.manifest },
    };
  });
  return { packages, selection };
}
