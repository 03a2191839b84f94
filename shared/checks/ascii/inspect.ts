import { closeSync, openSync, readSync } from "node:fs";
import { detectUtf16 } from "../../base/files/index.ts";
import type { Finding } from "../findings/index.ts";
import { count } from "../../base/text/index.ts";
import type { LineTest } from "./added-lines.ts";
import { type CharacterTest, isBidiControl } from "./allowed.ts";
import { describeCharacter } from "./characters.ts";
import { characterOf, HIGH_BYTES, UTF8_MARK } from "./high-bytes.ts";

const CHUNK_BYTES = 64 * 1024;
/** git's rule: a file is binary when it has a zero among its first 8,000 bytes. */
const BINARY_SAMPLE_BYTES = 8000;
const MOST_LINES_IN_A_FILE = 10_000;
const EVENTS = new RegExp(`\\r\\n?|\\n|${HIGH_BYTES.source}`, "g");

export interface Inspection {
  readonly kind: "text" | "binary" | "wide";
  readonly findings: readonly Finding[];
}

/** Reads a file a chunk at a time, and gives one finding for each line that is not ASCII. `path` names it in findings. */
export function inspect(file: string, path: string, isAllowed: CharacterTest, counts: LineTest): Inspection {
  const scanner = new LineScanner(path, isAllowed, counts);
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const handle = openSync(file, "r");
  try {
    for (let position = 0; ;) {
      const chunk = buffer.subarray(0, readSync(handle, buffer, 0, buffer.length, position));
      const wide = position === 0 && wideTextFinding(path, chunk);
      if (wide) return { kind: "wide", findings: [wide] };
      if (position === 0 && chunk.subarray(0, BINARY_SAMPLE_BYTES).includes(0)) return { kind: "binary", findings: [] };
      const isLast = chunk.length < buffer.length;
      const text = chunk.toString("latin1");
      // A character or a CRLF that the chunk's end may have cut is read again with the next chunk.
      const cut = isLast ? 0 : (/(?:\r|[\xc0-\xff][\x80-\xbf]{0,2})$/.exec(text.slice(-3))?.[0].length ?? 0);
      scanner.read(text.slice(0, text.length - cut), position === 0);
      position += text.length - cut;
      if (isLast) return { kind: "text", findings: scanner.finish() };
    }
  } finally {
    closeSync(handle);
  }
}

function wideTextFinding(path: string, start: Buffer): Finding | undefined {
  const firstBytes = start.toString("hex", 0, 4);
  const isUtf32 = firstBytes === "0000feff" || firstBytes === "fffe0000";
  if (!isUtf32 && !detectUtf16(start)) return undefined;
  const hasMark = isUtf32 || /^(fffe|feff)/.test(firstBytes);
  const message = `The file is UTF-${isUtf32 ? 32 : 16} text${hasMark ? ", with a byte-order mark (U+FEFF)" : ""}. Save it as UTF-8 without a mark.`;
  return { rule: hasMark ? "byte-order-mark" : "non-ascii", severity: "error", path, line: 1, column: 1, message };
}

class LineScanner {
  readonly #findings: Finding[] = [];
  #line = 1;
  #column = 1;
  #first: { bytes: string; column: number } | undefined;
  #others = 0;
  #hidden: string | undefined;
  #unlisted = 0;
  #lastUnlisted = 0;
  #bidiLine = 0;
  #bidiLines = 0;

  constructor(
    private readonly path: string,
    private readonly isAllowed: CharacterTest,
    private readonly counts: LineTest,
  ) {}

  read(chunk: string, isStart: boolean): void {
    const hasMark = isStart && chunk.startsWith(UTF8_MARK);
    if (hasMark && this.counts(0) && !this.isAllowed("\ufeff"))
      this.#add("byte-order-mark", 1, "The file starts with a byte-order mark (U+FEFF). Save it as UTF-8 without one.");
    const text = hasMark ? chunk.slice(UTF8_MARK.length) : chunk;
    let offset = 0;
    for (const { 0: bytes, index } of text.matchAll(EVENTS)) {
      this.#column += index - offset;
      offset = index + bytes.length;
      if (bytes < "\x80") this.#endLine();
      else this.#meet(bytes);
    }
    this.#column += text.length - offset;
  }

  finish(): Finding[] {
    this.#endLine();
    this.#line = this.#lastUnlisted;
    if (this.#unlisted > 0)
      this.#add("non-ascii", 1, `${count(this.#unlisted, "more line")} of this file, up to here, are not ASCII.`);
    return this.#findings;
  }

  #meet(bytes: string): void {
    const character = characterOf(bytes);
    const isRefused = (bytes.length === 1 || !this.isAllowed(character)) && this.counts(this.#line);
    if (isRefused && isBidiControl(character)) {
      if (this.#bidiLine !== this.#line && this.#bidiLines++ < MOST_LINES_IN_A_FILE)
        this.#add("bidi-control", this.#column, describeCharacter(character));
      this.#bidiLine = this.#line;
    } else if (isRefused) {
      if (this.#first) this.#others++;
      // A harmless accent must not hide a control further along its line.
      if (this.#first && /\p{Default_Ignorable_Code_Point}/u.test(character))
        this.#hidden ??= ` At column ${this.#column}, ${describeCharacter(character)}`;
      this.#first ??= { bytes, column: this.#column };
    }
    this.#column++;
  }

  #endLine(): void {
    if (this.#first && this.#findings.length >= MOST_LINES_IN_A_FILE) {
      this.#unlisted++;
      this.#lastUnlisted = this.#line;
    } else if (this.#first) {
      const { bytes, column } = this.#first;
      const stray =
        bytes.length === 1
          ? `The byte 0x${bytes.charCodeAt(0).toString(16).toUpperCase()} is not UTF-8. As Windows-1252, `
          : "";
      const others = this.#others > 0 ? ` The line has ${this.#others} more.` : "";
      this.#add("non-ascii", column, `${stray}${describeCharacter(characterOf(bytes))}${others}${this.#hidden ?? ""}`);
    }
    [this.#first, this.#hidden, this.#others, this.#column] = [undefined, undefined, 0, 1];
    this.#line++;
  }

  #add(rule: string, column: number, message: string): void {
    this.#findings.push({ rule, severity: "error", path: this.path, line: this.#line, column, message });
  }
}
