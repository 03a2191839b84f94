import validate from "#validators/matrix";
import { type Diagnostic, InputError, type Location, type Warnings } from "../../../base/diagnostics/index.ts";
import { decodeDocument, displayPath, type Document, type Entry, type Node } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";

import type { Config, Syntax } from "../model/types.ts";
import { fold, valueText } from "../model/values.ts";
import { readLegs } from "./azure-pipelines-syntax.ts";
import { BlockReader, findEntry, isImport, listEntries, readValue } from "./block-reader.ts";
import { readConstraints, readRequire } from "./conditions.ts";
import { type ConfigFiles, listImportPaths } from "./config-source.ts";
import { detectSyntax, extractPastedMatrix, suspectOtherSyntax, warnOfMisplacedKeys } from "./detect-syntax.ts";
import { readGitHubMatrix } from "./github-syntax.ts";

const MAX_IMPORT_DEPTH = 32;
const KEYS = ["matrix", "include", "exclude", "displayNames", "constraints", "require", "syntax", "maxJobs"];

export interface LoadOptions {
  readonly cwd: string;
  readonly files: ConfigFiles;
  readonly warnings: Warnings;
  /** The syntax of the first file, unless that states its own. */
  readonly syntax?: Syntax;
}

/** The value of `$IMPORT`, as it is written. */
interface ImportTarget {
  readonly target: string;
  readonly location: Location;
}

export function findImportTarget(document: Document): ImportTarget | undefined {
  const entry = listEntries(findEntry(document.ignoreCaseOf(KEYS).root, "matrix")?.value).findLast(isImport);
  if (!entry) return undefined;
  const target = valueText(readValue(entry.value));
  return target ? { target, location: document.locate(entry) } : undefined;
}

/** Reads a config and the chain of configs that it imports. `importers` are the files that led to this one. */
export function loadConfig(path: string, options: LoadOptions, importers: readonly string[] = []): Config {
  const { warnings } = options;
  const isImported = importers.length > 0;
  const document = decodeDocument(options.files.read(path), displayPath(options.cwd, path)).ignoreCaseOf(KEYS);
  warnings.addAll(document.warnings);

  const syntax = chooseSyntax(document, options, isImported);
  const pastedMatrix = syntax === "azure-sdk" ? undefined : extractPastedMatrix(document);
  const syntaxHint = pastedMatrix ? undefined : suspectOtherSyntax(document);
  if (syntaxHint) warnings.addAll([syntaxHint]);
  const { maxJobs } = checkSchema(document, syntaxHint);
  if (maxJobs && isImported) warnings.add('"maxJobs" has no effect in an import.', document.locateKeys("maxJobs"));
  warnOfMisplacedKeys(pastedMatrix?.value ?? findSection(document, "matrix"), document, warnings);

  const target = findImportTarget(document);
  const chain = [...importers, path];
  const imported = target && loadConfig(resolveImport(target, chain, options), options, chain);

  const reader = new BlockReader(document, warnings);
  const sources = { ...readMatrix(syntax, pastedMatrix, reader), imported };
  return {
    syntax,
    syntaxHint,
    maxJobs,
    ...sources,
    require: readRequire(sources, reader),
    constraints: readConstraints(sources, reader),
    displayNames: new Map([...(imported?.displayNames ?? []), ...readDisplayNames(document)]),
  };
}

function chooseSyntax(document: Document, options: LoadOptions, isImported: boolean): Syntax {
  const requested = isImported ? undefined : options.syntax;
  const syntax = detectSyntax(document, requested, isImported);
  if (requested !== undefined && syntax !== requested)
    options.warnings.add(
      `The file says that its syntax is ${syntax}, so the input ${requested} is not used.`,
      document.locateKeys("syntax"),
    );
  return syntax;
}

function findSection(document: Document, key: string): Node | undefined {
  return findEntry(document.root, key)?.value;
}

function readMatrix(
  syntax: Syntax,
  pastedMatrix: Entry | undefined,
  reader: BlockReader,
): Pick<Config, "matrix" | "exclude" | "include" | "extensions"> {
  if (pastedMatrix && syntax === "github") return readGitHubMatrix(pastedMatrix, reader);
  if (pastedMatrix) return { ...readLegs(pastedMatrix, reader), exclude: [], include: [], extensions: [] };
  const { document } = reader;
  const matrix = findEntry(document.root, "matrix");
  const parameters = listEntries(matrix?.value).filter((entry) => !isImport(entry));
  return {
    matrix: reader.block(parameters, matrix ?? { offset: 0 }, "matrix"),
    exclude: reader.blocks(findSection(document, "exclude"), "exclude"),
    include: reader.blocks(findSection(document, "include"), "include"),
    extensions: [],
  };
}

function readDisplayNames(document: Document): [string, string][] {
  return listEntries(findSection(document, "displayNames")).map(({ key, value }) => [
    fold(key),
    valueText(readValue(value)),
  ]);
}

/** A mistaken syntax may be why the check fails, so the hint is added to its error. */
function checkSchema(document: Document, syntaxHint: Diagnostic | undefined): { maxJobs?: number } {
  try {
    return document.check(validate) as { maxJobs?: number };
  } catch (error) {
    if (!syntaxHint || !(error instanceof InputError)) throw error;
    throw new InputError(`${error.diagnostic.message} ${syntaxHint.message}`, error.diagnostic.location);
  }
}

function resolveImport(
  { target, location }: ImportTarget,
  chain: readonly string[],
  { cwd, files }: LoadOptions,
): string {
  const path = listImportPaths(target, chain.at(-1)!, cwd).find((place) => files.has(place));
  if (!path) {
    throw new InputError(
      `The import ${quote(target)} is not a file, from the working folder or beside this config. Correct the path.`,
      location,
    );
  }
  if (chain.some((importer) => files.identify(importer) === files.identify(path))) {
    const cycle = [...chain, path].map((file) => displayPath(cwd, file)).join(" -> ");
    throw new InputError(`The imports form a cycle: ${cycle}. Remove one of them.`, location);
  }
  if (chain.length > MAX_IMPORT_DEPTH)
    throw new InputError(`Imports are nested deeper than the limit of ${MAX_IMPORT_DEPTH}.`, location);
  return path;
}
