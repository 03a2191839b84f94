/** SemVer, PEP 440, or up to four numbers. */
export const VERSION = String.raw`(?:\d+!)?\d+(?:\.\d+)+(?:(?:[-+._][A-Za-z\d]|[A-Za-z])[\w.+-]*(?<![-+._]))?`;

export interface Section {
  readonly name: string;
  readonly line: number;
  isBlank: boolean;
}

/** What a changelog says of one version. Messages call it the version's entry. */
export interface VersionNotes {
  readonly version: string;
  /** What follows the version: a date, `Unreleased`, or anything else. Empty when nothing does. */
  readonly status: string;
  /** The words before the version, and the headings above it. One of them may be a package's name. */
  readonly labels?: readonly string[];
  /** Its heading holds other versions too. */
  readonly isJoint?: boolean;
  readonly line: number;
  readonly sections: Section[];
  isBlank: boolean;
}

/** A broken rule, before the file's path is known. */
export interface Problem {
  readonly rule: string;
  readonly line: number;
  readonly message: string;
  /** The section at fault. */
  readonly section?: string;
}

/** The rules about a version's entry. */
export const ENTRY_RULES = [
  "entry-missing",
  "entry-empty",
  "entry-repeated",
  "date",
  "date-order",
  "section-empty",
  "section-missing",
].map((rule) => `changelog-${rule}`);

/** What a known issue must name to excuse a problem. */
export function subjectOfProblem({ section }: Problem, packageName: string, version: string): string {
  return [packageName, version, section].filter(Boolean).join(" ");
}

/** A package of a pull request. Paths start at the repository's root. */
export interface ChangedPackage {
  readonly name: string;
  readonly folder: string;
  readonly changelog: string;
  readonly fragmentFolder?: string;
  readonly version: string | undefined;
  readonly changedSource: readonly string[];
}
