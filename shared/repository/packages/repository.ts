import { join } from "node:path";
import { childOf, isFile, readText } from "../../base/files/index.ts";
import { listFolder, type Listing, walk } from "./walk.ts";

/** A tree of files, read only as far as it is needed. Paths start at the root and use `/`. */
export class Repository {
  readonly #kept = new Map<string, Listing>();

  constructor(
    readonly root: string,
    private readonly isPruned: (folder: string) => boolean = () => false,
  ) {}

  /** A link to a file counts as a file. */
  list(folder: string): Listing {
    return this.keep(this.#read(folder));
  }

  /** The folders at and below these, each once however the starts overlap. None is remembered unless given to `keep`. */
  *foldersUnder(starts: readonly string[]): Generator<Listing> {
    const unvisited = new Set(starts);
    // A folder sorts before those below it, so a start inside another is met on the way.
    for (const start of [...unvisited].sort()) {
      if (!unvisited.has(start) || this.isPruned(start)) continue;
      for (const listing of walk(
        start,
        (path) => this.#read(path),
        (path, name) => this.mayEnter(path, name),
      )) {
        unvisited.delete(listing.path);
        yield listing;
      }
    }
  }

  mayEnter(folder: string, name: string): boolean {
    return name !== "node_modules" && !this.isPruned(folder);
  }

  keep(listing: Listing): Listing {
    this.#kept.set(listing.path, listing);
    return listing;
  }

  #read(folder: string): Listing {
    const kept = this.#kept.get(folder);
    if (kept) return kept;
    const listing = listFolder(this.root, folder);
    for (const name of listing.links) if (isFile(join(this.root, folder, name))) listing.files.push(name);
    return listing;
  }

  /** The file in a folder with the first of these names that is there, in any letter case; the exact spelling wins. */
  findFile(folder: string, names: readonly string[]): string | undefined {
    const { files } = this.list(folder);
    for (const wanted of names) {
      const found = files.includes(wanted)
        ? wanted
        : files.find((name) => name.length === wanted.length && name.toLowerCase() === wanted.toLowerCase());
      if (found) return childOf(folder, found);
    }
    return undefined;
  }

  read(path: string): string {
    return readText(join(this.root, path), { shownAs: path, maxMebibytes: 16 });
  }
}
