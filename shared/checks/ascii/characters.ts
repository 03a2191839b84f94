import { quote } from "../../base/text/index.ts";

const range = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, i) => from + i);

/** Typography that has only one sensible ASCII form, and which `--fix` therefore replaces. */
const TYPOGRAPHY: readonly (readonly [points: readonly number[], kind: string, ascii: string])[] = [
  [range(0x2018, 0x201b), "a curly quote", "'"],
  [range(0x201c, 0x201f), "a curly double quote", '"'],
  [[...range(0x2010, 0x2015), 0x2212], "a dash", "-"],
  [[0xa0, 0x202f], "a no-break space", " "],
  [[...range(0x2000, 0x200a), 0x205f, 0x3000], "an odd space", " "],
  [[0x2026], "an ellipsis", "..."],
];
const typography = new Map(
  TYPOGRAPHY.flatMap(([points, kind, ascii]) => points.map((point) => [String.fromCodePoint(point), { kind, ascii }])),
);

/** Symbols whose ASCII form is suggested, but never written by `--fix`. */
const SYMBOLS: Record<string, string> = {
  "\u00a9": "(c)",
  "\u00ae": "(R)",
  "\u00ab": '"',
  "\u00bb": '"',
  "\u00b4": "'",
  "\u2032": "'",
  "\u2033": '"',
  "\u00d7": "x",
  "\u2022": "*",
  "\u2190": "<-",
  "\u2192": "->",
  "\u21d2": "=>",
  "\u2260": "!=",
  "\u2264": "<=",
  "\u2265": ">=",
  "\u00df": "ss",
};
// Cyrillic and Greek letters that pass for the Latin ones at the same index.
const LOOKALIKES =
  "\u0430\u0435\u043e\u0440\u0441\u0443\u0445\u0456\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0425\u03bf\u0391\u0392\u0395\u039f";
const LATIN = "aeopcyxiABEKMHOPCTXoABEO";

export function replacementFor(character: string): string | undefined {
  return typography.get(character)?.ascii;
}

export function codePoint(character: string): number {
  const point = character.codePointAt(0);
  if (point === undefined) throw new RangeError("An empty string has no code point.");
  return point;
}

/** Says what a character is and what was probably meant. An invisible character is never echoed. */
export function describeCharacter(character: string): string {
  const code = `U+${codePoint(character).toString(16).toUpperCase().padStart(4, "0")}`;
  if (/\p{Bidi_Control}/u.test(character))
    return `${code} is an invisible bidirectional control, which can make text read differently from how it runs. Remove it.`;
  if (/[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Zl}\p{Zp}]/u.test(character))
    return `${code} is an invisible character. Remove it.`;
  const meant = guessAscii(character);
  const hint = meant === undefined ? "" : ` Did you mean ${quoteSuggestion(meant)}?`;
  return `${code} (${typography.get(character)?.kind ?? character}) is not ASCII.${hint}`;
}

function guessAscii(character: string): string | undefined {
  const listed = replacementFor(character) ?? SYMBOLS[character] ?? LATIN[LOOKALIKES.indexOf(character)];
  if (listed !== undefined) return listed;
  const unaccented = character.normalize("NFKD").replace(/\p{M}/gu, "");
  return /^[!-~]+$/.test(unaccented) ? unaccented : undefined;
}

function quoteSuggestion(ascii: string): string {
  if (ascii === " ") return "a plain space";
  return ascii === '"' ? `'"'` : quote(ascii);
}
