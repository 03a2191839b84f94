import { type Document, parseDocument, readText } from "../../base/files/index.ts";

/** One benchmark's figure from one start of a tool, or why it has none. */
export type Reading = { readonly name: string } & ({ readonly rate: number } | { readonly error: string });

export interface FileReader {
  /** The flags that make the tool write its JSON. `folder` is empty, and `file` lies in it. */
  flags(file: string, folder: string): string[];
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
