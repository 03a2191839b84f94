import validate from "#validators/matrix-entry";
import { didYouMean, InputError, type Location, type Warnings } from "../../base/diagnostics/index.ts";
import { type Document, parseDocument, readUserDocument, resolveUserPath } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { parseSelection, type Selection } from "../generate/index.ts";

/** An item of `MatrixConfigs`: one matrix that a package is tested on. */
export interface MatrixEntry {
  readonly name: string;
  /** In full. Absent when there is no matrix, and each batch is one job. */
  readonly path?: string;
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
  /** Its folder from the repository's root, where that is known. */
  readonly path?: string;
  readonly reason: string;
  /** False when it did not change, but depends on something that did. */
  readonly isDirect: boolean;
  /** For an indirect package: the names from its own to that of a changed one, each depending on the next. */
  chain?(): readonly string[] | undefined;
  readonly entries: readonly MatrixEntry[];
  readonly filters: readonly string[];
  readonly replace: readonly string[];
  readonly location: Location;
}

const KEYS = ["Name", "Path", "Selection", "NonSparseParameters", "PRBatching"];
/** The same lists are given to the job template, which reads these. */
const TEMPLATE_KEYS = ["GenerateVMJobs", "GenerateContainerJobs"];

export const NO_MATRIX: MatrixEntry = {
  name: "default",
  location: { path: "." },
  selection: "all",
  nonSparseParameters: [],
  isBatched: true,
  identity: "",
};

interface RawEntry {
  Name: string | number;
  Path: string;
  Selection: string;
  NonSparseParameters?: string[] | string | null;
  PRBatching?: boolean | string | null;
}

/** `base` is the folder that the entry's path starts at. */
export function readEntry(document: Document, base: string, warnings: Warnings): MatrixEntry {
  const raw = document.ignoreCaseOf([...KEYS, ...TEMPLATE_KEYS]).check(validate) as RawEntry;
  for (const key of Object.keys(raw).filter((each) => ![...KEYS, ...TEMPLATE_KEYS].includes(each))) {
    const hint = didYouMean(key, KEYS) || ` The keys are ${listOf(KEYS)}.`;
    warnings.add(`The key ${quote(key)} is not known, and is ignored.${hint}`, document.locateKeys(key));
  }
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

/** On Windows, the agent expands `$(Build.SourcesDirectory)` inside the JSON to a path whose backslashes are not escaped. */
function withForwardSlashes(json: string): string {
  return json.replace(/(?<=[:,[]\s*")[A-Za-z]:\\[^"]*/g, (path) => path.replace(/\\+/g, "/"));
}

/** The entries for packages that name none, from a file or from inline JSON. They are an error to lack only when needed. */
export function readDefaultEntries(
  source: string | undefined,
  cwd: string,
  warnings: Warnings,
): (needer: string) => readonly MatrixEntry[] {
  const document = !source
    ? undefined
    : /^\s*[[{]/.test(source)
      ? parseDocument(withForwardSlashes(source), "matrixConfigs")
      : readUserDocument(cwd, source);
  const entries = document?.items().map((item) => readEntry(item, cwd, warnings)) ?? [];
  return (needer) => {
    if (entries.length > 0) return entries;
    throw new InputError(
      `The package ${needer} names no matrix of its own, and there is no default. List some in matrixConfigs (--matrix-configs).`,
      document && { path: document.path },
    );
  };
}

export function warnOfSharedKey(key: string, paths: readonly string[], warnings: Warnings): void {
  const distinct = [...new Set(paths)];
  if (distinct.length > 1)
    warnings.add(
      `The packages in ${listOf(distinct, "and", 10)} have one key, ${quote(key)}, so a job cannot tell them apart by it. Use their paths, or set key to DirectoryPath.`,
    );
}
