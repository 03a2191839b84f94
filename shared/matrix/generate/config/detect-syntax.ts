// Telling how a config is written, and finding the matrix in one that was pasted from a pipeline.
import { type Diagnostic, didYouMean, InputError, type Warnings } from "../../../base/diagnostics/index.ts";
import type { Document, Entry, Node } from "../../../base/files/index.ts";
import { listOf, quote } from "../../../base/text/index.ts";
import { type Syntax, SYNTAXES } from "../model/types.ts";
import { findEntry, listEntries } from "./block-reader.ts";

/** Keys that may stand beside a pasted matrix, and say nothing about its jobs. */
const SCHEDULING_KEYS = ["fail-fast", "max-parallel", "maxParallel"];
const TOP_LEVEL_KEYS = ["$schema", "syntax", "maxJobs", "constraints", "require", "displayNames"];

const advise = (syntax: Syntax): string => `set syntax (--syntax) to ${syntax}`;
const holdsBlocks = (node: Node): boolean => node.kind === "list" && node.items.every(({ kind }) => kind === "map");

export function parseSyntax(text: string, document?: Document): Syntax {
  const syntax = SYNTAXES.find((known) => known === text.toLowerCase());
  if (syntax) return syntax;
  throw new InputError(
    `The syntax must be ${listOf(SYNTAXES, "or")}, but is ${quote(text)}.`,
    document?.locateKeys("syntax"),
  );
}

export function detectSyntax(document: Document, fallback: Syntax | undefined, isImported: boolean): Syntax {
  const stated = document.at("syntax").text();
  const syntax = stated ? parseSyntax(stated, document) : (fallback ?? "azure-sdk");
  if (isImported && syntax !== "azure-sdk")
    throw new InputError("Only a config in the azure-sdk syntax can be imported.", document.locateKeys("syntax"));
  return syntax;
}

function adviseOnUnknownKey(key: string, known: readonly string[]): string {
  if (/^(in|ex)clude$/.test(key)) return ' In the github syntax it belongs inside "matrix".';
  if (TOP_LEVEL_KEYS.includes(key)) return " Move it to the top level.";
  return didYouMean(key, known) || ' Keep only one job\'s "strategy", with its values under "matrix".';
}

/** Returns a pasted matrix, and removes the pipeline's keys from the document so that the rest fits our schema. */
export function extractPastedMatrix(document: Document): Entry {
  const { root } = document;
  const strategy = findEntry(root, "strategy");
  const matrix = findEntry(strategy?.value ?? root, "matrix");
  const refuseOthers = (node: Node | undefined, known: readonly string[]): void => {
    const other = listEntries(node).find(({ key }) => ![...known, ...SCHEDULING_KEYS].includes(key));
    if (!other) return;
    const advice = adviseOnUnknownKey(other.key, known);
    throw new InputError(`The key ${quote(other.key)} is not known here.${advice}`, document.locate(other));
  };
  refuseOthers(root, [...TOP_LEVEL_KEYS, "strategy", ...(strategy ? [] : ["matrix"])]);
  refuseOthers(strategy?.value, ["matrix"]);
  if (root?.kind !== "map" || matrix?.value.kind !== "map")
    throw new InputError(
      'The file must hold "matrix", or "strategy" with "matrix" in it, and that must be written out, not left to an expression.',
      matrix ? document.locate(matrix) : { path: document.path },
    );
  for (const key of ["strategy", "matrix", ...SCHEDULING_KEYS]) root.entries.delete(key);
  return matrix;
}

/** Under "matrix", our own keys would be taken for parameters. */
export function warnOfMisplacedKeys(matrix: Node | undefined, document: Document, warnings: Warnings): void {
  for (const entry of listEntries(matrix)) {
    const { key, value } = entry;
    if (key === "maxJobs" ? value.kind === "scalar" : /^(constraints|require)$/.test(key) && holdsBlocks(value))
      warnings.add(
        `Inside "matrix", ${quote(key)} is read as one more parameter. Move it to the top level.`,
        document.locate(entry),
      );
  }
}

/**
 * Returns a hint when a config that is read as azure-sdk looks like a pipeline's own matrix. Such a config is often
 * valid, but gives other jobs than its author meant. Throws when it has a key that only a pipeline's matrix has.
 */
export function suspectOtherSyntax(document: Document): Diagnostic | undefined {
  const { root } = document;
  const pasted = listEntries(root).find(({ key }) => key === "strategy" || SCHEDULING_KEYS.includes(key));
  const entries = listEntries(findEntry(findEntry(root, "strategy")?.value ?? root, "matrix")?.value);
  const isLeg = ({ value }: Entry): boolean =>
    value.kind === "map" && listEntries(value).every((each) => each.value.kind === "scalar");
  const areLegs = entries.length > 0 && entries.every(isLeg);
  if (pasted)
    throw new InputError(
      `The key ${quote(pasted.key)} belongs to a pipeline's own matrix. To read this as one, ${advise(areLegs ? "azure-pipelines" : "github")}.`,
      document.locate(pasted),
    );

  const nested = entries.find(({ value }) => value.kind === "list" && value.items.some(({ kind }) => kind === "list"));
  if (nested)
    return { message: `If this is a GitHub Actions matrix, ${advise("github")}.`, location: document.locate(nested) };

  const inner = entries.find(({ key, value }) => /^(in|ex)clude$/.test(key) && holdsBlocks(value));
  if (inner)
    return {
      message: `Inside "matrix", ${quote(inner.key)} is read as one more parameter. Move it to the top level; or, if this is a GitHub Actions matrix, ${advise("github")}.`,
      location: document.locate(inner),
    };
  if (!areLegs || entries.length < 2) return undefined;
  return {
    message: `Each key of "matrix" is read as a group, and the groups are multiplied. If they are the named legs of an Azure Pipelines strategy.matrix, ${advise("azure-pipelines")}.`,
    location: document.locate(entries[0]!),
  };
}
