import { VERSION, type VersionNotes } from "./model.ts";

const TITLE = new RegExp(String.raw`^#+\s+(${VERSION})\s+\((.+)\)`);
/** Only this much of a line is matched, which bounds the regex's time. */
const LONGEST_TITLE = 300;

/** Sections are two levels below the heading on the file's first line. */
export function sectionLevel(lines: readonly string[]): number {
  const titleLevel = /^#+(?=\s)/.exec(lines[0] ?? "")?.[0].length ?? 1;
  return titleLevel + 2;
}

/** Reads a changelog in Azure's style. Like the Azure SDK's script, it goes by lines and knows no code fences. */
export function parseAzureNotes(lines: readonly string[]): VersionNotes[] {
  const sectionTitle = new RegExp(`^#{${sectionLevel(lines)}}\\s(.*)`);
  const versions: VersionNotes[] = [];
  for (const [index, text] of lines.entries()) {
    const line = index + 1;
    const title = TITLE.exec(text.slice(0, LONGEST_TITLE));
    if (title) {
      versions.push({ version: title[1]!, status: title[2]!, line, sections: [], isBlank: true });
      continue;
    }
    const notes = versions.at(-1);
    if (!notes || text.trim() === "") continue;
    notes.isBlank = false;
    const name = sectionTitle.exec(text.trim())?.[1]?.trim();
    const section = notes.sections.at(-1);
    if (name) notes.sections.push({ name, line, isBlank: true });
    else if (section) section.isBlank = false;
  }
  return versions;
}
