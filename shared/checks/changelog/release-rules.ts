import { listOf, quote } from "../../base/text/index.ts";
import type { Changelog } from "./changelog.ts";
import { dateOf, isIsoDate, looksLikeDate } from "./dates.ts";
import type { Entry, Problem } from "./entry.ts";

const RECOMMENDED_SECTIONS = ["Features Added", "Breaking Changes", "Bugs Fixed", "Other Changes"];

const isUnreleased = ({ status }: Entry): boolean => /^unreleased$/i.test(status);

/** An entry that may not stand above this one, or below it, given their dates. */
function laterThan(entry: Entry, { style, entries }: Changelog): Entry | undefined {
  const date = dateOf(entry.status);
  if (date === undefined || style === "plain") return undefined;
  const isLater = (other: Entry): boolean => (dateOf(other.status) ?? 0) > date;
  if (style === "azure") return entries.find((other) => isLater(other) || isUnreleased(other));
  return entries
    .filter((other) => other.line > entry.line && dateOf(other.status) !== undefined)
    .slice(0, 1)
    .find(isLater);
}

/** What keeps an entry from being released, by its changelog's style. */
export function* releaseProblems(entry: Entry, changelog: Changelog): Generator<Problem> {
  const { version, status, line, sections } = entry;
  const { style } = changelog;
  // A date that does not exist is reported at every stage, by the reader.
  const isMistyped = dateOf(status) === undefined && looksLikeDate(status);
  if (!isMistyped && (style === "plain" ? isUnreleased(entry) : !isIsoDate(status))) {
    const found = status === "" ? `${version} has no date` : `The status of ${version} is ${quote(status)}`;
    yield ["changelog-date", line, `${found}. A release needs a real date, written yyyy-MM-dd.`];
  }
  const later = laterThan(entry, changelog);
  if (later) {
    yield [
      "changelog-date-order",
      line,
      `The release must be the latest entry, but ${later.version} on line ${later.line} has the status ${quote(later.status)}.`,
    ];
  }
  if (entry.isBlank)
    yield ["changelog-entry-empty", line, `The entry for ${version} has no notes. A release needs them.`];
  for (const section of sections.filter(({ isBlank }) => isBlank && style !== "plain"))
    yield [
      "changelog-section-empty",
      section.line,
      `The section ${quote(section.name)} is empty. Fill it in or remove it.`,
    ];

  const isRecommended = (name: string): boolean =>
    RECOMMENDED_SECTIONS.some((known) => known.toLowerCase() === name.toLowerCase());
  if (style === "azure" && !sections.some(({ name }) => isRecommended(name))) {
    yield [
      "changelog-section-missing",
      line,
      `The entry for ${version} needs at least one of the sections ${listOf(RECOMMENDED_SECTIONS.map(quote), "or")}, as a level ${changelog.sectionLevel} heading.`,
    ];
  }
}
