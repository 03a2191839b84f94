import { isWithin, nameOf, parentOf } from "../../base/files/index.ts";
import type { Finding } from "../findings/index.ts";
import type { KnownIssue } from "./settings.ts";
import { fileNames, type Target } from "./survey.ts";

function targetNamedBy(path: string): Target | undefined {
  const name = nameOf(path).toLowerCase();
  return (["readme", "changelog"] as const).find((target) =>
    fileNames(target, "python").some((known) => known.toLowerCase() === name),
  );
}

/** The entries of one list that concern one target. It remembers which of them excused something. */
export class KnownIssues {
  readonly #byPath = new Map<string, KnownIssue[]>();
  readonly #used = new Set<string>();

  /** A presence entry stands for a folder, and may name the missing file in it. A content entry is the file. */
  constructor(entries: readonly KnownIssue[], kind: "presence" | "content", target: Target) {
    for (const entry of entries) {
      const named = targetNamedBy(entry.path);
      if ((named ?? "readme") !== target) continue;
      const path = kind === "presence" && named ? parentOf(entry.path) : entry.path;
      this.#byPath.set(path, [...(this.#byPath.get(path) ?? []), entry]);
    }
  }

  /** The finding, turned into a known issue if any of these paths is listed. */
  excuse(finding: Finding, ...paths: string[]): Finding {
    const listed = paths.filter((path) => this.#byPath.has(path));
    for (const path of listed) this.#used.add(path);
    return listed.length > 0 ? { ...finding, severity: "known" } : finding;
  }

  /** A run cannot tell whether an entry outside its scan paths is still needed. */
  stale(starts: readonly string[]): KnownIssue[] {
    return [...this.#byPath]
      .filter(([path]) => !this.#used.has(path) && starts.some((start) => isWithin(start, path)))
      .flatMap(([, entries]) => entries);
  }
}
