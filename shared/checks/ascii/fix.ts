import { readFileSync, statSync } from "node:fs";
import { writeAtomically } from "../../base/files/index.ts";
import { replacementFor } from "./characters.ts";
import {
  decodeCharacter,
  HIGH_BYTES,
  isLineBreak,
  isStrayByte,
  LINE_BREAK_OR_HIGH_BYTES,
  UTF8_MARK,
} from "./high-bytes.ts";
import { type FileRules, isRefused, refusesMark } from "./rules.ts";

const LARGEST_FIXED_BYTES = 64 * 2 ** 20;

/** Replaces typography and the byte-order mark in a text file, leaving every other byte. Tells whether it changed. */
export function fixFile(file: string, rules: FileRules): boolean {
  if (statSync(file).size > LARGEST_FIXED_BYTES) return false;
  const before = readFileSync(file, "latin1");
  const unmarked = before.startsWith(UTF8_MARK) && refusesMark(rules) ? before.slice(UTF8_MARK.length) : before;
  if (!isSafeToFix(unmarked)) return false;
  const after = replaceTypography(unmarked, rules);
  if (after === before) return false;
  writeAtomically(file, Buffer.from(after, "latin1"));
  return true;
}

/**
 * A file is safe to fix when it is UTF-8, or when all its high bytes read as typography.
 * In another code page, such as Shift JIS, or in a PDF, a byte that looks like a quote is part of something else.
 */
function isSafeToFix(text: string): boolean {
  let isUtf8 = true;
  let isAllTypography = true;
  for (const [bytes] of text.matchAll(HIGH_BYTES)) {
    isUtf8 &&= !isStrayByte(bytes);
    isAllTypography &&= replacementFor(decodeCharacter(bytes)) !== undefined;
  }
  return isUtf8 || isAllTypography;
}

function replaceTypography(text: string, rules: FileRules): string {
  let line = 1;
  return text.replace(LINE_BREAK_OR_HIGH_BYTES, (bytes) => {
    if (isLineBreak(bytes)) {
      line++;
      return bytes;
    }
    const character = decodeCharacter(bytes);
    return isRefused(rules, bytes, character, line) ? (replacementFor(character) ?? bytes) : bytes;
  });
}
