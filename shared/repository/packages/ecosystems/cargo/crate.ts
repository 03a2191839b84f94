import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { parentOf } from "../../../../base/files/index.ts";
import { entriesAt, textAt, valueAt } from "../../data.ts";
import type { Repository } from "../../repository.ts";
import type { Workspace } from "./workspace.ts";

const TABLES = ["dependencies", "build-dependencies", "build_dependencies", "dev-dependencies", "dev_dependencies"];

export interface Dependency {
  /** The name that the manifest lists it under. */
  readonly key: string;
  /** The crate's own name. */
  readonly name: string;
  readonly isByPath: boolean;
  /** Where its path leads, unless that is outside the checkout. */
  readonly folder?: string;
  readonly isInherited: boolean;
  readonly isTestOnly: boolean;
}

export interface Crate {
  readonly path: string;
  readonly data: unknown;
  readonly problem?: Diagnostic;
  /** The workspace that it would belong to, if that lists it. */
  readonly above?: Workspace;
  readonly dependencies: readonly Dependency[];
}

export function readDependencies(
  { path, data, above }: Omit<Crate, "dependencies">,
  repository: Repository,
): Dependency[] {
  const read = (table: string, key: string, own: unknown): Dependency => {
    const isInherited = valueAt(own, "workspace") === true;
    const source = isInherited ? valueAt(above?.data, "workspace", "dependencies", key) : own;
    const relative = textAt(source, "path");
    const base = isInherited && above ? above.folder : parentOf(path);
    return {
      key,
      name: textAt(source, "package") ?? key,
      isByPath: relative !== undefined,
      folder: relative && repository.locate(base, relative),
      isInherited,
      isTestOnly: table.startsWith("dev"),
    };
  };
  const sections = [data, ...entriesAt(data, "target").map(([, target]) => target)];
  return sections.flatMap((section) =>
    TABLES.flatMap((table) => entriesAt(section, table).map(([key, own]) => read(table, key, own))),
  );
}

/** A key of `[package]`, which may be inherited. */
export function packageValue({ data, above }: Crate, key: string): unknown {
  const own = valueAt(data, "package", key);
  return valueAt(own, "workspace") === true ? valueAt(above?.data, "workspace", "package", key) : own;
}
