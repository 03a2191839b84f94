import type { Heading } from "../../base/markup/index.ts";
import { type UserRegex, withinRegexTimeLimit } from "../../base/regex/index.ts";
import { nearest, quote } from "../../base/text/index.ts";
import type { Outline } from "./outline.ts";
import type { Section } from "./settings.ts";

/** The patterns from a top-level section down to one with no children. Each chain is judged alone. */
type Chain = readonly UserRegex[];

function chainsOf(sections: readonly Section[]): Chain[] {
  return sections.flatMap(({ pattern, children }) =>
    children.length === 0 ? [[pattern]] : chainsOf(children).map((chain) => [pattern, ...chain]),
  );
}

export class SectionChecker {
  readonly #chains: Chain[];
  readonly #matches = new Map<UserRegex, Set<string>>();

  /** Headings repeat from file to file, so each text is matched once, here. */
  constructor(sections: readonly Section[], outlines: readonly Outline[]) {
    this.#chains = chainsOf(sections);
    const distinct = new Set<string>();
    for (const { headings } of outlines) for (const { text } of headings) distinct.add(text);
    const texts = [...distinct];
    for (const pattern of new Set(this.#chains.flat())) {
      const verdicts = withinRegexTimeLimit(texts, (text) => pattern.test(text));
      this.#matches.set(pattern, new Set(texts.filter((_, i) => verdicts[i])));
    }
  }

  /** What a file lacks, and the line that is most likely at fault. */
  check(headings: readonly Heading[], maxLevel: number): { message: string; line: number } | undefined {
    const counted = headings.filter(({ level }) => level <= maxLevel);
    const missing = this.#chains.flatMap((chain) => {
      const met = this.#depthReached(chain, counted);
      if (met === chain.length) return [];
      const hint = this.#hint(chain[met]!, headings, maxLevel);
      const text = chain.map(({ source }) => source).join(" -> ");
      return {
        text: hint ? `${text} (line ${hint.heading.line} has ${quote(hint.heading.text)}${hint.remark})` : text,
        line: hint?.heading.line,
      };
    });
    if (missing.length === 0) return undefined;
    return {
      message: `No heading matches the required ${missing.length === 1 ? "section" : "sections"}: ${missing.map(({ text }) => text).join("; ")}`,
      line: missing.find(({ line }) => line)?.line ?? 1,
    };
  }

  /** How many patterns of the chain some line of nested headings meets. */
  #depthReached(chain: Chain, headings: readonly Heading[]): number {
    const firstMatches = this.#matches.get(chain[0]!)!;
    if (chain.length === 1) return Number(headings.some(({ text }) => firstMatches.has(text)));
    const open: { level: number; met: number }[] = [];
    let best = 0;
    for (const { level, text } of headings) {
      while ((open.at(-1)?.level ?? 0) >= level) open.pop();
      const above = open.at(-1)?.met ?? 0;
      const met = above + Number(this.#matches.get(chain[above]!)!.has(text));
      if (met === chain.length) return met;
      best = Math.max(best, met);
      open.push({ level, met });
    }
    return best;
  }

  #hint(
    pattern: UserRegex,
    headings: readonly Heading[],
    maxLevel: number,
  ): { heading: Heading; remark: string } | undefined {
    const misplaced = headings.find(({ text }) => this.#matches.get(pattern)!.has(text));
    if (misplaced)
      return {
        heading: misplaced,
        remark:
          misplaced.level > maxLevel ? `, but levels past ${maxLevel} do not count` : ", but not under its parent",
      };
    const words = pattern.source
      .replace(/^\(\?i\)|\[(.)[^\]]*\]|\.[*+]|\\(\W)|[$()*+?^]/g, "$1$2")
      .replace(/ +/g, " ")
      .trim();
    const texts = headings.map(({ text }) => text);
    const likely =
      nearest(words, texts) ?? texts.find((text) => words !== "" && text.toLowerCase().includes(words.toLowerCase()));
    return likely === undefined ? undefined : { heading: headings[texts.indexOf(likely)]!, remark: "" };
  }
}
