import { count } from "../../base/text/index.ts";
import type { Finding } from "../findings/index.ts";
import { isBidiControl } from "./allowed.ts";
import { describeCharacter } from "./characters.ts";
import { decodeCharacter, isLineBreak, isStrayByte, LINE_BREAK_OR_HIGH_BYTES, UTF8_MARK } from "./high-bytes.ts";
import { type FileRules, isRefused, refusesMark } from "./rules.ts";

const MOST_LINES_IN_A_FILE = 10_000;

/** The first refused character of a line, and what the line has after it. */
interface RefusedLine {
  readonly bytes: string;
  readonly column: number;
  laterCharacters: number;
  /** Describes the first invisible character among the later ones. */
  invisibleNote?: string;
}

/** Takes a text file in chunks, and gives a finding for each line with a refused character. */
export class LineScanner {
  readonly #findings: Finding[] = [];
  #line = 1;
  #column = 1;
  #refused: RefusedLine | undefined;
  /** Lines past MOST_LINES_IN_A_FILE are only counted. */
  #unlistedLines = 0;
  #lastUnlistedLine = 0;
  /** Bidirectional controls have an allowance of their own, so that other findings cannot crowd them out. */
  #bidiLines = 0;
  #lastBidiLine = 0;

  constructor(
    private readonly path: string,
    private readonly rules: FileRules,
  ) {}

  scan(chunk: string, isFirstChunk: boolean): void {
    const hasMark = isFirstChunk && chunk.startsWith(UTF8_MARK);
    if (hasMark && refusesMark(this.rules)) {
      const message = "The file starts with a byte-order mark (U+FEFF). Save it as UTF-8 without one.";
      this.#report("byte-order-mark", 1, 1, message);
    }
    const text = hasMark ? chunk.slice(UTF8_MARK.length) : chunk;
    let offset = 0;
    for (const { 0: bytes, index } of text.matchAll(LINE_BREAK_OR_HIGH_BYTES)) {
      this.#column += index - offset;
      offset = index + bytes.length;
      if (isLineBreak(bytes)) this.#endLine();
      else this.#scanCharacter(bytes);
    }
    this.#column += text.length - offset;
  }

  finish(): Finding[] {
    this.#endLine();
    if (this.#unlistedLines > 0) {
      const message = `${count(this.#unlistedLines, "more line")} of this file, up to here, are not ASCII.`;
      this.#report("non-ascii", this.#lastUnlistedLine, 1, message);
    }
    return this.#findings;
  }

  #scanCharacter(bytes: string): void {
    const character = decodeCharacter(bytes);
    if (isRefused(this.rules, bytes, character, this.#line)) {
      if (isBidiControl(character)) this.#reportBidiControl(character);
      else this.#noteRefused(bytes, character);
    }
    this.#column++;
  }

  #reportBidiControl(character: string): void {
    if (this.#lastBidiLine === this.#line) return;
    this.#lastBidiLine = this.#line;
    this.#bidiLines++;
    if (this.#bidiLines <= MOST_LINES_IN_A_FILE)
      this.#report("bidi-control", this.#line, this.#column, describeCharacter(character));
  }

  #noteRefused(bytes: string, character: string): void {
    if (!this.#refused) {
      this.#refused = { bytes, column: this.#column, laterCharacters: 0 };
      return;
    }
    this.#refused.laterCharacters++;
    // A harmless accent must not hide an invisible character further along its line.
    if (/\p{Default_Ignorable_Code_Point}/u.test(character))
      this.#refused.invisibleNote ??= ` At column ${this.#column}, ${describeCharacter(character)}`;
  }

  #endLine(): void {
    if (this.#refused) this.#reportLine(this.#refused);
    this.#refused = undefined;
    this.#column = 1;
    this.#line++;
  }

  #reportLine(refused: RefusedLine): void {
    if (this.#findings.length < MOST_LINES_IN_A_FILE) {
      this.#report("non-ascii", this.#line, refused.column, describeLine(refused));
    } else {
      this.#unlistedLines++;
      this.#lastUnlistedLine = this.#line;
    }
  }

  #report(rule: string, line: number, column: number, message: string): void {
    this.#findings.push({ rule, severity: "error", path: this.path, line, column, message });
  }
}

function describeLine({ bytes, laterCharacters, invisibleNote = "" }: RefusedLine): string {
  const stray = isStrayByte(bytes)
    ? `The byte 0x${bytes.charCodeAt(0).toString(16).toUpperCase()} is not UTF-8. As Windows-1252, `
    : "";
  const later = laterCharacters > 0 ? ` The line has ${laterCharacters} more.` : "";
  return `${stray}${describeCharacter(decodeCharacter(bytes))}${later}${invisibleNote}`;
}
