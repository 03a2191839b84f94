import { type Document, parseDocument, readText } from "../../base/files/index.ts";

export const MEMORY_MEASURES = ["bytes", "allocations"] as const;
export type MemoryMeasure = (typeof MEMORY_MEASURES)[number];
/** What one operation allocates, as far as the tool reports it. */
export type Memory = Partial<Record<MemoryMeasure, number>>;

/** One benchmark's figures from one start of a tool, or why it has none. */
export type Reading = { readonly name: string } & (
  { readonly rate: number; readonly memory?: Memory } | { readonly error: string } | { readonly skipped: string }
);

export interface Export {
  /** The command, with the flags that it lacked for writing JSON. */
  readonly words: string[];
  /** The file or folder to which it then writes. */
  readonly path: string;
}

export interface FileReader {
  /** Keeps the command's own export flags, since most tools refuse a repeat. `folder` is empty, and `file` lies in it. */
  exportJson(words: readonly string[], file: string, folder: string): Export;
  /** Gives no readings for a file that is not this tool's. */
  read(document: Document): Reading[];
}

/** Reads a tool's JSON, after mending what the parser cannot take. */
export function readToolJson(path: string, shownAs: string): Document {
  const text = readText(path, { shownAs, maxMebibytes: 256 })
    // Google Benchmark and Python write NaN and Infinity, which JSON lacks.
    .replace(/(?<=": )-?(NaN|Infinity|nan|inf)(?=\s*[,}])/g, "null")
    // pytest-benchmark lists the time of every round, and there can be millions.
    .replace(/"data": \[[\d\s.,e+-]*\]/g, '"data": []');
  return parseDocument(text, shownAs, { jsonOnly: true });
}

const SECONDS: Record<string, number> = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, hr: 3600, day: 86_400 };

export function secondsIn(unit: string): number {
  return SECONDS[unit] ?? NaN;
}

/** Gives NaN when there is no number at these keys. */
export function numberAt(document: Document, ...keys: string[]): number {
  return parseFloat(document.at(...keys).text());
}

/** Leaves out the figures that the tool did not report. */
export function reportedMemory(memory: Memory): { memory?: Memory } {
  const reported = Object.entries(memory).filter(([, amount]) => Number.isFinite(amount));
  return reported.length > 0 ? { memory: Object.fromEntries(reported) } : {};
}

export function findFlag(words: readonly string[], ...names: string[]): number {
  return words.findLastIndex((word) => names.includes(word.split("=")[0]!));
}

/** The value of a flag that is written as `--flag value` or as `--flag=value`. */
export function flagValue(words: readonly string[], ...names: string[]): string | undefined {
  const index = findFlag(words, ...names);
  if (index < 0) return undefined;
  return /=(.*)/s.exec(words[index]!)?.[1] ?? words[index + 1];
}

/** An object's entries as `key=value`, for a benchmark's name. */
export function listParameters(parameters: Document): string[] {
  return Object.entries(parameters.plain() ?? {}).map(([key, value]) => `${key}=${String(value)}`);
}
