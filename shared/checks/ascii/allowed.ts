import { InputError } from "../../base/diagnostics/index.ts";
import { quote } from "../../base/text/index.ts";
import { globMatcher } from "../../repository/packages/index.ts";

export type CharacterTest = (character: string) => boolean;

export const isBidiControl: CharacterTest = (character) => /\p{Bidi_Control}/u.test(character);

const WORDS: Record<string, string> = { bom: "U+FEFF", any: "U+0080-U+10FFFF" };

/** Each item is characters as they are or as `U+00E9`. Two of them with `-` or `..` between are a range. */
function parseCharacters(items: readonly string[]): CharacterTest {
  const pointOf = (text: string): number =>
    text > "\x7f" ? text.codePointAt(0)! : parseInt(text.replace(/^U\+/i, ""), 16);
  const ranges = items.flatMap((item) => {
    const found = Array.from(
      item.matchAll(/([Uu]\+\p{AHex}{4,6}|\P{ASCII})(?:(?:-|\.\.)((?:[Uu]\+)?\p{AHex}{4,6}|\P{ASCII}))?/gu),
      ([, from, to = from]): [number, number] => [pointOf(from!), pointOf(to!)],
    );
    if (found.length > 0 && found.every(([from, to]) => from <= to && to <= 0x10ffff)) return found;
    throw new InputError(
      `The allowed item ${quote(item)} is neither a non-ASCII character nor a code point such as U+00E9 or U+2500-U+257F.`,
    );
  });
  // These can make code read differently from how it runs, so only a range of nothing else allows them.
  const isOnlyBidi = ([from, to]: [number, number]): boolean =>
    to - from < 8 &&
    Array.from({ length: to - from + 1 }, (_, i) => String.fromCodePoint(from + i)).every(isBidiControl);
  const named = ranges.filter(isOnlyBidi);
  return (character) => {
    const point = character.codePointAt(0)!;
    return (isBidiControl(character) ? named : ranges).some(([from, to]) => point >= from && point <= to);
  };
}

/** Gives the characters allowed in a file. Each of `byPath` is `glob=characters`, where `bom` and `any` are characters too. */
export function parseAllowed(
  everywhere: readonly string[],
  byPath: readonly string[],
  root: string,
): (path: string) => CharacterTest {
  const common = parseCharacters(everywhere);
  const rules = byPath.map((item) => {
    const [, glob, characters] = /^(.+?)\s*=(.+)$/s.exec(item) ?? [];
    if (!glob)
      throw new InputError(
        `The item ${quote(item)} of allowIn (--allow-in) must be a glob, = and characters, as in docs=U+00E9.`,
      );
    return {
      applies: globMatcher([glob], root),
      allows: parseCharacters([characters!.replace(/\b(bom|any)\b/gi, (word) => WORDS[word.toLowerCase()]!)]),
    };
  });
  return (path) => {
    const tests = [common, ...rules.filter(({ applies }) => applies(path)).map(({ allows }) => allows)];
    return (character) => tests.some((test) => test(character));
  };
}
