/** What JSON and YAML both parse to. Unlike plain objects it keeps key order, number spelling and positions. */
export type Node = ScalarNode | ListNode | MapNode;
export type Scalar = string | number | boolean | null;

export interface ScalarNode {
  readonly kind: "scalar";
  readonly offset: number;
  readonly value: Scalar;
  /** A number as it was written. */
  readonly spelling?: string;
}

export interface ListNode {
  readonly kind: "list";
  readonly offset: number;
  readonly items: Node[];
}

export interface MapNode {
  readonly kind: "map";
  readonly offset: number;
  readonly entries: Map<string, Entry>;
}

export interface Entry {
  readonly key: string;
  readonly offset: number;
  readonly value: Node;
}

export interface Parsed {
  /** Undefined when the text holds nothing but space and comments. */
  readonly root: Node | undefined;
  readonly repeatedKeys: Entry[];
}

export const MAX_DEPTH = 64;

/** A parser's refusal, before it is tied to a file. */
export class ParseFailure extends Error {
  constructor(
    message: string,
    readonly offset: number,
    /** The text is past a limit, so another parser should not be tried. */
    readonly isLimit = false,
  ) {
    super(message);
  }

  static tooDeep(offset: number): ParseFailure {
    return new ParseFailure(`Lists and objects are nested deeper than the limit of ${MAX_DEPTH} levels.`, offset, true);
  }
}

/** Adds an entry to a map. When a key is written twice, the last one gives both the value and the place in the order. */
export function addEntry(map: MapNode, entry: Entry, repeatedKeys: Entry[]): void {
  const isRepeated = map.entries.delete(entry.key);
  if (isRepeated) repeatedKeys.push(entry);
  map.entries.set(entry.key, entry);
}

/** A scalar as it was written; empty for null, a list or a map. */
export function textOf(node: Node): string {
  return node.kind === "scalar" ? (node.spelling ?? String(node.value ?? "")) : "";
}

export function toPlain(node: Node): unknown {
  if (node.kind === "scalar") return node.value;
  if (node.kind === "list") return node.items.map(toPlain);
  return Object.fromEntries(Array.from(node.entries.values(), ({ key, value }) => [key, toPlain(value)]));
}
