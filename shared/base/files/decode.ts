import { isUtf8 } from "node:buffer";

// Node 20's TextDecoder reads Windows-1252 as Latin-1, which differs in exactly these 32 bytes.
const WINDOWS_1252_HIGH =
  "\u20ac\x81\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\x8d\u017d\x8f" +
  "\x90\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\x9d\u017e\u0178";
const SAMPLE_BYTES = 512;

export type Utf16 = "utf-16le" | "utf-16be";

/** Recognises UTF-16 by its mark, or without one by the zeros in its ASCII characters. */
export function detectUtf16(bytes: Uint8Array): Utf16 | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const start = bytes.subarray(0, roundDownToEven(Math.min(bytes.length, SAMPLE_BYTES)));
  if (start.length < 4 || !start.includes(0)) return undefined;
  const sample = Buffer.from(start);
  if (readsAsText(sample.toString("utf16le"))) return "utf-16le";
  return readsAsText(sample.swap16().toString("utf16le")) ? "utf-16be" : undefined;
}

function roundDownToEven(length: number): number {
  return length & ~1;
}

/** Whether bytes that were decoded as UTF-16 gave plausible text. */
function readsAsText(sample: string): boolean {
  // The sample's end may have cut a surrogate pair.
  if (/(?![\t\n\r\p{Cf}])\p{C}/u.test(sample.replace(/[\ud800-\udbff]$/, ""))) return false;
  const nonAscii = sample.replace(/[^\x7f-\uffff]/g, "");
  if (nonAscii.length <= sample.length * 0.2) return true;
  // One-byte text with a few zeros in it also decodes, to ideographs whose bytes are all ASCII.
  const asciiBytes = Buffer.from(nonAscii, "utf16le").filter((byte) => byte >= 0x20 && byte < 0x7f).length;
  return /[ \n]/.test(sample) && asciiBytes < nonAscii.length * 2 * 0.85;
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
    const whole = bytes.subarray(0, roundDownToEven(bytes.length));
    return (utf16 === "utf-16le" ? whole : Buffer.from(whole).swap16()).toString("utf16le");
  }
  return isUtf8(bytes) ? bytes.toString("utf8") : decodeMixed(bytes);
}

/** Encodes new text for a file with the byte-order mark, line ends and encoding that it had. A code page becomes UTF-8. */
export function encodeLike(earlier: Buffer, text: string): Buffer {
  const before = decode(earlier);
  const mark = before.startsWith("\ufeff") ? "\ufeff" : "";
  const body = before.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
  const utf16 = detectUtf16(earlier);
  const bytes = Buffer.from(mark + body, utf16 ? "utf16le" : "utf8");
  return utf16 === "utf-16be" ? bytes.swap16() : bytes;
}

export interface LineEdit {
  /** The first line to replace, counting from 1. */
  readonly line: number;
  readonly removed: number;
  readonly added: readonly string[];
}

/** Replaces runs of lines below a file's first, and keeps every other byte. New lines end as the line above them does. */
export function replaceLines(bytes: Buffer, edits: readonly LineEdit[]): Buffer {
  const utf16 = detectUtf16(bytes);
  // Latin-1 gives each byte a character of its own, so text in any one-byte encoding comes back as it was.
  const lines = (utf16 ? decode(bytes) : bytes.toString("latin1")).match(/[^\r\n]*(\r+\n|\r|\n)|[^\r\n]+/g) ?? [];
  const encode = (text: string): string => (utf16 ? text : Buffer.from(text).toString("latin1"));
  for (const { line, removed, added } of edits.toSorted((a, b) => b.line - a.line)) {
    const ending = /[\r\n]+$/.exec(lines[line - 2] ?? "")?.[0] ?? "\n";
    lines.splice(line - 1, removed, added.map((text) => encode(text) + ending).join(""));
  }
  const result = Buffer.from(lines.join(""), utf16 ? "utf16le" : "latin1");
  return utf16 === "utf-16be" ? result.swap16() : result;
}
