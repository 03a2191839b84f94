import { InputError } from "../../../base/diagnostics/index.ts";
import { describePackage, type Facts, type Found, valueAt } from "../ecosystem.ts";
import { readToml } from "../manifest-formats.ts";
import type { Repository } from "../repository.ts";

/** A TOML file marks a package only if it has a certain table. When it is broken, the table's header has to tell. */
export function discoverByTable(
  repository: Repository,
  paths: readonly string[],
  table: string,
  factsOf: (manifest: unknown, path: string) => Facts,
): Required<Found> {
  const found: Required<Found> = { packages: [], problems: [] };
  for (const path of paths) {
    let hasTable: boolean | undefined;
    const described = describePackage(path, () => {
      const manifest = readToml(repository, path);
      hasTable = valueAt(manifest, table) !== undefined;
      return hasTable ? factsOf(manifest, path) : {};
    });
    if (hasTable ?? hasHeader(repository, path, table)) found.packages.push(described);
    else if (described.problem) found.problems.push(described.problem);
  }
  return found;
}

function hasHeader(repository: Repository, path: string, table: string): boolean {
  try {
    return repository.read(path).includes(`[${table}]`);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
