export const STYLES = ["auto", "azure", "keep-a-changelog", "plain"] as const;
export type Style = (typeof STYLES)[number];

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
  readonly line: number;
  readonly sections: Section[];
  isBlank: boolean;
}

/** A broken rule, before the file's path is known. */
export interface Problem {
  readonly rule: string;
  readonly line: number;
  readonly message: string;
}
