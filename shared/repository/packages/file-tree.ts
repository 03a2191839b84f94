import { append } from "../../base/collections/index.ts";
import { parentOf } from "../../base/files/index.ts";

/** A list of files as a tree, in which a path is found whatever its letter case. */
export class FileTree {
  /** The files of each folder, by the folder's path in lower case. */
  readonly #files = new Map<string, string[]>();
  readonly #subfolders = new Map<string, string[]>();
  /** Each folder's true spelling, by its path in lower case. */
  readonly #folders = new Map([["", ""]]);
  /** The files of the folders that have been looked into, by path in lower case, with and without extensions. */
  readonly #indexes = new Map<string, Map<string, string>>();

  constructor(files: Iterable<string>) {
    for (const file of files) {
      const folder = parentOf(file);
      append(this.#files, folder.toLowerCase(), file);
      for (let each = folder; !this.#folders.has(each.toLowerCase()); each = parentOf(each)) {
        this.#folders.set(each.toLowerCase(), each);
        append(this.#subfolders, parentOf(each).toLowerCase(), each);
      }
    }
  }

  /** Every folder but the root. */
  listFolders(): string[] {
    return [...this.#folders.values()].slice(1);
  }

  findFolder(path: string): string | undefined {
    return this.#folders.get(path.toLowerCase());
  }

  /** Also finds a file as imports name it: without its extension, or as `.js` where it is TypeScript. */
  findFile(path: string): string | undefined {
    const key = path.toLowerCase();
    const index = this.#index(parentOf(key));
    return index?.get(key) ?? index?.get(key.replace(/\.[cm]?jsx?$/, ""));
  }

  /** The files at any depth in a folder. */
  listFiles(folder: string): string[] {
    const key = folder.toLowerCase();
    return [
      ...(this.#files.get(key) ?? []),
      ...(this.#subfolders.get(key) ?? []).flatMap((each) => this.listFiles(each)),
    ];
  }

  #index(folder: string): Map<string, string> | undefined {
    const files = this.#files.get(folder);
    const known = this.#indexes.get(folder);
    if (known || !files) return known;
    const keys = [(file: string) => file.replace(/(?<=[^/])(\.d)?\.\w+$/, ""), (file: string) => file];
    const index = new Map(keys.flatMap((toKey) => files.map((file) => [toKey(file.toLowerCase()), file] as const)));
    this.#indexes.set(folder, index);
    return index;
  }
}
