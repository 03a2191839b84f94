import { groupBy } from "../../base/collections/index.ts";
import { ancestorsOf, parentOf } from "../../base/files/index.ts";
import { isLockfile, isOwnTest, isSourceIn } from "./file-kinds.ts";
import type { Package } from "./package.ts";

const SOURCE_FOLDERS = /^(src|lib|include|Sources|tests?|benches)\//;
const TOOL_FOLDERS = /^(\.|(scripts?|tools|eng|build|ci|hack)\/)/;

/** Tells which nodes a file belongs to: those of the nearest folder above it that has any. */
export class Owners {
  readonly #byFolder: Map<string, Package[]>;
  readonly #nearest = new Map<string, readonly Package[]>();
  /** The folders that have a package somewhere below them. */
  readonly #above: Set<string>;

  constructor(nodes: readonly Package[]) {
    const owners = nodes.filter(({ role }) => role !== "auxiliary");
    this.#byFolder = groupBy(owners, ({ folder }) => folder);
    const below = owners.filter(({ role, folder }) => role === "package" && folder !== "");
    this.#above = new Set(below.flatMap(({ folder }) => ancestorsOf(folder)));
  }

  /** A package in the root with others below it owns only its manifest and its own sources and tests. */
  find(path: string): readonly Package[] {
    const around = this.findAround(path);
    if (around[0]?.folder !== "" || !this.#above.has("")) return around;
    return around.filter((root) => belongsToRoot(root, path));
  }

  /** As `find`, but a package in the root is around every loose file. */
  findAround(path: string): readonly Package[] {
    return this.#byFolder.get(path) ?? this.#findAtOrAbove(parentOf(path));
  }

  holdsPackages(folder: string): boolean {
    return this.#above.has(folder);
  }

  #findAtOrAbove(folder: string): readonly Package[] {
    const known = this.#byFolder.get(folder) ?? this.#nearest.get(folder);
    if (known) return known;
    const owners = folder === "" ? [] : this.#findAtOrAbove(parentOf(folder));
    this.#nearest.set(folder, owners);
    return owners;
  }
}

function belongsToRoot(root: Package, path: string): boolean {
  const isAtTop = !path.includes("/");
  if (path === root.manifest || (isAtTop && isLockfile(path)) || SOURCE_FOLDERS.test(path)) return true;
  // Every Go file outside a nested module is compiled with the root.
  if (root.language === "go" && path.endsWith(".go")) return true;
  // JavaScript at the top is mostly the settings of tools that serve the whole repository.
  if (TOOL_FOLDERS.test(path) || (isAtTop && root.language === "js" && !/^(index|main)\./.test(path))) return false;
  return isSourceIn(root.language, path) || isOwnTest(root, path);
}
