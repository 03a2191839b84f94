import { closeSync, openSync, readSync, statSync } from "node:fs";
import { InputError, reasonOf } from "../diagnostics/index.ts";
import { decodeText } from "./decode.ts";

const MEBIBYTE = 2 ** 20;

export interface ReadOptions {
  /** How messages name the file; by default, its path. */
  readonly shownAs?: string;
  readonly maxMebibytes?: number;
}

/** Reads and decodes a file that a person wrote. */
export function readText(path: string, options?: ReadOptions): string {
  return decodeText(readBytes(path, options));
}

export function readBytes(path: string, { shownAs = path, maxMebibytes = 4 }: ReadOptions = {}): Buffer {
  try {
    return readRegularFile(path, maxMebibytes);
  } catch (cause) {
    throw new InputError(`Cannot read the file: ${reasonOf(cause)}.`, { path: shownAs }, { cause });
  }
}

function readRegularFile(path: string, maxMebibytes: number): Buffer {
  const stats = statSync(path);
  // Opening a pipe or a device, which a link in a repository can name, might never return.
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? "it is a folder" : "it is not a regular file");
  if (stats.size > maxMebibytes * MEBIBYTE) throw new Error(`it is larger than the limit of ${maxMebibytes} MiB`);
  const bytes = Buffer.allocUnsafe(stats.size);
  const file = openSync(path, "r");
  try {
    let length = 0;
    while (length < bytes.length) {
      const bytesRead = readSync(file, bytes, length, bytes.length - length, null);
      // The file has shrunk since its size was taken.
      if (bytesRead === 0) break;
      length += bytesRead;
    }
    return bytes.subarray(0, length);
  } finally {
    closeSync(file);
  }
}
