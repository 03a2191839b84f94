import { join, posix } from "node:path";
import validate from "#validators/spec-selection";
import { InputError } from "../../base/diagnostics/index.ts";
import {
  type Document,
  isFile,
  parentOf,
  parseDocument,
  readText,
  staysInside,
  tidyRelativePath,
} from "../../base/files/index.ts";
import { markdownFences } from "../../base/markup/index.ts";

export interface SpecConfig {
  readonly kind: "readme" | "typespec" | "spec";
  /** From the spec's root: a readme.md, a tspconfig.yaml, or what engsys-sdk.yml names as `spec`. */
  readonly path: string;
  /** The changed files that led to it. */
  readonly changedFiles: readonly string[];
}

interface Keys {
  extends?: string | null;
  emit?: string[] | null;
  options?: Record<string, unknown> | null;
  emitters?: Record<string, unknown> | null;
  "swagger-to-sdk"?: ({ repo?: string } | null)[] | null;
}

function readKeys(document: Document): Keys {
  if (!document.root) return {};
  return (document.check(validate) as Keys | null) ?? {};
}

/**
 * Reads a tspconfig.yaml, merged over the files that it extends, which are its `parents`.
 * As in the compiler, a top-level key replaces the inherited one whole.
 */
export function readProject(
  root: string,
  path: string,
  children: readonly string[] = [],
): { keys: Keys; parents: string[] } {
  const document = parseDocument(readText(join(root, path), { shownAs: path }), path);
  const keys = readKeys(document);
  if (!keys.extends) return { keys, parents: [] };
  const parent = tidyRelativePath(posix.join(parentOf(path), keys.extends.replaceAll("\\", "/")));
  if (!parent || !staysInside(root, join(root, parent)) || !isFile(join(root, parent)))
    throw new InputError('"extends" does not name a file of this repository.', document.locateKeys("extends"));
  if ([...children, path].includes(parent))
    throw new InputError('"extends" leads back to this file.', document.locateKeys("extends"));
  const inherited = readProject(root, parent, [...children, path]);
  return { keys: { ...inherited.keys, ...keys }, parents: [parent, ...inherited.parents] };
}

/** The SDKs that a config asks for, in its own order. Throws an InputError when it cannot be read. */
export function sdksNamedBy(
  { kind, path }: Pick<SpecConfig, "kind" | "path">,
  root: string,
  emitters: ReadonlyMap<string, string>,
): string[] {
  return kind === "typespec" ? readProjectSdks(root, path, emitters) : readReadmeSdks(root, path);
}

function readProjectSdks(root: string, path: string, sdkByEmitter: ReadonlyMap<string, string>): string[] {
  // `emitters` is the older name of `options`.
  const { emit, options, emitters } = readProject(root, path).keys;
  const configured = Object.entries(options ?? emitters ?? {})
    .filter(([, value]) => value !== null && value !== false)
    .map(([emitter]) => emitter);
  const sdkNames = [...configured, ...(emit ?? [])].flatMap((emitter) => sdkByEmitter.get(emitter) ?? []);
  return [...new Set(sdkNames)];
}

function readReadmeSdks(root: string, path: string): string[] {
  const text = readText(join(root, path), { shownAs: path });
  return markdownFences(text)
    .filter(({ info }) => info.toLowerCase().includes("$(swagger-to-sdk)"))
    .flatMap(
      ({ content, line }) => readKeys(parseDocument(content, path, { linesBefore: line }))["swagger-to-sdk"] ?? [],
    )
    .flatMap((item) => item?.repo ?? []);
}
