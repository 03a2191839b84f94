import type { Env, StateBlock, Token } from "markdown-it";
import { InputError } from "../diagnostics/index.ts";
import loadMarkdownIt from "./load-markdown-it.cts";

export type Block = Pick<Token, "type" | "tag" | "nesting" | "map" | "content" | "info" | "meta">;

const MOST_LINES_READ_AGAIN = 1_000_000;

let parser: ReturnType<ReturnType<typeof loadMarkdownIt>> | undefined;

/** How far the parser has looked ahead in a document. */
interface LookAhead {
  readonly previousLine: number;
  readonly furthestLine: number;
  readonly linesReadAgain: number;
}

const lookAheads = new WeakMap<StateBlock, LookAhead>();

export function commonMark(): NonNullable<typeof parser> {
  if (parser) return parser;
  parser = loadMarkdownIt()("commonmark", { maxNesting: 100 });
  // Links are checked, never shown, so each is wanted as it was written.
  parser.normalizeLink = (url) => url;
  parser.block.ruler.push("limit_look_ahead", limitLookAhead, { alt: ["blockquote"] });
  return parser;
}

/**
 * A parser rule that matches nothing, and only counts the lines that are read more than once. Each block quote looks
 * ahead to the next blank line, so many quotes with none between them take quadratic time.
 */
function limitLookAhead(state: StateBlock, line: number): boolean {
  const before = lookAheads.get(state) ?? { previousLine: 0, furthestLine: 0, linesReadAgain: 0 };
  const scanStart = Math.max(state.line, before.previousLine < line ? before.previousLine : 0);
  const linesReadAgain = before.linesReadAgain + (line > before.furthestLine ? 0 : line - scanStart);
  if (linesReadAgain > MOST_LINES_READ_AGAIN)
    throw new InputError(
      `The quotes around line ${state.line + 1} run on too far to be read. Put blank lines after them.`,
    );
  lookAheads.set(state, { previousLine: line, furthestLine: Math.max(before.furthestLine, line), linesReadAgain });
  return false;
}

/** Hands over a document's blocks one by one, inline content unparsed. Gives the link definitions, for parsing that later. */
export function forEachBlock(text: string, visit: (block: Block) => void): Env {
  const { block } = commonMark();
  const env: Env = {};
  const state = Object.assign(new block.State("", commonMark(), env, []), lineTables(text));
  let last: Block | undefined;
  // The library's own tokens take half the parsing time to make and, kept for a huge file of short lines, gigabytes.
  state.push = (type, tag, nesting) => {
    // A rule fills its token in after pushing it, so each is ready when the next one comes.
    if (last) visit(last);
    state.level += nesting;
    last = { type, tag, nesting, map: null, content: "", info: "", meta: null };
    return last as Token;
  };
  block.tokenize(state, 0, state.lineMax);
  if (last) visit(last);
  return env;
}

/** Builds markdown-it's index of lines, under its names. Its own code for this takes a third of the parsing time. */
function lineTables(
  src: string,
): Pick<StateBlock, "src" | "bMarks" | "eMarks" | "tShift" | "sCount" | "bsCount" | "lineMax"> {
  const lineStarts: number[] = [];
  const lineEnds: number[] = [];
  const indentLengths: number[] = [];
  const indentColumns: number[] = [];
  for (let start = 0; ;) {
    let first = start;
    let columns = 0;
    for (; src[first] === " " || src[first] === "\t"; first++) columns += src[first] === "\t" ? 4 - (columns % 4) : 1;
    const newline = src.indexOf("\n", first);
    const end = newline === -1 ? src.length : newline;
    lineStarts.push(start);
    lineEnds.push(end);
    indentLengths.push(first - start);
    indentColumns.push(columns);
    // The tables end with an empty line that is not counted.
    if (start === src.length) break;
    start = Math.min(end + 1, src.length);
  }
  return {
    src,
    bMarks: lineStarts,
    eMarks: lineEnds,
    tShift: indentLengths,
    sCount: indentColumns,
    bsCount: lineStarts.map(() => 0),
    lineMax: lineStarts.length - 1,
  };
}
