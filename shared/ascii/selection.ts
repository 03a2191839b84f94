import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { RunError } from "../diagnostics/index.ts";
import { childOf } from "../files/index.ts";
import { type Finding, findingOf } from "../findings/index.ts";
import { Git } from "../git/index.ts";
import type { Environment } from "../host/index.ts";
import { globMatcher } from "../repository/index.ts";

/** Which paths below a root are left out: those that the user excludes and those that git ignores. */
export class Selection {
  readonly warnings: Finding[] = [];
  readonly #ignored = new Set<string>();
  readonly #isExcluded: (path: string) => boolean;

  constructor(
    private readonly root: string,
    globs: readonly string[],
    private readonly env: Environment,
  ) {
    this.#isExcluded = globMatcher(globs);
  }

  includes(path: string): boolean {
    return !(this.#ignored.size > 0 && this.#ignored.has(path)) && !this.#isExcluded(path);
  }

  isInsideCheckout(folder = this.root): boolean {
    return existsSync(join(folder, ".git")) || (dirname(folder) !== folder && this.isInsideCheckout(dirname(folder)));
  }

  /** Asks git what it ignores at and below a folder. An ignored folder is one item, so the answer is short. */
  async learnIgnored(folder: string): Promise<void> {
    try {
      const paths = await new Git(join(this.root, folder), this.env).list([
        "ls-files",
        "-z",
        "--others",
        "--ignored",
        "--exclude-standard",
        "--directory",
      ]);
      for (const path of paths) this.#ignored.add(childOf(folder, path.replace(/\/$/, "")));
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      // git refuses to list from inside an ignored folder. Someone who names such a folder wants it checked.
      if (error.message.includes("directory entry not superset")) return;
      this.warnings.push(
        findingOf("git-unavailable", "warning", {
          message: `Files that git ignores are checked too, because ${error.message}`,
        }),
      );
    }
  }
}
