import { StringDecoder } from "node:string_decoder";

const LONGEST_LINE = 32 * 1024;

/** Cuts a stream into non-empty lines. A lone CR ends one too, and a line that never ends is cut into pieces. */
export class LineSplitter {
  readonly #decoder = new StringDecoder("utf8");
  #rest = "";

  push(chunk: Buffer): string[] {
    const lines = (this.#rest + this.#decoder.write(chunk)).split(/[\r\n]+/);
    this.#rest = lines.pop()!;
    if (this.#rest.length > LONGEST_LINE) lines.push(...this.end());
    return lines.filter(Boolean);
  }

  end(): string[] {
    const last = this.#rest;
    this.#rest = "";
    return last ? [last] : [];
  }
}
