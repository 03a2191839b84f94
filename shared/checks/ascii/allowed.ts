import { InputError } from "../../base/diagnostics/index.ts";
import { quote } from "../../base/text/index.ts";
import { globMatcher, type PathTest } from "../../repository/packages/index.ts";
import { codePoint } from "./characters.ts";

export type CharacterTest = (character: string) => boolean;

export const isBidiControl: CharacterTest = (character) => /\p{Bidi_Control}/u.test(character);

/** Both ends are code points, and both are included. */
type Range = readonly [from: number, to: number];

const LAST_CODE_POINT = 0x10ffff;
/** A character, as it is or as `U+00E9`; or two of them with `-` or `..` between. The second may lack its `U+`. */
const RANGE = /([Uu]\+\p{AHex}{4,6}|\P{ASCII})(?:(?:-|\.\.)((?:[Uu]\+)?\p{AHex}{4,6}|\P{ASCII}))?/gu;
const WORDS: Record<string, string> = { bom: "U+FEFF", any: "U+0080-U+10FFFF" };

/** Returns a function that gives the characters allowed in a file. Each of `byPath` is `glob=characters`. */
export function parseAllowed(
  everywhere: readonly string[],
  byPath: readonly string[],
  root: string,
): (path: string) => CharacterTest {
  const common = parseCharacters(everywhere);
  const rules = byPath.map((item) => parsePathRule(item, root));
  return (path) => {
    const tests = [common, ...rules.filter(({ applies }) => applies(path)).map(({ allows }) => allows)];
    return (character) => tests.some((test) => test(character));
  };
}

function parsePathRule(item: string, root: string): { applies: PathTest; allows: CharacterTest } {
  const [, glob, characters] = /^(.+?)\s*=(.+)$/s.exec(item) ?? [];
  if (!glob || !characters)
    throw new InputError(
      `The item ${quote(item)} of allowIn (--allow-in) must be a glob, = and characters, as in docs=U+00E9.`,
    );
  const withoutWords = characters.replace(/\b(bom|any)\b/gi, (word) => WORDS[word.toLowerCase()]!);
  return { applies: globMatcher([glob], root), allows: parseCharacters([withoutWords]) };
}

function parseCharacters(items: readonly string[]): CharacterTest {
  const ranges = items.flatMap(parseRanges);
  // Bidirectional controls can make code read differently from how it runs, so a wide range must not allow them by chance.
  const bidiRanges = ranges.filter(hasOnlyBidiControls);
  return (character) => {
    const point = codePoint(character);
    return (isBidiControl(character) ? bidiRanges : ranges).some(([from, to]) => point >= from && point <= to);
  };
}

function parseRanges(item: string): Range[] {
  const ranges = Array.from(item.matchAll(RANGE), ([, from = "", to = from]): Range => [parseEnd(from), parseEnd(to)]);
  if (ranges.length > 0 && ranges.every(([from, to]) => from <= to && to <= LAST_CODE_POINT)) return ranges;
  throw new InputError(
    `The allowed item ${quote(item)} is neither a non-ASCII character nor a code point such as U+00E9 or U+2500-U+257F.`,
  );
}

function parseEnd(text: string): number {
  const isLiteral = /\P{ASCII}/u.test(text);
  return isLiteral ? codePoint(text) : parseInt(text.replace(/^U\+/i, ""), 16);
}

function hasOnlyBidiControls([from, to]: Range): boolean {
  for (let point = from; point <= to; point++) if (!isBidiControl(String.fromCodePoint(point))) return false;
  return true;
}
