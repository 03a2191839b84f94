import { existsSync, readFileSync } from "node:fs";
import { decodeText, encodeLike, writeAtomically } from "../../../base/files/index.ts";
import { Changelog, parseDate } from "../../../checks/changelog/index.ts";
import { type ApiChange, formatNotes, type SectionNames } from "../../api/index.ts";

const AZURE_SECTIONS: SectionNames = {
  wire: "Breaking Changes",
  source: "Breaking Changes",
  unknown: "Other Changes",
  added: "Features Added",
  other: "Other Changes",
};
const NO_API_CHANGE = { level: "other", message: "Regenerated from the API's description.", operations: [] } as const;

/** Adds a release's entry above the others, in the file's own style. `time` is the spec commit's, so that a rerun writes the same. */
export function writeChangelogEntry(file: string, version: string, time: number, changes: readonly ApiChange[]): void {
  const bytes = existsSync(file) ? readFileSync(file) : Buffer.from("# Changelog\n");
  const changelog = Changelog.parse(decodeText(bytes), "CHANGELOG.md");
  const {
    versions,
    style,
    file: { lines },
  } = changelog;
  if (versions.some((notes) => notes.version === version)) return;

  const [latest] = versions;
  const date = new Date(Math.max(time * 1000, parseDate(latest?.status ?? "") ?? 0)).toISOString().slice(0, 10);
  const titles = {
    azure: `${version} (${date})`,
    plain: `${version} (${date})`,
    "keep-a-changelog": `[${version}] - ${date}`,
  };
  const notes = formatNotes(
    changes.length > 0 ? changes : [NO_API_CHANGE],
    style === "azure" ? AZURE_SECTIONS : undefined,
  );
  const entry = `## ${titles[latest || style === "azure" ? style : "keep-a-changelog"]}\n\n${notes}`;
  // In Azure's style a release takes over the unreleased entry, with whatever people have noted in it.
  const takesOver = style === "azure" && /^unreleased$/i.test(latest?.status ?? "");
  const at = latest ? latest.line - 1 : lines.length;
  const emptySections = new Set(
    takesOver ? latest?.sections.filter(({ isBlank }) => isBlank).map(({ line }) => line) : [],
  );
  const below = lines.slice(takesOver ? at + 1 : at).filter((_, i) => !emptySections.has(at + 2 + i));
  const parts = [lines.slice(0, at).join("\n").trimEnd(), entry, below.join("\n").trim()];
  writeAtomically(file, encodeLike(bytes, `${parts.filter(Boolean).join("\n\n")}\n`), { followLink: false });
}
