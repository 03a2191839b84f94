import { readdirSync } from "node:fs";
import { childOf } from "../../base/files/index.ts";

/** One folder's entries, by name. Pipes, sockets and devices are left out. */
export interface Listing {
  /** From the root, with `/`; "" is the root. */
  readonly path: string;
  readonly files: string[];
  readonly folders: string[];
  readonly links: string[];
  /** Why the folder could not be read. */
  readonly error?: unknown;
}

export function listFolder(root: string, path: string): Listing {
  const listing: Listing = { path, files: [], folders: [], links: [] };
  try {
    for (const entry of readdirSync(`${root}/${path}`, { withFileTypes: true })) {
      if (entry.isFile()) listing.files.push(entry.name);
      else if (entry.isDirectory()) listing.folders.push(entry.name);
      else if (entry.isSymbolicLink()) listing.links.push(entry.name);
    }
    return listing;
  } catch (error) {
    return { ...listing, error };
  }
}

/**
 * Visits `start` and the folders below it, depth first, never through a link. A folder is read only if `enter` agrees,
 * and `enter` is asked only after its parent has been yielded.
 */
export function* walk(
  start: string,
  list: (path: string) => Listing,
  enter: (path: string, name: string) => boolean,
): Generator<Listing> {
  const pending = [start];
  for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
    const listing = list(folder);
    yield listing;
    for (const name of listing.folders.toReversed()) {
      const path = childOf(listing.path, name);
      if (name !== ".git" && enter(path, name)) pending.push(path);
    }
  }
}
