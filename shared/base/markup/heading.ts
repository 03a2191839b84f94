export interface Heading {
  readonly level: number;
  /** What a reader sees. */
  text: string;
  readonly line: number;
  /** Whether anything but blank lines and comments comes before the next heading. */
  hasContent: boolean;
}

/** A longer heading is cut to this length, because parsing its inline markup could be slow. */
export const LONGEST_HEADING = 4000;

export function collapseSpace(text: string): string {
  return text.replace(/[ \t\n]+/g, " ").trim();
}
