// The paths that scripts name, which may be absolute and must not lead out of the SDK checkout.
import { isAbsolute, join } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import { asOnDisk, isWithin, relativeInside, staysInside, tidyRelativePath } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";

/** A script's path from the SDK's root, or undefined if it leads outside. Links are not followed. */
export function pathFromRoot(root: string, path: string): string | undefined {
  const relativePath = isAbsolute(path) ? relativeInside(root, path) : path;
  return relativePath === undefined ? undefined : tidyRelativePath(relativePath);
}

/** A script's path from the SDK's root. Throws if it would lead out of the checkout or into .git, also through a link. */
export function pathInCheckout(root: string, path: string): string {
  const tidy = pathFromRoot(root, path);
  if (tidy === undefined || !staysInside(root, join(root, tidy)))
    throw new RunError(`The path ${quote(path)} leads out of the SDK checkout.`);
  return asOnDisk(root, tidy);
}

export function isWithinAny(folders: readonly string[], path: string): boolean {
  return folders.some((folder) => isWithin(folder, path));
}
