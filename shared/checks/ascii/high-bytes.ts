// The check reads files as Latin-1, so that each character of a string is one byte of the file.
import { decodeWindows1252 } from "../../base/files/index.ts";

/** Matches one well-formed UTF-8 sequence, or else one stray byte above 0x7F. */
export const HIGH_BYTES =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

export const LINE_BREAK_OR_HIGH_BYTES = new RegExp(`\\r\\n?|\\n|${HIGH_BYTES.source}`, "g");

export const UTF8_MARK = "\xef\xbb\xbf";

/** Tells which kind a match of LINE_BREAK_OR_HIGH_BYTES is. */
export function isLineBreak(bytes: string): boolean {
  return bytes < "\x80";
}

/** Whether a match of HIGH_BYTES is a byte that belongs to no UTF-8 sequence. */
export function isStrayByte(bytes: string): boolean {
  return bytes.length === 1;
}

/** Decodes a match of HIGH_BYTES. A stray byte is most likely Windows-1252. */
export function decodeCharacter(bytes: string): string {
  const buffer = Buffer.from(bytes, "latin1");
  return isStrayByte(bytes) ? decodeWindows1252(buffer) : buffer.toString("utf8");
}
