import { lstatSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import {
  ancestorsOf,
  childOf,
  decodeText,
  isFile,
  isFolder,
  parentOf,
  readBytes,
  staysInside,
} from "../../base/files/index.ts";
import { type Git, SUBMODULE, SYMBOLIC_LINK, type Tracked, trackedFiles } from "../../repository/git/index.ts";
import { FileTree, listFolder, walk } from "../../repository/packages/index.ts";

const LARGEST_FILE_MEBIBYTES = 16;

/** The files of a checkout, or of one of its commits. Paths start at its top. */
export class Files {
  readonly all: readonly string[];
  /** Finds a path in any letter case. */
  readonly tree: FileTree;
  readonly #files: ReadonlySet<string>;
  readonly #folders = new Set([""]);
  readonly #submodules: ReadonlySet<string>;
  readonly #notOnDisk: ReadonlySet<string>;
  /** The content of files that are read from git. */
  readonly #loaded = new Map<string, Buffer | undefined>();

  private constructor(
    readonly top: string,
    private readonly tracked: Tracked,
    /** Where the files that are not on the disk are read from. An empty `commit` is the index. */
    private readonly store?: { readonly git: Git; readonly commit: string },
  ) {
    this.all = tracked.files;
    this.tree = new FileTree(tracked.files);
    this.#files = new Set(tracked.files);
    for (const path of [...tracked.files.map(parentOf), ...tracked.submodules])
      for (let folder = path; !this.#folders.has(folder); folder = parentOf(folder)) this.#folders.add(folder);
    this.#submodules = new Set(tracked.submodules);
    this.#notOnDisk = new Set(tracked.skipped);
  }

  /** What git tracks. In a new repository, where that is nothing, it is what `git add` would take. */
  static async ofCheckout(git: Git): Promise<Files> {
    const [tracked, deleted] = await Promise.all([trackedFiles(git), git.list(["ls-files", "-z", "--deleted"])]);
    const gone = new Set(deleted);
    const files =
      tracked.files.length > 0
        ? tracked.files.filter((path) => !gone.has(path))
        : await git.list(["ls-files", "-z", "--others", "--exclude-standard"]);
    return new Files(git.folder, { ...tracked, files }, { git, commit: "" });
  }

  static async ofCommit(git: Git, commit: string): Promise<Files> {
    const tracked: Tracked = { files: [], submodules: [], links: new Set(), skipped: [] };
    for (const line of await git.list(["ls-tree", "-r", "-z", commit])) {
      const path = line.slice(line.indexOf("\t") + 1);
      (line.startsWith(SUBMODULE) ? tracked.submodules : tracked.files).push(path);
      if (line.startsWith(SYMBOLIC_LINK)) tracked.links.add(path);
    }
    return new Files(git.folder, { ...tracked, skipped: tracked.files }, { git, commit });
  }

  /** Every file of a folder that is not in a checkout. */
  static ofFolder(top: string): Files {
    const listings = [
      ...walk(
        "",
        (path) => listFolder(top, path),
        (_, name) => name !== "node_modules",
      ),
    ];
    const paths = (kind: "files" | "links"): string[] =>
      listings.flatMap((listing) => listing[kind].map((name) => childOf(listing.path, name)));
    const links = paths("links");
    return new Files(top, { files: [...paths("files"), ...links], submodules: [], links: new Set(links), skipped: [] });
  }

  hasFile(path: string): boolean {
    return this.#files.has(path);
  }

  hasFolder(path: string): boolean {
    return this.#folders.has(path);
  }

  isLink(path: string): boolean {
    return this.tracked.links.has(path);
  }

  /** Whether a path lies in a submodule, or exists behind a link to a folder. Git lists neither. */
  isBeyondList(path: string): boolean {
    const isOnDisk = (): boolean => isFile(join(this.top, path)) || isFolder(join(this.top, path));
    return ancestorsOf(path).some((folder) => this.#submodules.has(folder) || (this.isLink(folder) && isOnDisk()));
  }

  /** Reads those of these files that only git has, in one call. `read` needs this first. */
  async load(paths: Iterable<string>): Promise<void> {
    const wanted = [...new Set(paths)].filter((path) => this.#notOnDisk.has(path) && !this.#loaded.has(path));
    if (!this.store || wanted.length === 0) return;
    const { git, commit } = this.store;
    const objects = await git.readObjects(
      wanted.map((path) => `${commit}:${path}`),
      commit ? ["--follow-symlinks"] : [],
    );
    for (const [i, path] of wanted.entries()) this.#loaded.set(path, objects[i]?.content);
  }

  readBytes(path: string): Buffer {
    const file = join(this.top, path);
    const loaded = this.#loaded.get(path);
    if (loaded) return loaded;
    if (this.#notOnDisk.has(path)) throw new InputError("Cannot read the file: git does not have it.", { path });
    // A pull request can add a link to any file of the agent.
    const isSymbolicLink = lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
    if (isSymbolicLink && !staysInside(this.top, file))
      throw new InputError("Cannot read the file: it is a link that leads out of the checkout.", { path });
    return readBytes(file, { shownAs: path, maxMebibytes: LARGEST_FILE_MEBIBYTES });
  }

  /** Throws an InputError when the file cannot be read. */
  read(path: string): string {
    return decodeText(this.readBytes(path));
  }
}
