import { posix } from "node:path";
import { childOf, parentOf } from "../../../../base/files/index.ts";
import type { Repository } from "../../repository.ts";

/** Translates between the full paths that MSBuild's properties hold and paths from the repository's root. */
export class ProjectPaths {
  readonly #root: string;

  constructor(
    private readonly project: string,
    private readonly repository: Repository,
  ) {
    this.#root = posix.join("/", repository.root.replaceAll("\\", "/"));
  }

  /** A path from the repository's root; undefined for one outside. A relative one starts at `folder`. */
  locate(path: string, folder = parentOf(this.project)): string | undefined {
    if (/^[A-Za-z]:/.test(path)) return undefined;
    return this.repository.locate("", posix.relative(this.#root, this.fullPath(path, folder)));
  }

  fullPath(path: string, folder = parentOf(this.project)): string {
    const tidy = path.replaceAll("\\", "/");
    return tidy.startsWith("/") ? posix.normalize(tidy) : posix.join(this.#root, folder, tidy);
  }

  /** The path as it is spelt on disk. Projects are often written on Windows, where letter case does not matter. */
  findExisting(path: string | undefined): string | undefined {
    if (path === undefined || this.repository.has(path)) return path;
    let found = "";
    for (const name of path.split("/")) {
      const { files, folders } = this.repository.list(found);
      const match =
        name === ".." ? name : [...folders, ...files].find((each) => each.toLowerCase() === name.toLowerCase());
      if (match === undefined) return undefined;
      found = childOf(found, match);
    }
    return found;
  }

  /** The nearest folder at or above `start` that holds the file. */
  findFolderAbove(start: string, name: string): string | undefined {
    const holdsFile = (folder: string): boolean =>
      Boolean(name.includes("/") ? this.findExisting(childOf(folder, name)) : this.repository.findFile(folder, [name]));
    return this.repository.foldersAbove(childOf(start, name)).find(holdsFile);
  }

  /** The value of a property such as `MSBuildThisFileDirectory` in `file`. The key is in lower case. */
  reservedProperty(key: string, file: string): string | undefined {
    const [, whose, part] = /^msbuild(project|thisfile)(directory|fullpath|name|file|extension|)$/.exec(key) ?? [];
    if (part === undefined) return undefined;
    const path = whose === "project" ? this.project : file;
    if (part === "directory") return posix.join(this.#root, parentOf(path), whose === "project" ? "" : "/");
    if (part === "fullpath") return posix.join(this.#root, path);
    if (part === "name") return posix.parse(path).name;
    return part === "extension" ? posix.extname(path) : posix.basename(path);
  }
}
