// packageFolderFromFileSearch: a package is the nearest folder above a changed file that holds a file of a given name.
import { ancestorsOf, nameOf } from "../../../base/files/index.ts";
import type { Change } from "../../../repository/git/index.ts";
import { listFolder } from "../../../repository/packages/index.ts";
import type { FileSearch } from "../../config/index.ts";
import { filterLines } from "../scripts/filter-lines.ts";
import { type ListedPackage, toList } from "../scripts/generate-output.ts";
import { pathFromRoot } from "./checkout-paths.ts";

/** Adds a package for each folder that the search finds. One that is listed already only gets a name, if it has none. */
export function addSearchedPackages(
  root: string,
  search: FileSearch,
  listed: readonly ListedPackage[],
  changes: readonly Pick<Change, "path">[],
): ListedPackage[] {
  const nameFor = (folder: string): string => search.namePrefix + nameOf(folder);
  const unlisted = findPackageFolders(root, search, changes);
  const packages: ListedPackage[] = [];
  for (const item of listed) {
    const paths = toList(item.path).flatMap((path) => pathFromRoot(root, path) ?? []);
    const folder = paths.find((path) => unlisted.has(path));
    for (const path of paths) unlisted.delete(path);
    packages.push(folder && !item.packageName ? { ...item, packageName: nameFor(folder) } : item);
  }
  for (const folder of unlisted) packages.push({ path: [folder], packageName: nameFor(folder) });
  return packages;
}

function findPackageFolders(
  root: string,
  { regex }: FileSearch,
  changes: readonly Pick<Change, "path">[],
): Set<string> {
  // The root is never a package.
  const known = new Map([["", false]]);
  const isPackage = (folder: string): boolean => {
    const answer = known.get(folder) ?? filterLines(listFolder(root, folder).files, regex).length > 0;
    known.set(folder, answer);
    return answer;
  };
  return new Set(changes.flatMap(({ path }) => ancestorsOf(path).find(isPackage) ?? []));
}
