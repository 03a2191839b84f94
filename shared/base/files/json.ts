import { printParseErrorCode, visit } from "jsonc-parser";
import {
  addEntry,
  type Entry,
  type ListNode,
  type MapNode,
  MAX_DEPTH,
  type Node,
  type Parsed,
  ParseFailure,
  type Scalar,
} from "./tree.ts";

const CAUSES: Record<string, string> = {
  InvalidSymbol: "this is not a JSON value. Put text in straight double quotes",
  InvalidNumberFormat: "this number is malformed",
  PropertyNameExpected: "a key in double quotes is expected here",
  ValueExpected: "a value is expected here",
  ColonExpected: "a colon is missing after the key",
  CommaExpected: "a comma is missing before this",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "there is more text after the end of the document",
  UnexpectedEndOfComment: "this comment is never closed",
  UnexpectedEndOfString: "this string is never closed",
  UnexpectedEndOfNumber: "this number is cut short",
  InvalidUnicode: "a \\u escape needs four hexadecimal digits",
  InvalidEscapeCharacter: "this string has an unknown escape. Write a backslash as \\\\",
  InvalidCharacter: "this string holds a control character. Write a tab as \\t",
};

/** Parses JSON that may have comments and trailing commas. */
export function parseJson(text: string): Parsed {
  const repeatedKeys: Entry[] = [];
  const open: (ListNode | MapNode)[] = [];
  let root: Node | undefined;
  let pendingKey = { key: "", offset: 0 };

  const add = (value: Node): void => {
    const parent = open.at(-1);
    if (!parent) root = value;
    else if (parent.kind === "list") parent.items.push(value);
    else addEntry(parent, { ...pendingKey, value }, repeatedKeys);
  };
  const begin = (node: ListNode | MapNode): void => {
    add(node);
    open.push(node);
    if (open.length > MAX_DEPTH) throw ParseFailure.tooDeep(node.offset);
  };

  visit(
    text,
    {
      onObjectBegin: (offset) => begin({ kind: "map", offset, entries: new Map() }),
      onArrayBegin: (offset) => begin({ kind: "list", offset, items: [] }),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (key, offset) => {
        pendingKey = { key, offset };
      },
      onLiteralValue: (value: Scalar, offset, length) => {
        add({
          kind: "scalar",
          offset,
          value,
          spelling: typeof value === "number" ? text.slice(offset, offset + length) : undefined,
        });
      },
      onError: (code, offset) => {
        throw new ParseFailure(`Invalid JSON: ${CAUSES[printParseErrorCode(code)] ?? "this cannot be read"}.`, offset);
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return { root, repeatedKeys };
}
