import { didYouMean } from "../../../base/diagnostics/index.ts";

/** Looking for a likely spelling among more would take longer than all the rest. */
const MOST_CANDIDATES = 500;

export const hint = (word: string, candidates: readonly string[]): string =>
  didYouMean(word, new Set(candidates.slice(0, MOST_CANDIDATES)));
