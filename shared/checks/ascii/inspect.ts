import { closeSync, openSync, readSync } from "node:fs";
import { detectUtf16 } from "../../base/files/index.ts";
import type { Finding } from "../findings/index.ts";
import { LineScanner } from "./line-scanner.ts";
import type { FileRules } from "./rules.ts";

const CHUNK_BYTES = 64 * 1024;
/** git's rule: a file is binary when it has a zero among its first 8,000 bytes. */
const BINARY_SAMPLE_BYTES = 8000;

export interface Inspection {
  /** `wide` is UTF-16 or UTF-32 text. */
  readonly kind: "text" | "binary" | "wide";
  readonly findings: readonly Finding[];
}

/** Reads a file a chunk at a time, and gives one finding for each line that is not ASCII. `path` names it in findings. */
export function inspect(file: string, path: string, rules: FileRules): Inspection {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const handle = openSync(file, "r");
  const readChunk = (position: number): Buffer =>
    buffer.subarray(0, readSync(handle, buffer, 0, buffer.length, position));
  try {
    let chunk = readChunk(0);
    const wide = wideTextFinding(path, chunk);
    if (wide) return { kind: "wide", findings: [wide] };
    if (isBinary(chunk)) return { kind: "binary", findings: [] };

    const scanner = new LineScanner(path, rules);
    let position = 0;
    while (chunk.length === CHUNK_BYTES) {
      const text = withoutCutEnd(chunk.toString("latin1"));
      scanner.scan(text, position === 0);
      position += text.length;
      chunk = readChunk(position);
    }
    scanner.scan(chunk.toString("latin1"), position === 0);
    return { kind: "text", findings: scanner.finish() };
  } finally {
    closeSync(handle);
  }
}

/** A PDF may have no zero near its start. */
function isBinary(start: Buffer): boolean {
  return start.subarray(0, BINARY_SAMPLE_BYTES).includes(0) || start.toString("latin1", 0, 5) === "%PDF-";
}

/** Drops a character or a CRLF that the chunk's end may have cut, so that the next chunk starts with it. */
function withoutCutEnd(text: string): string {
  const cutEnd = /(?:\r|[\xc0-\xff][\x80-\xbf]{0,2})$/.exec(text.slice(-3))?.[0] ?? "";
  return text.slice(0, text.length - cutEnd.length);
}

function wideTextFinding(path: string, start: Buffer): Finding | undefined {
  const firstBytes = start.toString("hex", 0, 4);
  const isUtf32 = firstBytes === "0000feff" || firstBytes === "fffe0000";
  if (!isUtf32 && !detectUtf16(start)) return undefined;
  const hasMark = isUtf32 || /^(fffe|feff)/.test(firstBytes);
  const message = `The file is UTF-${isUtf32 ? 32 : 16} text${hasMark ? ", with a byte-order mark (U+FEFF)" : ""}. Save it as UTF-8 without a mark.`;
  return { rule: hasMark ? "byte-order-mark" : "non-ascii", severity: "error", path, line: 1, column: 1, message };
}
