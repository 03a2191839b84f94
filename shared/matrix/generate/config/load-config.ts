import validate from "#validators/matrix";
import { type Diagnostic, InputError, type Location, type Warnings } from "../../../base/diagnostics/index.ts";
import { decodeDocument, displayPath, type Document, type Node } from "../../../base/files/index.ts";
import { count, quote } from "../../../base/text/index.ts";
import { BlockReader, listEntries, findEntry, isImport, readValue } from "./block-reader.ts";
import { type ConfigFiles, listImportPaths } from "./config-source.ts";
import { readGitHubMatrix } from "./github-syntax.ts";
import { readLegs } from "./azure-pipelines-syntax.ts";
import { type Config, fold, type Syntax, valueText } from "../model/types.ts";
import { productSize } from "../model/combinations.ts";
import { suspectOtherSyntax, liftStrategy, detectSyntax, warnOfMisplacedKeys } from "./detect-syntax.ts";

const MAX_IMPORT_DEPTH = 32;
/** Both are for a config and its imports together. */
const MAX_BYTES = 4 * 2 ** 20;
const MAX_VALUES = 400_000;
const KEYS = ["matrix", "include", "exclude", "displayNames", "constraints", "require", "syntax", "maxJobs"];

export interface Loading {
  readonly cwd: string;
  readonly files: ConfigFiles;
  readonly warnings: Warnings;
  /** For a first file that does not state its own. */
  readonly syntax?: Syntax;
}

/** The file that a config imports, as it is written. */
export function findImportTarget(document: Document): { target: string; location: Location } | undefined {
  const entry = listEntries(findEntry(document.ignoreCaseOf(KEYS).root, "matrix")?.value).findLast(isImport);
  const target = entry ? valueText(readValue(entry.value)) : "";
  return target ? { target, location: document.locate(entry!) } : undefined;
}

/** Reads a config and the chain of configs that it imports. */
export function loadConfig(
  path: string,
  loading: Loading,
  importers: readonly string[] = [],
  used = { bytes: 0, values: 0 },
): Config {
  const { cwd, files, warnings } = loading;
  const bytes = files.read(path);
  const refuse = (limit: string): never => {
    const subject = importers.length > 0 ? "With its importers, the" : "The";
    throw new InputError(`${subject} config is larger than the limit of ${limit}.`, { path: displayPath(cwd, path) });
  };
  if ((used.bytes += bytes.length) > MAX_BYTES) refuse("4 MiB");
  const document = decodeDocument(bytes, displayPath(cwd, path)).ignoreCaseOf(KEYS);
  if ((used.values += countValues(document.root)) > MAX_VALUES) refuse(count(MAX_VALUES, "value"));
  warnings.addAll(document.warnings);

  const isImported = importers.length > 0;
  const syntax = detectSyntax(document, isImported ? undefined : loading.syntax, isImported);
  if (!isImported && syntax !== (loading.syntax ?? syntax))
    warnings.add(
      `The file says that its syntax is ${syntax}, so the input ${loading.syntax!} is not used.`,
      document.locateKeys("syntax"),
    );
  const reader = new BlockReader(document, warnings);
  const foreign = syntax === "azure-sdk" ? undefined : liftStrategy(document);
  const syntaxHint = foreign ? undefined : suspectOtherSyntax(document);
  if (syntaxHint) warnings.addAll([syntaxHint]);
  const { maxJobs } = check(document, syntaxHint);
  if (maxJobs && isImported) warnings.add('"maxJobs" has no effect in an import.', document.locateKeys("maxJobs"));

  const section = (key: string): Node | undefined => findEntry(document.root, key)?.value;
  warnOfMisplacedKeys(foreign?.value ?? section("matrix"), document, warnings);
  const wanted = findImportTarget(document);
  const chain = [...importers, path];
  const imported = wanted && loadConfig(findImport(wanted, chain, loading), loading, chain, used);
  const ownNames = listEntries(section("displayNames")).map(
    ({ key, value }) => [fold(key), valueText(readValue(value))] as const,
  );
  const ownEntries = listEntries(section("matrix")).filter((entry) => !isImport(entry));
  const require = reader.blocks(section("require"), "requirement");
  for (const { parameters, location } of require)
    if (parameters.length === 0 || productSize(parameters) === 0)
      warnings.add("This requirement is empty or has an empty list, so it requires nothing.", location);
  return {
    syntax,
    syntaxHint,
    maxJobs,
    imported,
    matrix: reader.block(ownEntries, findEntry(document.root, "matrix") ?? { offset: 0 }, "matrix"),
    exclude: reader.blocks(section("exclude"), "exclude"),
    include: reader.blocks(section("include"), "include"),
    extensions: [],
    ...(foreign && (syntax === "github" ? readGitHubMatrix : readLegs)(foreign, reader)),
    constraints: document
      .at("constraints")
      .items()
      .map((item) => ({
        when: reader.blocks(item.at("if").root, "constraint"),
        unless: reader.blocks(item.at("then").root, "constraint"),
        location: item.locateKeys(),
      })),
    require,
    displayNames: new Map([...(imported?.displayNames ?? []), ...ownNames]),
  };
}

function check(document: Document, syntaxHint: Diagnostic | undefined): { maxJobs?: number } {
  try {
    return document.check(validate) as { maxJobs?: number };
  } catch (error) {
    if (!syntaxHint || !(error instanceof InputError)) throw error;
    throw new InputError(`${error.diagnostic.message} ${syntaxHint.message}`, error.diagnostic.location);
  }
}

function countValues(node: Node | undefined): number {
  const children = node?.kind === "list" ? node.items : listEntries(node).map(({ value }) => value);
  return children.reduce((sum, child) => sum + (child.kind === "scalar" ? 1 : countValues(child)), 1);
}

function findImport(
  { target, location }: { target: string; location: Location },
  chain: readonly string[],
  { cwd, files }: Loading,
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
