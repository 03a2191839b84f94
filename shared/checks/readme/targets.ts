import type { Language } from "../../repository/packages/index.ts";
import { changelogNames } from "../changelog/index.ts";
import type { Finding } from "../findings/index.ts";
import type { KnownIssue } from "./settings.ts";

/** The kind of file that a check looks at. */
export type Target = "readme" | "changelog";

/** What one check of one target found. */
export interface CheckResult {
  /** How many packages or files were looked at. */
  readonly checked: number;
  readonly findings: readonly Finding[];
  /** The known issues that excused nothing. */
  readonly stale: readonly KnownIssue[];
}

/** The names that a target's file may have, the preferred one first. */
export function fileNames(target: Target, language: Language): readonly string[] {
  if (target === "changelog") return changelogNames(language);
  return language === "python" ? ["README.md", "README.rst"] : ["README.md"];
}
