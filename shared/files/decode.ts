import { isUtf8 } from "node:buffer";

// Node 20's TextDecoder reads Windows-1252 as Latin-1, which differs in exactly these 32 bytes.
const WINDOWS_1252_HIGH =
  "\u20ac\x81\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\x8d\u017d\x8f" +
  "\x90\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\x9d\u017e\u0178";
const SAMPLE_BYTES = 512;

export type Utf16 = "utf-16le" | "utf-16be";

/** Recognises UTF-16 by its mark, or without one by mostly-ASCII text having a zero in every other byte. */
export function detectUtf16(bytes: Uint8Array): Utf16 | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes[0] !== 0 && bytes[1] !== 0) return undefined;
  const [encoding, low] = bytes[1] === 0 ? (["utf-16le", 0] as const) : (["utf-16be", 1] as const);
  const units = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let ascii = 0;
  for (let i = 0; i < units; i++) {
    const unit = bytes[2 * i + low]! | (bytes[2 * i + 1 - low]! << 8);
    if (unit < 0x20 && unit !== 9 && unit !== 10 && unit !== 13) return undefined;
    if (unit < 0x7f) ascii++;
  }
  return units >= 2 && ascii >= units * 0.8 ? encoding : undefined;
}

export function decodeWindows1252(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252_HIGH[character.charCodeAt(0) - 0x80]!);
}

/** Two editors can leave both encodings in one file, so each run of high bytes is judged alone. */
function decodeMixed(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const high = Buffer.from(run, "latin1");
    return isUtf8(high) ? high.toString("utf8") : decodeWindows1252(high);
  });
}

/** The text of a file saved as UTF-8, UTF-16 or Windows-1252, without a byte-order mark and with LF line ends. */
export function decodeText(bytes: Buffer): string {
  const text = decode(bytes).replace(/^\ufeff+/, "");
  return text.includes("\r") ? text.replace(/\r+\n|\r/g, "\n") : text;
}

function decode(bytes: Buffer): string {
  const utf16 = detectUtf16(bytes);
  if (utf16) {
    const whole = bytes.subarray(0, bytes.length & ~1);
    return (utf16 === "utf-16le" ? whole : Buffer.from(whole).swap16()).toString("utf16le");
  }
  return isUtf8(bytes) ? bytes.toString("utf8") : decodeMixed(bytes);
}
