import { libraryHost, type Surroundings } from "../../base/command/index.ts";
import { type Diagnostic, Warnings } from "../../base/diagnostics/index.ts";
import { count, listOf, type Passage } from "../../base/text/index.ts";
import { listUnreadSystems, nameOfPackage } from "../packages/index.ts";
import { type OtherFiles, type Selection, selectPackages } from "./affected.ts";
import type { SelectionOptions } from "./options.ts";
import { reasonFor } from "./reasons.ts";

export type AffectedOptions = SelectionOptions & Surroundings;

export interface AffectedPackage {
  readonly name: string;
  /** From the repository's root; `.` for the root itself. */
  readonly path: string;
  readonly reason: string;
  /** False when the change reaches it only through another package. */
  readonly isDirect: boolean;
}

export interface Affected {
  readonly formatVersion: 1;
  /** What was compared with, in words. */
  readonly base?: string;
  /** The nearest to the change first. */
  readonly packages: readonly AffectedPackage[];
  /** Whether each area is affected. */
  readonly areas: Readonly<Record<string, boolean>>;
  readonly otherFiles: OtherFiles;
  readonly warnings: readonly Diagnostic[];
}

/** The packages that a change affects, each with the reason. Throws an InputError when an option or the checkout is bad. */
export async function findAffected(options: AffectedOptions = {}): Promise<Affected> {
  const warnings = new Warnings();
  return toReport(await selectPackages(options, libraryHost(options), warnings), warnings);
}

export function toReport({ comparison, selected, areas, otherFiles }: Selection, warnings: Warnings): Affected {
  const packages = selected
    .toSorted((a, b) => a.reach.distance - b.reach.distance)
    .map(({ item, reach, isDirect }) => ({
      name: nameOfPackage(item),
      path: item.folder || ".",
      reason: reasonFor(reach),
      isDirect,
    }));
  return { formatVersion: 1, base: comparison?.baseName, packages, areas, otherFiles, warnings: warnings.list() };
}

/** What was compared, how much that selects, and what became of the files that are in no package. */
export function describeSelection(selection: Selection): Passage[] {
  const { comparison, whyAll = "", selected, packages, areas, otherFiles, selectedAllBy } = selection;
  const { ignored, furniture, unowned } = otherFiles;
  const line = (lead: string, files: readonly string[]): string[] =>
    files.length > 0 ? [`${lead}: ${listOf(files, "and", 20)}.`] : [];
  const unreadSystems = listUnreadSystems(packages);
  const unownedSelects =
    selectedAllBy !== undefined && unowned.includes(selectedAllBy) ? "all" : "nothing of their own";
  const amount = `${selected.length} of ${count(packages.length, "package")}`;
  return [
    comparison
      ? `Compared with ${comparison.baseName}, ${count(comparison.changes.length, "file")} changed, which affects ${amount}.`
      : `${whyAll.replace(/^t/, "T")}, which selects ${amount}.`,
    ...line(
      "Areas",
      Object.entries(areas).map(([name, isAffected]) => `${name} is ${isAffected}`),
    ),
    ...line("Left out by ignoreChanges", ignored),
    ...line("Prose and the like, which select nothing", furniture),
    ...line(`In no package, and selecting ${unownedSelects} (see unownedFiles)`, unowned),
    ...line("Build systems that are read only for names and references", unreadSystems),
  ];
}
