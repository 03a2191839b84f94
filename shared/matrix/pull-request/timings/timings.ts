import validate from "#validators/timings";
import type { Warnings } from "../../../base/diagnostics/index.ts";
import { readUserDocument } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";

/** A job takes its platform's set-up time, plus its packages' seconds times the platform's pace. */
export interface Platform {
  readonly setUp: number;
  readonly pace: number;
}

export interface Timings {
  readonly secondsFor: (key: string) => number;
  readonly platform: (name: string) => Platform;
}

export function median(values: Iterable<number>): number | undefined {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.floor(sorted.length / 2)];
}

export function predictSeconds(
  { secondsFor, platform }: Timings,
  platformName: string,
  keys: Iterable<string>,
): number {
  const { setUp, pace } = platform(platformName);
  return setUp + pace * [...new Set(keys)].reduce((sum, key) => sum + secondsFor(key), 0);
}

/** Reads a file of seconds by key. A package that the file does not list counts as the median. */
export function readTimings(path: string, cwd: string, keys: readonly string[], warnings: Warnings): Timings {
  const document = readUserDocument(cwd, path);
  const secondsByKey = new Map(Object.entries(document.check(validate) as Record<string, number>));
  const setUp = secondsByKey.get("$setUp") ?? 0;
  for (const key of ["$schema", "$setUp"]) secondsByKey.delete(key);
  if (keys.length > 0 && !keys.some((key) => secondsByKey.has(key)))
    warnings.add(
      `The timings name none of the packages, such as ${quote(keys[0]!)}, so they play no part. They must use the same key.`,
      { path: document.path },
    );
  const usual = median(secondsByKey.values()) ?? 1;
  return { secondsFor: (key) => secondsByKey.get(key) ?? usual, platform: () => ({ setUp, pace: 1 }) };
}
