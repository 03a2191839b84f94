import { closeSync, openSync, readlinkSync, readSync } from "node:fs";
import { type Diagnostic, errorCode, reasonOf } from "../../base/diagnostics/index.ts";
import { decodeText, detectUtf16 } from "../../base/files/index.ts";
import { type Repository, tryReading } from "../packages/index.ts";

export const LARGEST_SEARCHED_MEBIBYTES = 64;
/** As git does, take a file for binary when a NUL is this near its start. */
const BINARY_PROBE = 8000;

/** Reads many files quickly. Nearly all fit one buffer, which spares asking each for its size. */
export class TextReader {
  readonly problems: Diagnostic[] = [];
  readonly #buffer = Buffer.allocUnsafe(256 * 1024);

  constructor(
    private readonly repository: Repository,
    private readonly symbolicLinks: ReadonlySet<string>,
  ) {}

  /** Empty for a binary file, and for one that cannot be read. A symbolic link reads as its target's path. */
  read(path: string): string {
    const fullPath = `${this.repository.root}/${path}`;
    try {
      return (this.symbolicLinks.has(path) ? readLink(fullPath) : undefined) ?? this.#readFile(path, fullPath);
    } catch (error) {
      this.problems.push({ message: `Cannot read the file: ${reasonOf(error)}.`, location: { path } });
      return "";
    }
  }

  #readFile(path: string, fullPath: string): string {
    const descriptor = openSync(fullPath, "r");
    let bytes: Buffer;
    try {
      bytes = this.#buffer.subarray(0, readSync(descriptor, this.#buffer, 0, this.#buffer.length, 0));
    } finally {
      closeSync(descriptor);
    }
    const hasNul = bytes.subarray(0, BINARY_PROBE).includes(0);
    if (hasNul && !detectUtf16(bytes)) return "";
    if (bytes.length < this.#buffer.length) return hasNul ? decodeText(bytes) : bytes.toString();
    const { value = "", problem } = tryReading(() => this.repository.read(path, LARGEST_SEARCHED_MEBIBYTES));
    if (problem) this.problems.push(problem);
    return value;
  }
}

/** Undefined where git has written the link as a file that holds its target, as on Windows. */
function readLink(fullPath: string): string | undefined {
  try {
    return readlinkSync(fullPath);
  } catch (error) {
    if (errorCode(error) === "ENOENT") throw error;
    return undefined;
  }
}
