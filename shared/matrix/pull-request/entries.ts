import validate from "#validators/matrix-entry";
import { InputError, type Location } from "../../base/diagnostics/index.ts";
import { type Document, parseDocument, readUserDocument, resolveUserPath } from "../../base/files/index.ts";
import { parseSelection, type Selection } from "../generate/index.ts";

/** An item of `MatrixConfigs`: one matrix that a package is tested on. */
export interface MatrixEntry {
  readonly name: string;
  /** In full. */
  readonly path: string;
  /** Where the path is written. */
  readonly location: Location;
  readonly selection: Selection;
  readonly nonSparseParameters: readonly string[];
  readonly isBatched: boolean;
  /** Equal for entries with equal content. */
  readonly identity: string;
}

/** A package that a change affects. */
export interface Affected {
  /** What the jobs' variable calls it. */
  readonly key: string;
  /** False when it did not change, but depends on something that did. */
  readonly isDirect: boolean;
  /** For an indirect package: the names from its own to that of a changed one, each depending on the next. */
  readonly chain?: readonly string[];
  readonly entries: readonly MatrixEntry[];
  readonly filters: readonly string[];
  readonly replace: readonly string[];
  readonly location: Location;
}

interface RawEntry {
  Name: string | number;
  Path: string;
  Selection: string;
  NonSparseParameters?: string[] | string | null;
  PRBatching?: boolean | string | null;
}

/** `base` is the folder that the entry's path starts at. */
export function readEntry(document: Document, base: string): MatrixEntry {
  const raw = document
    .ignoreCaseOf(["Name", "Path", "Selection", "NonSparseParameters", "PRBatching"])
    .check(validate) as RawEntry;
  return {
    name: String(raw.Name),
    path: resolveUserPath(base, raw.Path),
    location: document.locateKeys("Path"),
    selection: parseSelection(raw.Selection, document.locateKeys("Selection")),
    nonSparseParameters: [raw.NonSparseParameters ?? []].flat(),
    isBatched: String(raw.PRBatching).toLowerCase() !== "false",
    identity: JSON.stringify(Object.entries(raw).sort(([a], [b]) => (a < b ? -1 : 1))),
  };
}

/** The entries for packages that name none, from a file or from inline JSON. They are an error to lack only when needed. */
export function readDefaultEntries(
  source: string | undefined,
  cwd: string,
): (needer: string) => readonly MatrixEntry[] {
  const document = !source
    ? undefined
    : /^\s*[[{]/.test(source)
      ? parseDocument(source, "matrixConfigs")
      : readUserDocument(cwd, source);
  const entries = document?.items().map((item) => readEntry(item, cwd)) ?? [];
  return (needer) => {
    if (entries.length > 0) return entries;
    throw new InputError(
      `The package ${needer} names no matrix of its own, and there is no default. List some in matrixConfigs (--matrix-configs).`,
      document && { path: document.path },
    );
  };
}
