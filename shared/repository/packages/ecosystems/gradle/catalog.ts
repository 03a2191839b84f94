// Version catalogs, such as gradle/libs.versions.toml.
import { entriesAt, fingerprint, textAt, textsAt, valueAt } from "../../data.ts";
import type { Package } from "../../package.ts";
import type { Resolution, Resolved, Root } from "../../resolution.ts";
import { readAccessor } from "./named-projects.ts";
import { flatten, isGroup, isWord, type Statement } from "./syntax.ts";

/** Gradle takes `-`, `_` and `.` in an alias alike. */
const toId = (...parts: string[]): string => parts.join(".").replace(/[-_]/g, ".").toLowerCase();
const PREFIX_BY_FINDER: Record<string, string[]> = {
  findLibrary: [],
  findVersion: ["versions"],
  findBundle: ["bundles"],
  findPlugin: ["plugins"],
};

/** Stands for an alias that a script computes. */
const ANY = "*";

/** What a statement may take from a catalog: accessors without the catalog's name, and aliases that it looks up. */
export function findCatalogUses(statement: Statement): string[] {
  return statement.flatMap((token, i) => {
    const next = statement[i + 1];
    if (token.kind === "group") return token.text === "{" ? [] : findCatalogUses(token.statements.flat());
    if (token.kind === "word" && /libs$/i.test(token.text)) return toId(...readAccessor(statement, i));
    if (!isWord(token, ...Object.keys(PREFIX_BY_FINDER)) || !isGroup(next, "(")) return [];
    const [alias, ...more] = flatten([next]);
    const isLiteral = alias?.kind === "string" && !alias.text.includes("$") && more.length === 0;
    return isLiteral ? toId(...PREFIX_BY_FINDER[token.text]!, alias.text) : ANY;
  });
}

/** The `group:name` of each library, by its id. */
export function listModules(catalog: unknown): Map<string, string> {
  const describe = (library: unknown): string =>
    textAt(library) ??
    textAt(library, "module") ??
    `${textAt(library, "group") ?? ""}:${textAt(library, "name") ?? ""}`;
  return new Map(entriesAt(catalog, "libraries").map(([alias, library]) => [toId(alias), describe(library)]));
}

/** `usesByUser` has what `findCatalogUses` gives for the scripts of each project. */
export function resolveCatalog(catalog: unknown, usesByUser: ReadonlyMap<Package, readonly Root[]>): Resolution {
  const entries = new Map<string, Resolved>();
  for (const table of ["versions", "libraries", "bundles", "plugins"]) {
    for (const [name, value] of entriesAt(catalog, table)) {
      const versionName = textAt(value, "version", "ref");
      const version =
        textAt(value)?.replace(/.*:/, "") ?? textAt(value, "version") ?? textAt(catalog, "versions", versionName ?? "");
      const bundled = table === "bundles" ? textsAt(value).map((alias) => toId(alias)) : [];
      const dependencies = versionName ? [toId("versions", versionName)] : bundled;
      entries.set(table === "libraries" ? toId(name) : toId(table, name), {
        name,
        version: version ?? "entry",
        detail: fingerprint(value),
        dependencies,
      });
    }
  }

  // An accessor may go on past the alias, as in `libs.versions.kotlin.get()`.
  const findIds = (use: string): string[] => {
    if (use === ANY) return [...entries.keys()];
    const starts = use.split(".").map((_, i, words) => words.slice(0, words.length - i).join("."));
    return starts.filter((id) => entries.has(id)).slice(0, 1);
  };
  const rootsByUser = new Map(
    Array.from(usesByUser, ([user, uses]) => [
      user,
      uses.flatMap(({ id, isTestOnly }) => findIds(id).map((found) => ({ id: found, isTestOnly }))),
    ]),
  );
  // An entry that no script is seen to use may be used in a way that is not understood, so it counts for all.
  const used = new Set([...rootsByUser.values()].flat().map(({ id }) => id));
  for (const id of used) for (const dependency of entries.get(id)?.dependencies ?? []) used.add(dependency);
  const unseen = [...entries.keys()].filter((id) => !used.has(id)).map((id) => ({ id, isTestOnly: false }));
  return {
    settings: fingerprint(valueAt(catalog, "metadata")),
    entries,
    findRoots: (user) => [...(rootsByUser.get(user) ?? []), ...unseen],
  };
}
