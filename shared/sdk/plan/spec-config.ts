import { join } from "node:path";
import validate from "#validators/spec-selection";
import { type Document, parseDocument, readText } from "../../base/files/index.ts";
import { markdownFences } from "../../base/markup/index.ts";

export interface SpecConfig {
  readonly kind: "readme" | "typespec";
  /** From the spec's root, ending in readme.md or tspconfig.yaml. */
  readonly path: string;
  /** The changed files that led to it. */
  readonly changedFiles: readonly string[];
}

interface Keys {
  options?: Record<string, unknown> | null;
  emitters?: Record<string, unknown> | null;
  "swagger-to-sdk"?: ({ repo?: string } | null)[] | null;
}

const keysOf = (document: Document): Keys => (document.root ? (document.check(validate) as Keys | null) : null) ?? {};

/** The SDKs that a config asks for, in its own order. Throws an InputError when it cannot be read. */
export function sdksNamedBy(
  { kind, path }: Pick<SpecConfig, "kind" | "path">,
  root: string,
  emitters: ReadonlyMap<string, string>,
): string[] {
  const text = readText(join(root, path), { shownAs: path });
  if (kind === "typespec") {
    const keys = keysOf(parseDocument(text, path));
    const names = Object.entries(keys.options ?? keys.emitters ?? {}).flatMap(([emitter, value]) =>
      value === null || value === false ? [] : (emitters.get(emitter) ?? []),
    );
    return [...new Set(names)];
  }
  return markdownFences(text)
    .filter(({ info }) => info.toLowerCase().includes("$(swagger-to-sdk)"))
    .flatMap(({ content, line }) => keysOf(parseDocument(content, path, { linesBefore: line }))["swagger-to-sdk"] ?? [])
    .flatMap((entry) => entry?.repo ?? []);
}
