import { entriesAt } from "../../data.ts";

export const DEPENDENCY_KEYS = ["dependencies", "optionalDependencies", "peerDependencies", "devDependencies"];

export interface Need {
  /** The name that it is imported by. */
  readonly alias: string;
  readonly range: string;
  readonly isTestOnly: boolean;
}

/** What a package.json, or a lockfile's record shaped like one, depends on. */
export function needsOf(manifest: unknown, keys = DEPENDENCY_KEYS): Need[] {
  return keys.flatMap((key) =>
    entriesAt(manifest, key).map(([alias, range]) => ({
      alias,
      range: typeof range === "string" ? range : "",
      isTestOnly: key === "devDependencies",
    })),
  );
}
