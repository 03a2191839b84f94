import { append } from "../../base/collections/index.ts";
import { isWithin, nameOf, parentOf } from "../../base/files/index.ts";
import type { Finding } from "../findings/index.ts";
import type { KnownIssue } from "./settings.ts";
import { fileNames, type Target } from "./targets.ts";

function targetNamedBy(path: string): Target | undefined {
  const name = nameOf(path).toLowerCase();
  // Python's file names include those of every other language.
  return (["readme", "changelog"] as const).find((target) =>
    fileNames(target, "python").some((known) => known.toLowerCase() === name),
  );
}

/** The known issues of one list that concern one target. It remembers which of them excused something. */
export class KnownIssues {
  readonly #byPath = new Map<string, KnownIssue[]>();
  readonly #used = new Set<string>();

  /** A presence issue names a folder, or the file that is missing from it. A content issue names the file. */
  constructor(issues: readonly KnownIssue[], kind: "presence" | "content", target: Target) {
    for (const issue of issues) {
      const named = targetNamedBy(issue.path);
      if ((named ?? "readme") !== target) continue;
      append(this.#byPath, kind === "presence" && named ? parentOf(issue.path) : issue.path, issue);
    }
  }

  /** Returns the finding, with the severity `known` if any of these paths is listed. */
  excuse(finding: Finding, ...paths: string[]): Finding {
    const listed = paths.filter((path) => this.#byPath.has(path));
    for (const path of listed) this.#used.add(path);
    return listed.length > 0 ? { ...finding, severity: "known" } : finding;
  }

  /** The issues that excused nothing. Those outside the scan paths are left out, because this run cannot judge them. */
  stale(starts: readonly string[]): KnownIssue[] {
    return [...this.#byPath]
      .filter(([path]) => !this.#used.has(path) && starts.some((start) => isWithin(start, path)))
      .flatMap(([, issues]) => issues);
  }
}
