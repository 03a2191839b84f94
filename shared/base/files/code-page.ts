import { isUtf8 } from "node:buffer";
import type { Diagnostic } from "../diagnostics/index.ts";
import { decodeWindows1252, detectUtf16 } from "./decode.ts";

/** The five bytes that Windows-1252 does not define, or two lead bytes of Shift JIS kana, which Western text hardly has. */
const UNLIKELY_BYTES = /[\x81\x8d\x8f\x90\x9d]|[\x82\x83\x86-\x89].[\x82\x83\x86-\x89]/;
/** Quotes, dashes, bullets, a no-break space and the commonest signs. */
const PUNCTUATION = /[\x80\x84\x85\x91-\x97\x99\xa0\xa9\xab\xae\xb0\xb7\xbb\xd7]/g;
const LONGEST_SHOWN_WORD = 40;

/** Western words have an accent or two among plain letters. Those of other scripts are high bytes throughout. */
function looksNonWestern(word: string): boolean {
  const letters = word.replace(PUNCTUATION, "");
  return UNLIKELY_BYTES.test(word) || /[\x80-\xff]{4}|^[\x80-\xff]{2,}$/.test(letters);
}

/** A file that is not Unicode is read as Windows-1252. Returns a warning when it seems to be in another code page. */
export function checkCodePage(bytes: Buffer, path: string): Diagnostic | undefined {
  if (isUtf8(bytes) || detectUtf16(bytes)) return undefined;
  const text = bytes.toString("latin1");
  for (const { 0: word, index } of text.matchAll(/[A-Za-z\x80-\xff]+/g)) {
    if (!looksNonWestern(word) || isUtf8(Buffer.from(word, "latin1"))) continue;
    const misread = decodeWindows1252(Buffer.from(word.slice(0, LONGEST_SHOWN_WORD), "latin1"));
    return {
      message: `The file is not UTF-8, so it is read as Windows-1252, which gives ${JSON.stringify(misread)} here. It is probably in a Cyrillic, East Asian or other code page. Save it as UTF-8.`,
      location: { path, line: text.slice(0, index).split("\n").length },
    };
  }
  return undefined;
}
