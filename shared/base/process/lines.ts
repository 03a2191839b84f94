import { StringDecoder } from "node:string_decoder";

const LONGEST_LINE = 32 * 1024;

/** Cuts a stream into non-empty lines. A lone CR ends one too, and a line that never ends is cut into pieces. */
export class LineSplitter {
  readonly #decoder = new StringDecoder("utf8");
  #unfinishedLine = "";

  push(chunk: Buffer): string[] {
    const pieces = (this.#unfinishedLine + this.#decoder.write(chunk)).split(/[\r\n]+/);
    const lines = pieces.slice(0, -1);
    this.#unfinishedLine = pieces.at(-1)!;
    if (this.#unfinishedLine.length > LONGEST_LINE) lines.push(...this.end());
    return lines.filter(Boolean);
  }

  end(): string[] {
    const last = this.#unfinishedLine;
    this.#unfinishedLine = "";
    return last ? [last] : [];
  }
}
