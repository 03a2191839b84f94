import { join, posix } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, decodeText, isFile, readText } from "../../base/files/index.ts";
import { listFolder, type Listing, walk } from "./walk.ts";

export interface RepositoryOptions {
  readonly isPruned?: (folder: string) => boolean;
  /** How many folders above the root still belong to the checkout. What packages inherit may lie there. */
  readonly levelsAbove?: number;
}

/** A tree of files, read only as far as it is needed. Paths start at the root and use `/`. */
export class Repository {
  readonly #kept = new Map<string, Listing>();
  #parsed = new Map<unknown, Map<string, unknown>>();
  #replaced: ReadonlyMap<string, Buffer | undefined> = new Map();

  constructor(
    readonly root: string,
    private readonly options: RepositoryOptions = {},
  ) {}

  /** The same tree with other content in some files. One whose content is undefined does not exist. */
  withFiles(contents: ReadonlyMap<string, Buffer | undefined>): Repository {
    const other = new Repository(this.root, this.options);
    other.#replaced = contents;
    other.#parsed = new Map(
      Array.from(this.#parsed, ([parser, known]) => [
        parser,
        new Map([...known].filter(([path]) => !contents.has(path))),
      ]),
    );
    return other;
  }

  /** A link to a file counts as a file. */
  list(folder: string): Listing {
    return this.keep(this.#read(folder));
  }

  /** The folders at and below these, each once however the starts overlap. None is remembered unless given to `keep`. */
  *foldersUnder(starts: readonly string[]): Generator<Listing> {
    const unvisited = new Set(starts);
    // A folder sorts before those below it, so a start inside another is met on the way.
    for (const start of [...unvisited].sort()) {
      if (!unvisited.has(start) || this.options.isPruned?.(start)) continue;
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

  /** The folders that hold a path, nearest first. Past the root they are "..", "../.." and so on. */
  foldersAbove(path: string): string[] {
    const inside = ancestorsOf(path).filter(
      (folder) => !/(^|\/)\.\.$/.test(folder) && !(folder === "" && path.startsWith("../")),
    );
    const outside = Array.from({ length: this.options.levelsAbove ?? 0 }, (_, i) => `..${"/..".repeat(i)}`);
    return [...inside, ...outside.slice(Math.max(0, levelsOut(path) - 1))];
  }

  /** Where a relative path that a file in `folder` holds leads; undefined when that is outside the checkout. */
  locate(folder: string, relative: string): string | undefined {
    if (/^([\\/]|[A-Za-z]:)|\0/.test(relative)) return undefined;
    let path = posix.join(folder || ".", relative.replaceAll("\\", "/")).replace(/^\.(\/|$)|\/$/g, "");
    if (levelsOut(path) > (this.options.levelsAbove ?? 0)) return undefined;
    if (levelsOut(path) > 0) {
      const root = `/${this.root.replaceAll("\\", "/")}`;
      path = posix.relative(root, posix.join(root, path));
    }
    return path;
  }

  mayEnter(folder: string, name: string): boolean {
    return name !== "node_modules" && !this.options.isPruned?.(folder);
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

  has(path: string): boolean {
    return this.#replaced.has(path) ? this.#replaced.get(path) !== undefined : isFile(join(this.root, path));
  }

  read(path: string, maxMebibytes = 16): string {
    if (!this.#replaced.has(path)) return readText(`${this.root}/${path}`, { shownAs: path, maxMebibytes });
    const content = this.#replaced.get(path);
    if (!content) throw new InputError("Cannot read the file: it does not exist.", { path });
    return decodeText(content);
  }

  /** A file that many packages look at is parsed once. */
  parse<T>(path: string, parser: (text: string, path: string) => T): T {
    const known = this.#parsed.get(parser) ?? new Map<string, unknown>();
    this.#parsed.set(parser, known);
    if (!known.has(path)) known.set(path, parser(this.read(path), path));
    return known.get(path) as T;
  }
}

function levelsOut(path: string): number {
  return path.startsWith("..") ? path.split("/").filter((segment) => segment === "..").length : 0;
}
