import { ancestorsOf, nameOf, parentOf } from "../../base/files/index.ts";
import { ECOSYSTEMS, type Package } from "../../repository/packages/index.ts";

export function nameOfPackage({ name, folder, manifest }: Package): string {
  return name ?? nameOf(folder || manifest);
}

function identityOf({ language }: Package, name: string): string {
  return `${language} ${ECOSYSTEMS[language].normalize?.(name) ?? name}`;
}

function push<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** Gives the packages that a file belongs to: those of the nearest folder above it that has any. */
export function ownerFinder(packages: readonly Package[]): (file: string) => readonly Package[] {
  const byFolder = new Map<string, Package[]>();
  for (const item of packages) {
    // A .NET package's folder is above its project's, and may be shared by unrelated projects or be the root.
    const own = parentOf(item.manifest);
    for (const folder of new Set([own, item.language === "net" && item.folder === "" ? own : item.folder]))
      push(byFolder, folder, item);
  }
  return (file) =>
    ancestorsOf(file)
      .map((folder) => byFolder.get(folder))
      .find(Boolean) ?? [];
}

/** Every package that depends on a changed one, however remotely, with a shortest chain of names that leads there. */
export function findDependents(packages: readonly Package[], changed: readonly Package[]): Map<Package, string[]> {
  const dependents = new Map<string, Package[]>();
  for (const item of packages)
    for (const name of item.dependencies ?? []) push(dependents, identityOf(item, name), item);

  // Breadth first: the loop also reaches what it adds.
  const chains = new Map(changed.map((item) => [item, [nameOfPackage(item)]]));
  for (const [item, chain] of chains) {
    for (const dependent of dependents.get(identityOf(item, nameOfPackage(item))) ?? []) {
      if (!chains.has(dependent)) chains.set(dependent, [nameOfPackage(dependent), ...chain]);
    }
  }
  for (const item of changed) chains.delete(item);
  return chains;
}
