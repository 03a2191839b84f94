// Which package an entry of a shared changelog belongs to.
import { nameOf } from "../../base/files/index.ts";
import type { VersionNotes } from "./model.ts";

/** Headings write `@shop/cart` as `cart` too, and `My_Package` as `my-package`. */
function toKey(name: string): string {
  return nameOf(name.replace(/[@:/ -]+$/, ""))
    .toLowerCase()
    .replace(/[_. ]/g, "-");
}

/** The entries that name this package, or none. `allNames` has the repository's packages. */
export function selectOwnNotes(
  versions: readonly VersionNotes[],
  name: string,
  allNames: ReadonlySet<string>,
): readonly VersionNotes[] {
  const keys = new Set([name, ...allNames].map(toKey));
  // In `mail@1.2.0`, the first word is a package's name even if the package has gone.
  const findOwner = ({ labels = [] }: VersionNotes): string | undefined =>
    labels.find((label) => label.endsWith("@") || keys.has(toKey(label)));
  const owners = versions.map(findOwner);
  // Packages that are released together may all go by the name of the main one.
  const [first] = owners;
  const isProjectName = owners.length > 1 && !first?.endsWith("@") && owners.every((owner) => owner === first);
  if (isProjectName) return versions;
  return versions.filter((_, i) => owners[i] === undefined || toKey(owners[i]) === toKey(name));
}
