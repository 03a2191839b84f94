const NUMBER = String.raw`(?:0|[1-9]\d*)`;
const PRE_RELEASE = String.raw`(?:-?[a-z]+(?:\.?\d{1,8}(?:\.?\d{1,3})?)?)?`;
const POST_RELEASE = String.raw`(?:[._-]?post\.?\d*)?`;
const TITLE = new RegExp(
  String.raw`^#+\s+(${NUMBER}\.${NUMBER}\.${NUMBER}${PRE_RELEASE}${POST_RELEASE})\s+\((.+)\)`,
  "i",
);

export interface Section {
  readonly name: string;
  readonly line: number;
  isBlank: boolean;
}

export interface Entry {
  readonly version: string;
  /** Without its parentheses. */
  readonly status: string;
  readonly line: number;
  readonly sections: Section[];
  isBlank: boolean;
}

export function canTitleAnEntry(version: string): boolean {
  return TITLE.exec(`## ${version} (Unreleased)`)?.[1] === version;
}

/** Two below the heading on the first line. */
export function sectionLevel(lines: readonly string[]): number {
  return (/^#+(?=\s)/.exec(lines[0] ?? "")?.[0].length ?? 1) + 2;
}

/** The entries by lower-case version. Like the script that it replaces, this goes by lines and knows no code fences. */
export function parseEntries(lines: readonly string[]): Map<string, Entry> {
  const sectionTitle = new RegExp(`^#{${sectionLevel(lines)}}\\s(.*)`);
  const entries = new Map<string, Entry>();
  let entry: Entry | undefined;
  for (const [index, text] of lines.entries()) {
    const title = TITLE.exec(text);
    if (title) {
      entry = { version: title[1]!, status: title[2]!, line: index + 1, sections: [], isBlank: true };
      entries.set(entry.version.toLowerCase(), entry);
    } else if (entry && text.trim() !== "") {
      entry.isBlank = false;
      const name = sectionTitle.exec(text.trim())?.[1]?.trim();
      if (name) entry.sections.push({ name, line: index + 1, isBlank: true });
      else if (entry.sections.length > 0) entry.sections.at(-1)!.isBlank = false;
    }
  }
  return entries;
}
