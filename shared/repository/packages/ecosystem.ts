import { type Diagnostic, InputError } from "../../base/diagnostics/index.ts";
import { parentOf } from "../../base/files/index.ts";
import type { Repository } from "./repository.ts";

export type Language = "js" | "python" | "java" | "net" | "swift" | "go" | "rust" | "cpp";

/** What a manifest says of its package. */
export interface Facts {
  readonly name?: string;
  /** Empty where the ecosystem lets a package go without one. */
  readonly version?: string;
  /** Maven's group. */
  readonly group?: string;
  /** The names of all that it depends on, for its tests too, in the repository or not. */
  readonly dependencies?: readonly string[];
  /** It is not published, but gathers other packages. */
  readonly isWorkspaceRoot?: boolean;
}

export interface Package extends Facts {
  readonly language: Language;
  readonly folder: string;
  readonly manifest: string;
  /** Why the manifest could not be read. It still marks a package. */
  readonly problem?: Diagnostic;
}

export interface Found {
  readonly packages: Omit<Package, "language">[];
  /** Broken manifests that do not mark a package. */
  readonly problems?: Diagnostic[];
}

export interface Ecosystem {
  isManifest(name: string, folder: string): boolean;
  /** Manifests are parsed, never run. */
  discover(manifests: readonly string[], repository: Repository): Found;
  /** Makes equal the spellings of a name that the ecosystem takes for the same. */
  normalize?(name: string): string;
  /** Where a package is published: a label and a URL. */
  published?(name: string, group?: string): { label: string; url: string; badge?: string };
}

/** The package that a manifest marks, whether or not `read` can make sense of it. */
export function describePackage(
  manifest: string,
  read: () => Facts,
  folder = parentOf(manifest),
): Omit<Package, "language"> {
  try {
    return { manifest, folder, ...read() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { manifest, folder, problem: error.diagnostic };
  }
}

/** The value under these keys of parsed data whose shape nothing guarantees. */
export function valueAt(data: unknown, ...keys: string[]): unknown {
  return keys.reduce(
    (value, key) =>
      value && typeof value === "object" && Object.hasOwn(value, key)
        ? (value as Record<string, unknown>)[key]
        : undefined,
    data,
  );
}

export function textAt(data: unknown, ...keys: string[]): string | undefined {
  const value = valueAt(data, ...keys);
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function entriesAt(data: unknown, ...keys: string[]): [string, unknown][] {
  const value = valueAt(data, ...keys);
  return value && typeof value === "object" ? Object.entries(value) : [];
}

/** Pipelines call the npm package @azure/core by its artifact name, azure-core. */
export function artifactNameOf(name: string): string {
  return name.toLowerCase().replace(/^@([^/]*)\//, "$1-");
}
