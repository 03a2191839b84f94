import { isAscii } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";

const buffer = Buffer.allocUnsafeSlow(256 * 1024);

/** The fast first pass: of these files, the few that need a closer look. It is all that a worker thread runs. */
export function screen(root: string, paths: readonly string[]): string[] {
  return paths.filter((path) => !isPlainAscii(`${root}/${path}`));
}

function isPlainAscii(path: string): boolean {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    for (let position = 0; ; position += buffer.length) {
      const length = readSync(file, buffer, 0, buffer.length, position);
      // UTF-16 without a mark may have no high bytes, but has a zero by the end of its first word.
      if (position === 0) for (let i = Math.min(length, 64) - 1; i >= 0; i--) if (buffer[i] === 0) return false;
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
