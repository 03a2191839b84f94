import type { Result } from "../../base/command/index.ts";
import type { Diagnostic, Location } from "../../base/diagnostics/index.ts";
import { byCodePoint, count } from "../../base/text/index.ts";

export const SEVERITIES = ["error", "warning", "known"] as const;
/** Only `error` fails. `known` is a failure that the settings excuse. */
export type Severity = (typeof SEVERITIES)[number];

/** `path` starts at the report's root and uses `/`. A finding about a folder has no line. */
export interface Finding extends Location {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
}

export interface Report {
  readonly title: string;
  /** What was checked, as a sentence: "Checked 40 files." */
  readonly scope: string;
  /** The full path of the folder that the findings' paths start at. Default: the working folder. */
  readonly root?: string;
  /** Errors first, then by place. */
  readonly findings: readonly Finding[];
  /** For the docs commands, in index order. */
  readonly packages?: readonly { readonly name: string; readonly version: string; readonly path: string }[];
}

/** What one part of a check found. */
export interface CheckResult {
  /** How many packages, files or links were looked at. */
  readonly checked: number;
  readonly findings: readonly Finding[];
  /** Sentences for the report's end, such as what was left unchecked. */
  readonly remark?: string;
}

/** A diagnostic without a location is about the root. */
export function toFinding(rule: string, severity: Severity, { message, location }: Diagnostic): Finding {
  return { rule, severity, path: ".", ...location, message };
}

/** Drops repeated findings, and sorts the rest by severity, path and line. */
export function createReport<R extends Report>(report: R): R {
  const distinct = new Map(report.findings.map((finding) => [JSON.stringify(finding), finding]));
  const findings = [...distinct.values()].sort(
    (a, b) =>
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      byCodePoint(a.path, b.path) ||
      (a.line ?? 0) - (b.line ?? 0),
  );
  return { ...report, findings };
}

export function withSeverity({ findings }: Report, severity: Severity): Finding[] {
  return findings.filter((finding) => finding.severity === severity);
}

export function overallResult(report: Report): Result {
  if (withSeverity(report, "error").length > 0) return "failed";
  return withSeverity(report, "warning").length > 0 ? "warning" : "succeeded";
}

export const SEVERITY_NOUNS: Record<Severity, string> = { error: "error", warning: "warning", known: "known issue" };

/** "2 errors, 1 known issue. Checked 40 files." */
export function headline(report: Report): string {
  const amounts = SEVERITIES.flatMap((severity) => {
    const amount = withSeverity(report, severity).length;
    return amount > 0 || severity === "error" ? count(amount, SEVERITY_NOUNS[severity]) : [];
  });
  return `${amounts.join(", ")}. ${report.scope}`;
}
