import type { Alias, CST, ParsedNode, YAMLMap } from "yaml";
import { count, quote } from "../text/index.ts";
import heapLimit from "./heap-limit.cts";
import loadYaml from "./load-yaml.cts";
import {
  addEntry,
  type Entry,
  type MapNode,
  MAX_DEPTH,
  type Node,
  type Parsed,
  ParseFailure,
  type Scalar,
} from "./tree.ts";

const MAX_ALIASED_VALUES = 100_000;
/** The library needs about 300 bytes and 3 microseconds for each token. This leaves room for what is made of them. */
const HEAP_BYTES_PER_TOKEN = 500;
/** The limit on tokens grows with the heap between these. It is there to give a message where Node would abort. */
const LOWEST_TOKEN_LIMIT = 1_000_000;
const HIGHEST_TOKEN_LIMIT = 4_000_000;

/** Picks, by the keys and indexes that lead to them, the values that no program reads. */
export type FreeText = (keys: readonly (string | number)[]) => boolean;

/** Parses one YAML 1.2 document, with aliases and `<<` merges expanded. */
export function parseYaml(text: string, isFreeText?: FreeText): Parsed {
  const yaml = loadYaml();
  const composer = new yaml.Composer({ uniqueKeys: false, schema: "core", resolveKnownTags: false, merge: false });
  const documents = withoutStackTraces(() => [...composer.compose(tokens(text, yaml), true, text.length)]);
  const error = documents.find(({ errors }) => errors.length > 0)?.errors[0];
  // A no-break space where YAML needs a plain one is a likelier cause than what the library reports.
  const oddSpace = error && /(?<=^ *-?|:)\u00a0/m.exec(text);
  if (oddSpace) throw noBreakSpace(oddSpace.index);
  if (error) throw new ParseFailure(`Invalid YAML: ${error.message.replace(/\.$/, "")}.`, error.pos[0]);

  const [first, second] = documents.filter(({ contents }) => contents && contents.range[0] < contents.range[1]);
  if (second) throw new ParseFailure("A second YAML document starts here; the file must hold one.", second.range[0]);
  const builder = new TreeBuilder(isFreeText);
  return { root: first && builder.build(first.contents, 0, 0), repeatedKeys: builder.repeatedKeys };
}

/** The library creates an Error for every mistake. In a file full of mistakes, their stack traces would take seconds. */
function withoutStackTraces<T>(action: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return action();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function noBreakSpace(offset: number): ParseFailure {
  return new ParseFailure(
    "A no-break space (U+00A0) here makes YAML read this as text. Retype it as a plain space.",
    offset,
  );
}

function findTokenLimit(): number {
  const millions = Math.floor(heapLimit() / HEAP_BYTES_PER_TOKEN / 1e6);
  return Math.min(Math.max(millions * 1e6, LOWEST_TOKEN_LIMIT), HIGHEST_TOKEN_LIMIT);
}

/** Checks the limits while parsing, before the library can exhaust the stack or the heap. */
function* tokens(text: string, { Lexer, Parser }: ReturnType<typeof loadYaml>): Generator<CST.Token> {
  const parser = new Parser();
  let tokenCount = 0;
  let limit = LOWEST_TOKEN_LIMIT;
  for (const lexeme of new Lexer().lex(text)) {
    tokenCount++;
    if (tokenCount > limit) limit = findTokenLimit();
    if (tokenCount > limit)
      throw new ParseFailure(
        `The YAML is longer than the limit of ${count(limit, "token")}. Shorten it, or write it as JSON.`,
        parser.offset,
      );
    yield* parser.next(lexeme);
    // Besides the open lists and maps, the stack holds the document and the current scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw ParseFailure.tooDeep(parser.offset);
  }
  yield* parser.end();
}

class TreeBuilder {
  readonly repeatedKeys: Entry[] = [];
  readonly #yaml = loadYaml();
  readonly #anchors = new Map<string, Node>();
  readonly #keys: (string | number)[] = [];
  #aliasedValues = 0;

  constructor(private readonly isFreeText?: FreeText) {}

  build(source: ParsedNode | null, fallbackOffset: number, depth: number): Node {
    if (!source) return { kind: "scalar", offset: fallbackOffset, value: null };
    if (this.#yaml.isAlias(source)) return this.#resolve(source, depth);
    const offset = source.range[0];
    let node: Node;
    if (this.#yaml.isScalar(source)) {
      if (source.type === "PLAIN" && /(^-?|:)\u00a0/.test(source.source) && !this.isFreeText?.(this.#keys)) {
        throw noBreakSpace(offset);
      }
      const value = source.value as Scalar;
      node = { kind: "scalar", offset, value, spelling: typeof value === "number" ? source.source : undefined };
    } else if (depth >= MAX_DEPTH) {
      throw ParseFailure.tooDeep(offset);
    } else if (this.#yaml.isSeq(source)) {
      node = { kind: "list", offset, items: source.items.map((item, i) => this.#buildAt(i, item, offset, depth + 1)) };
    } else {
      node = this.#buildMap(source, depth + 1);
    }
    if (source.anchor) this.#anchors.set(source.anchor, node);
    return node;
  }

  #buildAt(key: string | number, ...args: Parameters<TreeBuilder["build"]>): Node {
    this.#keys.push(key);
    const node = this.build(...args);
    this.#keys.pop();
    return node;
  }

  #buildMap(source: YAMLMap.Parsed, depth: number): MapNode {
    const map: MapNode = { kind: "map", offset: source.range[0], entries: new Map() };
    const mergedKeys = new Set<string>();
    for (const pair of source.items) {
      const keyNode = this.build(pair.key, map.offset, depth);
      if (keyNode.kind !== "scalar")
        throw new ParseFailure("A key must be plain text. Put it in quotes.", keyNode.offset);
      const key = this.#yaml.isScalar(pair.key) ? pair.key.source : String(keyNode.value);
      const value = this.#buildAt(key, pair.value, keyNode.offset, depth);
      const sources = value.kind === "list" ? value.items : [value];
      if (key === "<<" && sources.every((item) => item.kind === "map")) {
        for (const entry of sources.flatMap(({ entries }) => [...entries.values()])) {
          if (map.entries.has(entry.key)) continue;
          map.entries.set(entry.key, entry);
          mergedKeys.add(entry.key);
        }
      } else {
        // A key that overrides a merged one is not a repeat.
        const overridesMerged = mergedKeys.delete(key);
        addEntry(map, { key, offset: keyNode.offset, value }, overridesMerged ? [] : this.repeatedKeys);
      }
    }
    return map;
  }

  #resolve(alias: Alias.Parsed, depth: number): Node {
    const offset = alias.range[0];
    const target = this.#anchors.get(alias.source);
    if (!target) {
      const name = quote(`*${alias.source}`);
      throw new ParseFailure(
        `Invalid YAML: ${name} names no complete anchor above it. If it is text, put it in quotes.`,
        offset,
      );
    }
    this.#checkExpansion(target, depth, offset);
    return target;
  }

  /** Counts the values that an alias at `offset` stands for, and holds them to the limits on number and depth. */
  #checkExpansion(node: Node, depth: number, offset: number): void {
    this.#aliasedValues++;
    if (this.#aliasedValues > MAX_ALIASED_VALUES) {
      const message = `YAML aliases expand past the limit of ${count(MAX_ALIASED_VALUES, "value")}.`;
      throw new ParseFailure(message, offset, true);
    }
    if (node.kind === "scalar") return;
    if (depth >= MAX_DEPTH) throw ParseFailure.tooDeep(offset);
    if (node.kind === "list") for (const item of node.items) this.#checkExpansion(item, depth + 1, offset);
    else for (const { value } of node.entries.values()) this.#checkExpansion(value, depth + 1, offset);
  }
}
