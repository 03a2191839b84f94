import { type Entry, VERSION } from "./entry.ts";

const TITLE = new RegExp(String.raw`^#+\s+(${VERSION})\s+\((.+)\)`);

/** Two below the heading on the first line. */
export function sectionLevel(lines: readonly string[]): number {
  return (/^#+(?=\s)/.exec(lines[0] ?? "")?.[0].length ?? 1) + 2;
}

/** Like the script that it replaces, this goes by lines and knows no code fences. */
export function azureEntries(lines: readonly string[]): Entry[] {
  const sectionTitle = new RegExp(`^#{${sectionLevel(lines)}}\\s(.*)`);
  const entries: Entry[] = [];
  for (const [index, text] of lines.entries()) {
    const [title, entry] = [TITLE.exec(text.slice(0, 300)), entries.at(-1)];
    if (title) {
      entries.push({ version: title[1]!, status: title[2]!, line: index + 1, sections: [], isBlank: true });
    } else if (entry && text.trim() !== "") {
      entry.isBlank = false;
      const name = sectionTitle.exec(text.trim())?.[1]?.trim();
      if (name) entry.sections.push({ name, line: index + 1, isBlank: true });
      else if (entry.sections.length > 0) entry.sections.at(-1)!.isBlank = false;
    }
  }
  return entries;
}
