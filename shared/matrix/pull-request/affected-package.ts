import type { Location, Warnings } from "../../base/diagnostics/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { TestTarget } from "../../repository/packages/index.ts";
import type { MatrixReference } from "./matrix-references.ts";

/** A package that a change affects. */
export interface AffectedPackage {
  /** The package's name in a job's variable. */
  readonly key: string;
  /** Its folder from the repository's root, where that is known. */
  readonly path?: string;
  readonly reason: string;
  /** False when it did not change, but depends on something that did. */
  readonly isDirect: boolean;
  /** For an indirect package: the names from its own to that of a changed one, each depending on the next. */
  chain?(): readonly string[] | undefined;
  /** How its build tool is told to test it. Package properties do not say. */
  readonly target?: TestTarget;
  /** Its own name, where the key is something else. */
  readonly name?: string;
  /** The matrices that it is tested on. */
  readonly matrices: readonly MatrixReference[];
  readonly filters: readonly string[];
  readonly replace: readonly string[];
  readonly location: Location;
}

/** Warns when the packages that have this key are in more than one folder. */
export function warnOfSharedKey(key: string, paths: readonly string[], warnings: Warnings): void {
  const distinct = [...new Set(paths)];
  if (distinct.length > 1)
    warnings.add(
      `The packages in ${listOf(distinct, "and", 10)} have one key, ${quote(key)}, so a job cannot tell them apart by it. Use their paths, or set key (--key) to DirectoryPath.`,
    );
}

/** Equal for packages that one call of a build tool can test. */
export const identifyWorkspace = ({ target }: AffectedPackage): string =>
  target ? `${target.tool} ${target.folder}` : "";
