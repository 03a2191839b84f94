import { childOf, parentOf } from "../../base/files/index.ts";
import type { Listing } from "../../repository/packages/index.ts";
import { count, quote } from "../../base/text/index.ts";
import { fnmatchToRegex } from "./fnmatch.ts";
import { tidyPath } from "./settings-reader.ts";

/** One pattern of `omitted_paths`. */
class Omission {
  readonly #pattern: string;
  readonly #regex: RegExp;
  /** Text that every match holds. Looking for it first spares most regexes from ever being compiled. */
  readonly #longestLiteral: string;
  readonly prunedFolders = new Set<string>();

  constructor(readonly source: string) {
    this.#pattern = tidyPath(source);
    this.#regex = fnmatchToRegex(this.#pattern);
    this.#longestLiteral = this.#pattern
      .split(/\[.*\]|[*?/]/s)
      .reduce((longest, part) => (part.length > longest.length ? part : longest));
  }

  /** A pattern that names a folder also omits the files directly in it. */
  omits(file: string): boolean {
    return this.#matches(file) || (file.startsWith(this.#pattern) && parentOf(file) === this.#pattern);
  }

  /** Only a pattern that ends in two stars keeps the walk out of a folder. */
  prunes(folder: string): boolean {
    return folder !== "" && this.#pattern.endsWith("/**") && this.#matches(`${folder}/`);
  }

  #matches(path: string): boolean {
    // The added slash lets a pattern that starts with a star and a slash match in the root too.
    return path.includes(this.#longestLiteral) && this.#regex.test(this.#pattern.startsWith("*") ? `/${path}` : path);
  }
}

export class Omissions {
  readonly #all: Omission[];
  readonly #pruning: Omission[];

  constructor(patterns: readonly string[]) {
    this.#all = patterns.map((pattern) => new Omission(pattern));
    this.#pruning = this.#all.filter(({ source }) => source.includes("**"));
  }

  omits(file: string): boolean {
    return this.patternFor(file) !== undefined;
  }

  patternFor(file: string): string | undefined {
    return this.#all.find((omission) => omission.omits(file))?.source;
  }

  /** Tells whether the walk must stay out of a folder, and remembers the folder for `describe`. */
  prunes(folder: string): boolean {
    const omission = this.#pruning.find((each) => each.prunes(folder));
    omission?.prunedFolders.add(folder);
    return omission !== undefined;
  }

  /** A line for each pattern, saying how much of these folders it hides. */
  describe(folders: readonly Listing[]): string[] {
    const files = folders.flatMap(({ path, files: names }) => names.map((name) => childOf(path, name)));
    return this.#all.map((omission) => {
      const pruned =
        omission.prunedFolders.size > 0 ? `, and ${count(omission.prunedFolders.size, "folder")} not entered` : "";
      return `The omission ${quote(omission.source)} hides ${count(files.filter((file) => omission.omits(file)).length, "file")}${pruned}.`;
    });
  }
}
