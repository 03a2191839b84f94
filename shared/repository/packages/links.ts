import { append } from "../../base/collections/index.ts";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import type { Package } from "./package.ts";
import type { Repository } from "./repository.ts";
import type { Resolution } from "./resolution.ts";
import { targetByPaths, type TestTarget } from "./test-target.ts";

/** A node's use of another node, or of files. */
export interface Use {
  readonly user: Package;
  /** Only the user's own tests and tools need it, so a change goes no further. */
  readonly isTestOnly: boolean;
  /** The user needs the other node's tests too, as with a test jar. */
  readonly usesTests?: boolean;
  /** Where a reference writes it down, as in "src/main.ts:3 imports". */
  readonly reference?: string;
  /** For a folder: which of the files in it. Default: all. */
  readonly matches?: (file: string) => boolean;
}

export type UseOptions = Partial<Omit<Use, "user">>;

/** A lockfile, catalog or root manifest, of which each user needs only a part. */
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

/** How an ecosystem's source code imports another package by name. */
export interface ImportSyntax {
  /** The files that may hold such imports. */
  readonly files: RegExp;
  /** Global. Its first group is the name that is imported. */
  readonly pattern: RegExp;
  /** The package, or the paths from the root, that a name stands for in a file. */
  resolve(name: string, file: string, user: Package): readonly (Package | string)[];
}

/** The edges of the package graph, which each ecosystem fills in. */
export class Links {
  readonly usersOf = new Map<Package, Use[]>();
  /** By path in lower case, since builds on Windows and macOS may spell one in any. */
  readonly inputs = new Map<string, Use[]>();
  readonly sharedFiles: SharedFile[] = [];
  readonly assumptions: Assumption[] = [];
  readonly importSyntaxes: ImportSyntax[] = [];
  /** How each package is tested. It is worked out only for those that get a job. */
  readonly testTargets = new Map<Package, () => TestTarget>();
  /** The shared scripts whose references count for a node, since its reader does not follow them all. */
  readonly scripts = new Map<Package, string[]>();
  /** For each package, the folders of the samples, tools and fixtures that are folded into it. */
  readonly samples = new Map<Package, string[]>();

  constructor(
    /** For each manifest that is no node of its own, the package that it is folded into. */
    private readonly foldedInto: ReadonlyMap<Package, Package>,
    /** The files that the change touches. */
    readonly changed: ReadonlySet<string>,
  ) {}

  isNode(item: Package): boolean {
    return !this.foldedInto.has(item);
  }

  findTestTarget(item: Package): TestTarget {
    return this.testTargets.get(item)?.() ?? targetByPaths("other", [item.folder]);
  }

  depend(user: Package, dependency: Package, isTestOnly = false, more: UseOptions = {}): void {
    // The package around a folded manifest owns its files.
    for (const target of [dependency, this.foldedInto.get(dependency)])
      if (target && target !== user) append(this.usersOf, target, { ...more, user, isTestOnly });
  }

  /** A file or folder that the user is built from. It need not exist: its coming or going is a change too. */
  input(user: Package, path: string | undefined, options: UseOptions = {}): void {
    if (path !== undefined) append(this.inputs, path.toLowerCase(), { isTestOnly: false, ...options, user });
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
