import { withinRegexTimeLimit } from "../../../base/regex/index.ts";
import type { LineFilter } from "../../config/index.ts";

/** The lines, or file names, that a filter from the SDK's config selects. */
export function filterLines(lines: readonly string[], filter: LineFilter): readonly string[] {
  if (typeof filter === "boolean") return filter ? lines : [];
  const isMatch = withinRegexTimeLimit(lines, (line) => filter.test(line));
  return lines.filter((_, i) => isMatch[i]);
}
