import validate from "#validators/matrix-entry";
import { didYouMean, InputError, type Location, type Warnings } from "../../base/diagnostics/index.ts";
import { type Document, parseDocument, readUserDocument, resolveUserPath } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { parseSelection, type Selection } from "../generate/index.ts";

/** An item of `MatrixConfigs`: one matrix that a package is tested on. */
export interface MatrixReference {
  readonly name: string;
  /** The absolute path of the matrix config. Absent when there is no matrix, and each batch is one job. */
  readonly path?: string;
  /** Where the path is written. */
  readonly location: Location;
  readonly selection: Selection;
  readonly nonSparseParameters: readonly string[];
  readonly isBatched: boolean;
  /** Equal for references with equal content. */
  readonly identity: string;
}

/** Returns the matrices for a package that names none of its own. Throws when there are none. */
export type DefaultMatrices = (packageKey: string) => readonly MatrixReference[];

const KEYS = ["Name", "Path", "Selection", "NonSparseParameters", "PRBatching"];
/** Keys that only the Azure SDK's job template reads. They are accepted because it is given the same lists. */
const TEMPLATE_KEYS = ["GenerateVMJobs", "GenerateContainerJobs"];
const ACCEPTED_KEYS = [...KEYS, ...TEMPLATE_KEYS];

export const NO_MATRIX: MatrixReference = {
  name: "default",
  location: { path: "." },
  selection: "all",
  nonSparseParameters: [],
  isBatched: true,
  identity: "",
};

interface RawReference {
  Name: string | number;
  Path: string;
  Selection: string;
  NonSparseParameters?: string[] | string | null;
  PRBatching?: boolean | string | null;
}

/** Reads an item of `MatrixConfigs`, whose `Path` is relative to the folder `base`. */
export function readMatrixReference(document: Document, base: string, warnings: Warnings): MatrixReference {
  const raw = document.ignoreCaseOf(ACCEPTED_KEYS).check(validate) as RawReference;
  for (const key of Object.keys(raw).filter((each) => !ACCEPTED_KEYS.includes(each))) {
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

const isInline = (source: string): boolean => /^\s*[[{]/.test(source);

/** A list of references, one reference, or a matrix config itself, which then stands for all of its jobs. */
function listReferences(document: Document, source: string, cwd: string, warnings: Warnings): MatrixReference[] {
  const keys = document.root?.kind === "map" ? [...document.root.entries.keys()] : ["Path"];
  if (keys.some((key) => /^(name|path|selection)$/i.test(key)))
    return document.items().map((item) => readMatrixReference(item, cwd, warnings));
  if (isInline(source))
    throw new InputError(
      'A matrix config must be in a file. Give its path, or a list of entries with "Name", "Path" and "Selection".',
      { path: "matrixConfigs" },
    );
  return [{ ...NO_MATRIX, path: resolveUserPath(cwd, source), location: { path: document.path }, identity: source }];
}

function readFileOrInlineJson(source: string, cwd: string): Document {
  return isInline(source) ? parseDocument(withForwardSlashes(source), "matrixConfigs") : readUserDocument(cwd, source);
}

/** Reads the `matrixConfigs` input. An empty or missing list is an error only once a package needs it. */
export function readDefaultMatrices(source: string | undefined, cwd: string, warnings: Warnings): DefaultMatrices {
  const document = source ? readFileOrInlineJson(source, cwd) : undefined;
  const matrices = source && document ? listReferences(document, source, cwd, warnings) : [];
  return (packageKey) => {
    if (matrices.length > 0) return matrices;
    throw new InputError(
      `The package ${packageKey} names no matrix of its own, and there is no default. List some in matrixConfigs (--matrix-configs).`,
      document && { path: document.path },
    );
  };
}
