import { join } from "node:path";
import { RunError } from "../../base/diagnostics/index.ts";
import { childOf, displayPath } from "../../base/files/index.ts";
import { type Finding, toFinding } from "../findings/index.ts";
import { checkoutAround, Git, ignoredPaths, markedBinary } from "../../repository/git/index.ts";
import type { Environment } from "../../base/command/index.ts";
import { globMatcher } from "../../repository/packages/index.ts";

/** Which paths below a root are left out: those that the user excludes and those that git ignores. */
export class Selection {
  readonly warnings: Finding[] = [];
  readonly isInsideCheckout: boolean;
  readonly #ignored: Set<string>;
  readonly #hasNegatedGlob: boolean;
  readonly #isExcluded: (path: string) => boolean;

  constructor(
    private readonly root: string,
    globs: readonly string[],
    skippedFiles: readonly string[],
    private readonly env: Environment,
  ) {
    this.#isExcluded = globMatcher(globs, root);
    this.isInsideCheckout = checkoutAround(root) !== undefined;
    this.#hasNegatedGlob = globs.some((glob) => glob.startsWith("!"));
    this.#ignored = new Set(skippedFiles.map((file) => displayPath(root, file)));
  }

  includes(path: string): boolean {
    // Testing the size first saves hashing every path when nothing is ignored.
    const isIgnored = this.#ignored.size > 0 && this.#ignored.has(path);
    return !isIgnored && !this.#isExcluded(path);
  }

  /** With a `!` glob, an excluded folder is still entered, because the glob may include a file in it again. */
  mayEnter(folder: string): boolean {
    return this.#hasNegatedGlob ? !this.#ignored.has(folder) : this.includes(folder);
  }

  /** The files that .gitattributes marks as binary. When git fails, no file counts as marked. */
  async binariesAmong(paths: readonly string[]): Promise<Set<string>> {
    if (paths.length === 0 || !this.isInsideCheckout) return new Set();
    return markedBinary(new Git(this.root, this.env), paths).catch((error: unknown) => {
      if (error instanceof RunError) return new Set();
      throw error;
    });
  }

  /** Asks git what it ignores at and below a folder. */
  async loadIgnored(folder: string): Promise<void> {
    try {
      for (const path of await ignoredPaths(new Git(join(this.root, folder), this.env)))
        this.#ignored.add(childOf(folder, path));
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      // git refuses to list from inside an ignored folder. Someone who names such a folder wants it checked.
      if (error.message.includes("directory entry not superset")) return;
      this.warnings.push(
        toFinding("git-unavailable", "warning", {
          message: `Files that git ignores are checked too, because ${error.message}`,
        }),
      );
    }
  }
}
