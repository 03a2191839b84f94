import { entriesAt, textAt, valueAt } from "../../data.ts";

const TABLES = ["dependencies", "build-dependencies", "build_dependencies", "dev-dependencies", "dev_dependencies"];

export interface Need {
  /** The name that the manifest lists it under. */
  readonly key: string;
  /** The crate's own name. */
  readonly name: string;
  readonly path?: string;
  /** Its path starts at the workspace's folder. */
  readonly isInherited: boolean;
  readonly isTestOnly: boolean;
}

export function needsOf(manifest: unknown, workspace: unknown): Need[] {
  const holders = [manifest, ...entriesAt(manifest, "target").map(([, target]) => target)];
  return holders.flatMap((holder) =>
    TABLES.flatMap((table) =>
      entriesAt(holder, table).map(([key, own]) => {
        const isInherited = valueAt(own, "workspace") === true;
        const need = isInherited ? valueAt(workspace, "workspace", "dependencies", key) : own;
        const name = textAt(need, "package") ?? key;
        return { key, name, path: textAt(need, "path"), isInherited, isTestOnly: table.startsWith("dev") };
      }),
    ),
  );
}

/** A key of `[package]`, which may be inherited. */
export function packageValue(manifest: unknown, workspace: unknown, key: string): unknown {
  const own = valueAt(manifest, "package", key);
  return valueAt(own, "workspace") === true ? valueAt(workspace, "workspace", "package", key) : own;
}
