import type { Heading } from "../../base/markup/index.ts";
import { type UserRegex, withinRegexTimeLimit } from "../../base/regex/index.ts";
import { nearest, quote } from "../../base/text/index.ts";
import type { Section } from "../settings/index.ts";
import type { Outline } from "./outline.ts";

interface Pattern {
  readonly source: string;
  /** The headings, of all the readmes, that the pattern matches. */
  readonly matches: ReadonlySet<string>;
}

/** The patterns from a top-level section down to one with no children. Each chain is judged alone. */
type Chain = readonly Pattern[];

/** A heading that may have been meant for a missing section. */
interface Hint {
  readonly heading: Heading;
  readonly remark: string;
}

interface MissingSection {
  /** The patterns of its chain. */
  readonly name: string;
  readonly hint: Hint | undefined;
}

export class SectionChecker {
  readonly #chains: readonly Chain[];

  /** Headings repeat from file to file, so each text is matched once, here. */
  constructor(sections: readonly Section[], outlines: readonly Outline[]) {
    const texts = new Set<string>();
    for (const { headings } of outlines) for (const { text } of headings) texts.add(text);
    this.#chains = buildChains(sections, [...texts]);
  }

  findMissing(headings: readonly Heading[], maxLevel: number): MissingSection[] {
    const counted = headings.filter(({ level }) => level <= maxLevel);
    return this.#chains.flatMap((chain) => {
      const firstUnmatched = chain[countMatched(chain, counted)];
      if (!firstUnmatched) return [];
      return {
        name: chain.map(({ source }) => source).join(" -> "),
        hint: findHint(firstUnmatched, headings, maxLevel),
      };
    });
  }
}

/** Says which sections a readme lacks, and gives the line that is most likely at fault. */
export function describeMissing(missing: readonly MissingSection[]): { message: string; line: number } {
  const list = missing.map(describeSection).join("; ");
  return {
    message: `No heading matches the required ${missing.length === 1 ? "section" : "sections"}: ${list}`,
    line: missing.find(({ hint }) => hint)?.hint?.heading.line ?? 1,
  };
}

function buildChains(sections: readonly Section[], texts: readonly string[]): Chain[] {
  return sections.flatMap((section) => {
    const pattern = matchTexts(section.pattern, texts);
    if (section.children.length === 0) return [[pattern]];
    return buildChains(section.children, texts).map((chain) => [pattern, ...chain]);
  });
}

function matchTexts(regex: UserRegex, texts: readonly string[]): Pattern {
  const isMatch = withinRegexTimeLimit(texts, (text) => regex.test(text));
  return { source: regex.source, matches: new Set(texts.filter((_, i) => isMatch[i])) };
}

/** Counts the patterns, from the chain's start, that are matched by headings nested inside one another. */
function countMatched(chain: Chain, headings: readonly Heading[]): number {
  if (chain.length === 1) return headings.some(({ text }) => chain[0]!.matches.has(text)) ? 1 : 0;
  const ancestors: { level: number; matched: number }[] = [];
  let best = 0;
  for (const { level, text } of headings) {
    while ((ancestors.at(-1)?.level ?? 0) >= level) ancestors.pop();
    const matchedAbove = ancestors.at(-1)?.matched ?? 0;
    const matched = chain[matchedAbove]!.matches.has(text) ? matchedAbove + 1 : matchedAbove;
    if (matched === chain.length) return matched;
    best = Math.max(best, matched);
    ancestors.push({ level, matched });
  }
  return best;
}

function findHint(pattern: Pattern, headings: readonly Heading[], maxLevel: number): Hint | undefined {
  const misplaced = headings.find(({ text }) => pattern.matches.has(text));
  if (misplaced) {
    const isTooDeep = misplaced.level > maxLevel;
    const remark = isTooDeep ? `, but levels past ${maxLevel} do not count` : ", but not under its parent";
    return { heading: misplaced, remark };
  }
  const words = withoutRegexSyntax(pattern.source);
  const texts = headings.map(({ text }) => text);
  const likely =
    nearest(words, texts) ?? texts.find((text) => words !== "" && text.toLowerCase().includes(words.toLowerCase()));
  const heading = headings.find(({ text }) => text === likely);
  return heading && { heading, remark: "" };
}

/** Turns `^[Gg]etting +started.*` into `Getting started`. */
function withoutRegexSyntax(source: string): string {
  return source
    .replace(/^\(\?i\)|\[(.)[^\]]*\]|\.[*+]|\\(\W)|[$()*+?^]/g, "$1$2")
    .replace(/ +/g, " ")
    .trim();
}

function describeSection({ name, hint }: MissingSection): string {
  return hint ? `${name} (line ${hint.heading.line} has ${quote(hint.heading.text)}${hint.remark})` : name;
}
