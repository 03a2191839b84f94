import { listOf, quote } from "../../base/text/index.ts";
import type { Changelog } from "./changelog.ts";
import { isImpossibleDate, isIsoDate, parseDate } from "./dates.ts";
import type { Problem, VersionNotes } from "./model.ts";

const RECOMMENDED_SECTIONS = ["Features Added", "Breaking Changes", "Bugs Fixed", "Other Changes"];

const isUnreleased = ({ status }: VersionNotes): boolean => /^unreleased$/i.test(status);

/** Finds what keeps a version from being released, by its changelog's style. */
export function* findReleaseProblems(notes: VersionNotes, changelog: Changelog): Generator<Problem> {
  yield* checkDate(notes, changelog);
  yield* checkOrder(notes, changelog);
  yield* checkBlanks(notes, changelog);
  yield* checkRecommendedSections(notes, changelog);
}

function* checkDate(notes: VersionNotes, { style }: Changelog): Generator<Problem> {
  const { version, status, line } = notes;
  // Changelog.findMistakes already reports a date that does not exist.
  if (isImpossibleDate(status)) return;
  const isAccepted = style === "plain" ? !isUnreleased(notes) : isIsoDate(status);
  if (isAccepted) return;
  const found = status === "" ? `${version} has no date` : `The status of ${version} is ${quote(status)}`;
  yield { rule: "changelog-date", line, message: `${found}. A release needs a real date, written yyyy-MM-dd.` };
}

function* checkOrder(notes: VersionNotes, changelog: Changelog): Generator<Problem> {
  const later = findLaterVersion(notes, changelog);
  if (!later) return;
  const message = `The release must be the latest entry, but ${later.version} on line ${later.line} has the status ${quote(later.status)}.`;
  yield { rule: "changelog-date-order", line: notes.line, message };
}

/** Azure's style compares a release with every other version. Keep a Changelog compares it with the next dated one below. */
function findLaterVersion(notes: VersionNotes, { style, versions }: Changelog): VersionNotes | undefined {
  const date = parseDate(notes.status);
  if (date === undefined || style === "plain") return undefined;
  const isLater = (other: VersionNotes): boolean => (parseDate(other.status) ?? 0) > date;
  if (style === "azure") return versions.find((other) => isLater(other) || isUnreleased(other));
  const below = versions.find((other) => other.line > notes.line && parseDate(other.status) !== undefined);
  return below && isLater(below) ? below : undefined;
}

function* checkBlanks({ version, line, isBlank, sections }: VersionNotes, { style }: Changelog): Generator<Problem> {
  if (isBlank) {
    const message = `The entry for ${version} has no notes. A release needs them.`;
    yield { rule: "changelog-entry-empty", line, message };
  }
  if (style === "plain") return;
  for (const section of sections.filter((each) => each.isBlank)) {
    const message = `The section ${quote(section.name)} is empty. Fill it in or remove it.`;
    yield { rule: "changelog-section-empty", line: section.line, message };
  }
}

function* checkRecommendedSections(
  { version, line, sections }: VersionNotes,
  changelog: Changelog,
): Generator<Problem> {
  if (changelog.style !== "azure") return;
  const names = new Set(sections.map(({ name }) => name.toLowerCase()));
  if (RECOMMENDED_SECTIONS.some((name) => names.has(name.toLowerCase()))) return;
  const message = `The entry for ${version} needs at least one of the sections ${listOf(RECOMMENDED_SECTIONS.map(quote), "or")}, as a level ${changelog.sectionLevel} heading.`;
  yield { rule: "changelog-section-missing", line, message };
}
