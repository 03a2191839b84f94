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

const keysOf = (document: Document): Keys => (document.root ? (document.check(validate) as Keys | null) : null) ?? {};

/** A tspconfig.yaml over the files that it extends. As in the compiler, a top-level key replaces the inherited one whole. */
export function projectKeys(
  root: string,
  path: string,
  children: readonly string[] = [],
): { keys: Keys; parents: string[] } {
  const document = parseDocument(readText(join(root, path), { shownAs: path }), path);
  const keys = keysOf(document);
  if (!keys.extends) return { keys, parents: [] };
  const parent = tidyRelativePath(posix.join(parentOf(path), keys.extends.replaceAll("\\", "/")));
  if (!parent || !staysInside(root, join(root, parent)) || !isFile(join(root, parent)))
    throw new InputError('"extends" does not name a file of this repository.', document.locateKeys("extends"));
  if ([...children, path].includes(parent))
    throw new InputError('"extends" leads back to this file.', document.locateKeys("extends"));
  const inherited = projectKeys(root, parent, [...children, path]);
  return { keys: { ...inherited.keys, ...keys }, parents: [parent, ...inherited.parents] };
}

/** The SDKs that a config asks for, in its own order. Throws an InputError when it cannot be read. */
export function sdksNamedBy(
  { kind, path }: Pick<SpecConfig, "kind" | "path">,
  root: string,
  emitters: ReadonlyMap<string, string>,
): string[] {
  if (kind === "typespec") {
    const { emit, options, emitters: older } = projectKeys(root, path).keys;
    const configured = Object.entries(options ?? older ?? {}).filter(([, value]) => value !== null && value !== false);
    return [
      ...new Set(
        [...configured.map(([emitter]) => emitter), ...(emit ?? [])].flatMap((emitter) => emitters.get(emitter) ?? []),
      ),
    ];
  }
  const text = readText(join(root, path), { shownAs: path });
  return markdownFences(text)
    .filter(({ info }) => info.toLowerCase().includes("$(swagger-to-sdk)"))
    .flatMap(({ content, line }) => keysOf(parseDocument(content, path, { linesBefore: line }))["swagger-to-sdk"] ?? [])
    .flatMap((entry) => entry?.repo ?? []);
}
