import { readFileSync, statSync } from "node:fs";
import { writeAtomically } from "../../base/files/index.ts";
import type { LineTest } from "./added-lines.ts";
import type { CharacterTest } from "./allowed.ts";
import { replacementFor } from "./characters.ts";
import { characterOf, HIGH_BYTES, UTF8_MARK } from "./high-bytes.ts";

const LARGEST_FIXED_BYTES = 64 * 2 ** 20;

/** Replaces typography and the byte-order mark in a text file, leaving every other byte. Tells whether it changed. */
export function fixFile(file: string, isAllowed: CharacterTest, counts: LineTest): boolean {
  if (statSync(file).size > LARGEST_FIXED_BYTES) return false;
  const before = readFileSync(file, "latin1");
  const unmarked =
    before.startsWith(UTF8_MARK) && counts(0) && !isAllowed("\ufeff") ? before.slice(UTF8_MARK.length) : before;
  // In another code page, such as Shift JIS, or in a PDF, what looks like a quote is part of something else.
  let [isUtf8, isAllTypography] = [true, true];
  for (const [bytes] of unmarked.matchAll(HIGH_BYTES)) {
    isUtf8 &&= bytes.length > 1;
    isAllTypography &&= replacementFor(characterOf(bytes)) !== undefined;
  }
  if (!isUtf8 && !isAllTypography) return false;
  let line = 1;
  const after = unmarked.replace(new RegExp(`\\r\\n?|\\n|${HIGH_BYTES.source}`, "g"), (bytes) => {
    if (bytes < "\x80") line++;
    if (bytes < "\x80" || !counts(line)) return bytes;
    const character = characterOf(bytes);
    return bytes.length > 1 && isAllowed(character) ? bytes : (replacementFor(character) ?? bytes);
  });
  if (after !== before) writeAtomically(file, Buffer.from(after, "latin1"));
  return after !== before;
}
