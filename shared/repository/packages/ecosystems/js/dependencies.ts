import { entriesAt } from "../../data.ts";

export const DEPENDENCY_KEYS = ["dependencies", "optionalDependencies", "peerDependencies", "devDependencies"];

export interface Dependency {
  /** The name that it is imported by. */
  readonly alias: string;
  readonly range: string;
  readonly isTestOnly: boolean;
}

/** What a package.json, or a lockfile's record shaped like one, depends on. */
export function readDependencies(manifest: unknown, keys = DEPENDENCY_KEYS): Dependency[] {
  return keys.flatMap((key) =>
    entriesAt(manifest, key).map(([alias, range]) => ({
      alias,
      range: typeof range === "string" ? range : "",
      isTestOnly: key === "devDependencies",
    })),
  );
}

/** The folder that a dependency points to, or else the real name of its package. */
export function parseRange({ alias, range }: Dependency): { path: string } | { name: string } {
  const [, path] = /^(?:(?:file|link|portal):|workspace:(?=\.)|(?=\.\.?[\\/]))(.*)/.exec(range) ?? [];
  if (path !== undefined) return { path };
  const [, name = alias] =
    /^(?:npm|workspace):(@?[a-z][^@]*)@/i.exec(range) ?? /^npm:(@?[a-z][^@]*)$/i.exec(range) ?? [];
  return { name };
}
