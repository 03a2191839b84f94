import { childOf, parentOf } from "../../base/files/index.ts";
import type { Listing } from "../../repository/packages/index.ts";
import { escapeRegex } from "../../base/regex/index.ts";
import { count, quote } from "../../base/text/index.ts";
import { tidyPath } from "./settings.ts";

/** An `omitted_paths` entry. These are Python's fnmatch patterns, not globs: `*` also matches `/`. */
class Omission {
  readonly #pattern: string;
  readonly #regex: RegExp;
  /** Text that every match holds. Looking for it first spares most regexes from ever being compiled. */
  readonly #longestLiteral: string;
  readonly prunedFolders = new Set<string>();

  constructor(readonly source: string) {
    this.#pattern = tidyPath(source);
    this.#regex = toRegex(this.#pattern);
    this.#longestLiteral = this.#pattern
      .split(/\[.*\]|[*?/]/s)
      .reduce((longest, part) => (part.length > longest.length ? part : longest));
  }

  omits(file: string): boolean {
    return this.#matches(file) || (file.startsWith(this.#pattern) && parentOf(file) === this.#pattern);
  }

  prunes(folder: string): boolean {
    const prunes = folder !== "" && this.#pattern.endsWith("/**") && this.#matches(`${folder}/`);
    if (prunes) this.prunedFolders.add(folder);
    return prunes;
  }

  #matches(path: string): boolean {
    return path.includes(this.#longestLiteral) && this.#regex.test(this.#pattern.startsWith("*") ? `/${path}` : path);
  }
}

function toRegex(pattern: string): RegExp {
  const runs = [""];
  for (const [token, negation, members] of pattern.matchAll(/\*+|\[(!?)(\][^\]]*|[^\]]+)\]|[^]/gu)) {
    if (token.startsWith("*")) runs.push("");
    else
      runs[runs.length - 1]! +=
        members === undefined ? (token === "?" ? "." : escapeRegex(token)) : toSet(members, negation === "!");
  }
  // Between two stars the first place that fits is always good enough; a lookahead commits to it, so nothing backtracks.
  const parts = runs.map((run, i) =>
    i === 0 ? run : i === runs.length - 1 ? `.*${run}` : `(?=(?<run${i}>.*?${run}))\\k<run${i}>`,
  );
  return new RegExp(`^${parts.join("")}$`, "su");
}

function toSet(members: string, isNegated: boolean): string {
  const point = (character: string): string => `\\u{${character.codePointAt(0)!.toString(16)}}`;
  const ranges = members.replace(/([^])(?:-([^]))?/gu, (_, from: string, to: string = from) =>
    from.codePointAt(0)! <= to.codePointAt(0)! ? `${point(from)}-${point(to)}` : "",
  );
  return `[${isNegated ? "^" : ""}${ranges}]`;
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

  prunes(folder: string): boolean {
    return this.#pruning.some((omission) => omission.prunes(folder));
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
