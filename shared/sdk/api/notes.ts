// Changes as the sections of a changelog's entry.
import { groupBy } from "../../base/collections/index.ts";
import { count, listOf, oneLine } from "../../base/text/index.ts";
import type { ApiChange, Level } from "./rules.ts";

const MOST_NOTES = 200;
const MOST_OPERATIONS_NAMED = 3;

type Note = Pick<ApiChange, "level" | "message" | "operations">;

export type SectionNames = Readonly<Record<Level, string>>;

const USUAL_SECTIONS: SectionNames = {
  wire: "Breaking",
  source: "Breaking",
  unknown: "Changed",
  added: "Added",
  other: "Changed",
};

/** The operations that a change touches, as a sentence with a leading space, unless its message starts with the one. */
export function nameOperations({ operations, message }: Note): string {
  const isNamed = operations.length === 1 && message.startsWith(operations[0]!);
  return operations.length === 0 || isNamed ? "" : ` In ${listOf(operations, "and", MOST_OPERATIONS_NAMED)}.`;
}

/** Markdown, with headings of level 3. */
export function formatNotes(changes: readonly Note[], names = USUAL_SECTIONS): string {
  const sections = Array.from(
    groupBy(changes, ({ level }) => names[level]),
    ([name, own]) => {
      const notes = own.slice(0, MOST_NOTES).map((change) => escapeNote(change.message + nameOperations(change)));
      if (own.length > MOST_NOTES) notes.push(`And ${count(own.length - MOST_NOTES, "more change")}.`);
      return `### ${name}\n\n${notes.map((note) => `- ${note}`).join("\n")}`;
    },
  );
  return sections.join("\n\n");
}

/** A name in a spec may hold anything. Only what could start a link, a tag or emphasis is escaped, so that the text reads well. */
function escapeNote(text: string): string {
  return oneLine(text).replace(/[\\`*<&]|\](?=[([:])|(?<!\w)_|^[#>+-]/g, "\\$&");
}
