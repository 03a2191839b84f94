// Enough of Groovy and Kotlin to find calls, strings and blocks. No library reads both without a JVM.
import { InputError } from "../../../../base/diagnostics/index.ts";

export type Token =
  | { readonly kind: "word" | "mark"; readonly text: string; readonly line: number }
  | { readonly kind: "string"; readonly text: string; readonly line: number; readonly isTemplate: boolean }
  | Group;

/** What a pair of brackets holds. `text` is the opening one. */
export interface Group {
  readonly kind: "group";
  readonly text: string;
  readonly line: number;
  readonly statements: Statement[];
}

export type Statement = Token[];

const MAX_DEPTH = 200;
const TEMPLATE = String.raw`\$\{(?:[^{}\n]|\{[^{}\n]*\})*\}`;
const TOKEN = new RegExp(
  [
    String.raw`\/\/.*|\/\*[^]*?(?:\*\/|$)|^#!.*`,
    // A Kotlin raw string may end in a quote, so only the last three of a run close it.
    String.raw`("""|''')([^]*?)(?:\1(?!")|$)`,
    String.raw`"((?:${TEMPLATE}|\\.|[^"\\\n])*)"?`,
    String.raw`'((?:\\.|[^'\\\n])*)'?`,
    // Groovy's /regex/, where no division can stand.
    String.raw`(?<=[~(,=][ \t]{0,3})\/(?:\\.|[^/\\\n])+\/`,
    "`([^`\\n]*)`",
    String.raw`([\w$]+)`,
    String.raw`->|[=!+]=|[^\s]|\n`,
  ].join("|"),
  "g",
);

/** The string or word that a match of TOKEN is, if it is one. */
function readText(match: RegExpMatchArray, line: number): Token | undefined {
  const [, fence, long, double, single, quotedWord, word] = match;
  const string = long ?? double ?? single;
  if (string !== undefined)
    return { kind: "string", text: string, line, isTemplate: double !== undefined || fence === '"""' };
  const text = word ?? quotedWord;
  return text === undefined ? undefined : { kind: "word", text, line };
}

/** Adds an operator or punctuation. A line break ends a statement in a block, unless the line is left open. */
function addMark({ statements, text: bracket }: Group, mark: string, line: number): void {
  const last = statements.at(-1)!;
  if (mark === "\n" || mark === ";") {
    const goesOn = [",", "=", "+", ".", ":"].some((each) => isMark(last.at(-1), each));
    if (bracket === "{" && last.length > 0 && !goesOn) statements.push([]);
    return;
  }
  // A line that starts with a dot goes on with the one before.
  if (mark === "." && last.length === 0 && statements.length > 1) statements.pop();
  statements.at(-1)!.push({ kind: "mark", text: mark, line });
  if (mark === "->" && bracket === "{") statements.push([]);
}

export function parseScript(text: string, path: string): Statement[] {
  const open: Group[] = [{ kind: "group", text: "{", line: 1, statements: [[]] }];
  let line = 1;
  for (const match of text.matchAll(TOKEN)) {
    const [whole] = match;
    const current = open.at(-1)!;
    const token = readText(match, line);
    const isCommentOrRegex = /^(\/.|#!)/.test(whole);
    if (token) {
      current.statements.at(-1)!.push(token);
    } else if (/^[([{]$/.test(whole)) {
      const group: Group = { kind: "group", text: whole, line, statements: [[]] };
      current.statements.at(-1)!.push(group);
      open.push(group);
      if (open.length > MAX_DEPTH) throw new InputError("The script is nested too deeply.", { path, line });
    } else if (/^[)\]}]$/.test(whole)) {
      if (open.length === 1) throw new InputError(`This ${whole} closes nothing.`, { path, line });
      open.pop();
    } else if (!isCommentOrRegex) {
      addMark(current, whole, line);
    }
    if (whole.includes("\n")) line += whole.split("\n").length - 1;
  }
  const innermost = open.at(-1)!;
  if (open.length > 1) throw new InputError(`This ${innermost.text} is never closed.`, { path, line: innermost.line });
  return innermost.statements;
}

export const isWord = (token: Token | undefined, ...words: string[]): boolean =>
  token?.kind === "word" && words.includes(token.text);
export const isMark = (token: Token | undefined, mark: string): boolean =>
  token?.kind === "mark" && token.text === mark;
export const isGroup = (token: Token | undefined, bracket: string): token is Group =>
  token?.kind === "group" && token.text === bracket;

/** The tokens, with what their round and square brackets hold in place of those. Blocks are left out. */
export function flatten(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token) => {
    if (token.kind !== "group") return token;
    return token.text === "{" ? [] : flatten(token.statements.flat());
  });
}

export function splitAt(tokens: readonly Token[], mark: string): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (isMark(token, mark)) parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts.filter(({ length }) => length > 0);
}

/** The arguments of the call whose name is at an index, with or without its brackets. */
export function argumentsAt(tokens: readonly Token[], index: number): Token[] {
  const next = tokens[index + 1];
  return isGroup(next, "(") ? next.statements.flat() : tokens.slice(index + 1).filter((token) => !isGroup(token, "{"));
}
