// Named sets of files, for stages that are written by hand.
import { append } from "../../base/collections/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { quote } from "../../base/text/index.ts";
import type { Package, PathTest } from "../packages/index.ts";
import { type GlobChecker, splitPair } from "./options.ts";

/** The task's other outputs. Variable names ignore letter case. */
const TAKEN = /^(matrix|jobCount|packages)$/i;

export class Areas {
  readonly #matchers = new Map<string, PathTest>();

  /** Items with one name make one area. */
  constructor(items: readonly string[], globs: GlobChecker) {
    const globsByName = new Map<string, string[]>();
    for (const item of items) {
      const [name, glob] = splitPair(item, "areas", "backend=services/**");
      if (!/^[A-Za-z]\w*$/.test(name) || TAKEN.test(name))
        throw new InputError(
          `An area's name becomes an output variable, so it must be a letter and then letters, digits or _, and not matrix, jobCount or packages. It is ${quote(name)}.`,
        );
      append(
        globsByName,
        [...globsByName.keys()].find((known) => known.toLowerCase() === name.toLowerCase()) ?? name,
        glob,
      );
    }
    for (const [name, own] of globsByName) this.#matchers.set(name, globs.check(`the area ${name}`, own));
  }

  get size(): number {
    return this.#matchers.size;
  }

  hold(path: string): boolean {
    return [...this.#matchers.values()].some((matches) => matches(path));
  }

  /** For each area, whether it holds a changed file or an affected package. */
  judge(files: readonly string[], packages: readonly Package[], isEverything: boolean): Record<string, boolean> {
    const paths = [...files, ...packages.map(({ folder, manifest }) => folder || manifest)];
    return Object.fromEntries(
      Array.from(this.#matchers, ([name, matches]) => [name, isEverything || paths.some((path) => matches(path))]),
    );
  }
}
