import { append } from "../../base/collections/index.ts";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import type { Package } from "./package.ts";
import type { Resolution } from "./resolution.ts";
import type { Repository } from "./repository.ts";

/** A node's use of another node, or of files. */
export interface Use {
  readonly user: Package;
  /** Only the user's own tests and tools need it, so a change goes no further. */
  readonly isTestOnly: boolean;
  /** For a folder: which of the files in it. Default: all. */
  readonly matches?: (file: string) => boolean;
}

/** A lockfile, catalog or central version file, of which each user needs only some entries. */
export interface SharedFile {
  readonly path: string;
  readonly users: readonly Package[];
  /** Called only when the file has changed, once for each side. Throws an InputError when it cannot tell. */
  resolve(repository: Repository): Resolution;
}

/** A node whose dependencies could not all be read, and the nodes that it is therefore taken to need. */
export interface Assumption {
  readonly user: Package;
  readonly among: readonly Package[];
  readonly reason: Diagnostic;
}

/** The edges of the package graph, which each ecosystem fills in. */
export class Links {
  readonly usersOf = new Map<Package, Use[]>();
  /** By path in lower case, since builds on Windows and macOS may spell one in any. */
  readonly inputs = new Map<string, Use[]>();
  readonly sharedFiles: SharedFile[] = [];
  readonly assumptions: Assumption[] = [];

  /** `partOf` gives, for each manifest that is not a node of its own, the package that it is a part of. */
  constructor(private readonly partOf: ReadonlyMap<Package, Package>) {}

  isNode(item: Package): boolean {
    return !this.partOf.has(item);
  }

  depend(user: Package, dependency: Package, isTestOnly = false): void {
    const target = this.partOf.get(dependency) ?? dependency;
    if (this.isNode(user) && target !== user) append(this.usersOf, target, { user, isTestOnly });
  }

  /** A file or folder that the user is built from. It need not exist: its coming or going is a change too. */
  input(user: Package, path: string | undefined, { isTestOnly = false, matches }: Partial<Use> = {}): void {
    if (path !== undefined && this.isNode(user)) append(this.inputs, path.toLowerCase(), { user, isTestOnly, matches });
  }

  share(file: SharedFile): void {
    const users = file.users.filter((user) => this.isNode(user));
    if (users.length > 0) this.sharedFiles.push({ ...file, users });
  }

  /** A file of which only a part concerns its users. `read` gives that part. */
  shareSettings(path: string, users: readonly Package[], read: (repository: Repository) => string): void {
    this.share({ path, users, resolve: (side) => ({ settings: read(side), entries: new Map(), findRoots: () => [] }) });
  }

  assume(user: Package, among: readonly Package[], reason: Diagnostic): void {
    if (this.isNode(user)) this.assumptions.push({ user, among, reason });
  }
}
