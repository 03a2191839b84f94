import { decodeWindows1252 } from "../../base/files/index.ts";

/** In bytes read as Latin-1: one well-formed UTF-8 sequence, or else one stray high byte. */
export const HIGH_BYTES =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

export const UTF8_MARK = "\xef\xbb\xbf";

/** The character that a match of HIGH_BYTES stands for. A stray byte is most likely Windows-1252. */
export function characterOf(bytes: string): string {
  const buffer = Buffer.from(bytes, "latin1");
  return bytes.length === 1 ? decodeWindows1252(buffer) : buffer.toString("utf8");
}
