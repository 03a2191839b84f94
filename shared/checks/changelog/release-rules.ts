import { listOf, quote } from "../../base/text/index.ts";
import type { Changelog } from "./changelog.ts";
import { isImpossibleDate, isIsoDate, parseDate } from "./dates.ts";
import type { Problem, VersionNotes } from "./model.ts";

const RECOMMENDED_SECTIONS = ["Features Added", "Breaking Changes", "Bugs Fixed", "Other Changes"];

const NOT_RELEASED = /^\W*(unreleased|not (yet )?released|upcoming|in (development|progress)|tb[ad])\b|xx-xx/i;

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
  const isAccepted = style === "plain" ? !NOT_RELEASED.test(status) : isIsoDate(status);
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

/** A version that is about to be released must not lie under a later release. Azure's style has its own rule for that. */
export function* checkIsNewest(notes: VersionNotes, { style, versions }: Changelog): Generator<Problem> {
  if (style === "azure") return;
  const later = versions.find(
    (other) => other.line < notes.line && !NOT_RELEASED.test(other.status) && isLaterRelease(other, notes),
  );
  if (!later) return;
  const message = `${notes.version} lies under the later release ${later.version}, on line ${later.line}. Has the package's version been raised?`;
  yield { rule: "changelog-date-order", line: notes.line, message };
}

/** Dates decide where both have one, since a fix to an old version may come after a newer version. */
function isLaterRelease(a: VersionNotes, b: VersionNotes): boolean {
  const [dateA, dateB] = [a, b].map(({ status }) => parseDate(status));
  if (dateA !== undefined && dateB !== undefined) return dateA > dateB;
  const [numbersA = "", numbersB = ""] = [a, b].map(({ version }) => /^[\d.]*\d/.exec(version)?.[0]);
  return !a.isJoint && numbersA.localeCompare(numbersB, "en", { numeric: true }) > 0;
}

function* checkBlanks({ version, line, isBlank, sections }: VersionNotes, { style }: Changelog): Generator<Problem> {
  if (isBlank) {
    const message = `The entry for ${version} has no notes. A release needs them.`;
    yield { rule: "changelog-entry-empty", line, message };
  }
  if (style === "plain") return;
  for (const section of sections.filter((each) => each.isBlank)) {
    const message = `The section ${quote(section.name)} is empty. Fill it in or remove it.`;
    yield { rule: "changelog-section-empty", line: section.line, message, section: section.name };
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
