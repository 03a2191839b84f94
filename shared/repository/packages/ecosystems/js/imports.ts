import { groupBy } from "../../../../base/collections/index.ts";
import { childOf } from "../../../../base/files/index.ts";
import type { ImportSyntax } from "../../links.ts";
import type { Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { Aliases } from "./aliases.ts";

const NAME = String.raw`["']([^"'.\s][^"'\s]*)["']`;
/** `from` and a bare `import` count only where no quote or comment mark stands before them on their line. */
const STATEMENT = String.raw`\b(?:from|import)(?<=^[^"'\x60/\n]{0,400})(?<!^\s{0,40}\*.{0,400})\s*`;
const CALL = String.raw`\b(?:import|require|require\.resolve|mock|importActual|requireActual)\s*\(\s*`;
const SETTING = String.raw`(?:@use|@forward|"extends"\s*:\s*\[?|<reference types=)\s*`;
const IMPORT = new RegExp(`(?:${STATEMENT}|${CALL}|${SETTING})${NAME}`, "gm");

/** Splits `@scope/name/sub/path` into the package's name and the rest. */
function splitName(specifier: string): [name: string, subpath: string] {
  const [, name = specifier, subpath = ""] = /^((?:@[^/]+\/)?[^/]+)\/(.*)/.exec(specifier) ?? [];
  return name.startsWith("@") && !name.includes("/") ? [specifier, ""] : [name, subpath];
}

/**
 * Imports of a fellow member's name, and of a tsconfig alias. `isFromRegistry` tells that a user takes a member's
 * release and not its source.
 */
export function javaScriptImports(
  members: readonly Package[],
  isFromRegistry: (user: Package, name: string) => boolean,
  repository: Repository,
): ImportSyntax {
  const byName = groupBy(members, ({ name }) => name);
  const aliases = new Aliases(repository, (specifier) => {
    const [name, subpath] = splitName(specifier);
    const [member] = byName.get(name) ?? [];
    return member && childOf(member.folder, subpath || "tsconfig.json");
  });
  return {
    files: /\.([cm]?[jt]sx?|vue|svelte|astro|mdx|s?css|less)$|[jt]sconfig[^/]*\.json$/,
    pattern: IMPORT,
    resolve(specifier, file, user) {
      const [name, subpath] = splitName(specifier);
      const fellows = byName.get(name)?.filter(({ workspace }) => workspace === user.workspace || user.isPlain) ?? [];
      const imported = fellows.length > 0 && isFromRegistry(user, name) ? [] : fellows;
      const deepImports = subpath ? imported.map(({ folder }) => childOf(folder, subpath)) : [];
      return [...imported, ...deepImports, ...aliases.resolve(specifier, file)];
    },
  };
}
