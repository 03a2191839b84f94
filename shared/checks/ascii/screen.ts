import { isAscii } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";

const UTF16_SAMPLE_BYTES = 64;
const buffer = Buffer.allocUnsafeSlow(256 * 1024);

/** The fast first pass, which worker threads run too. Returns the files that are not plain ASCII, or cannot be read. */
export function screen(root: string, paths: readonly string[]): string[] {
  return paths.filter((path) => !isPlainAscii(`${root}/${path}`));
}

function isPlainAscii(path: string): boolean {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    for (let position = 0; ; position += buffer.length) {
      const length = readSync(file, buffer, 0, buffer.length, position);
      if (position === 0 && hasEarlyZero(length)) return false;
      if (!isAscii(new Uint8Array(buffer.buffer, 0, length))) return false;
      // A regular file gives less than was asked for only at its end, which saves a call for each small file.
      if (length < buffer.length) return true;
    }
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** UTF-16 without a mark may have no high bytes, but an ASCII letter or a space near its start gives it a zero. */
function hasEarlyZero(bytesRead: number): boolean {
  const end = Math.min(bytesRead, UTF16_SAMPLE_BYTES);
  for (let i = 0; i < end; i++) if (buffer[i] === 0) return true;
  return false;
}
