import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, fingerprint, textAt, valueAt } from "../../data.ts";
import { yaml } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Resolved, Resolution } from "../../resolution.ts";

/** Formats 5 to 9. `findImporter` gives a user's folder from the one that pnpm ran in. */
export function pnpmLock(text: string, path: string, findImporter: (user: Package) => string): Resolution {
  // Recent versions put a document about pnpm itself in front.
  const documents = yaml(text, path);
  const data = documents.at(-1);
  const format = parseInt(textAt(data, "lockfileVersion") ?? "");
  if (!(format >= 5 && format <= 9)) throw new InputError("The lockfile's format is not one of 5 to 9.", { path });

  const records = new Map(entriesAt(data, format === 9 ? "snapshots" : "packages"));
  const listIds = (record: unknown, key: string): string[] =>
    entriesAt(record, key).flatMap(([name, dependency]) => {
      const reference = textAt(dependency) ?? textAt(dependency, "version") ?? "";
      const ids = [`${name}@${reference}`, `/${name}@${reference}`, `/${name}/${reference}`, reference];
      // A link to another member has no record, and is an edge of the graph.
      return ids.find((id) => records.has(id)) ?? [];
    });
  const entries = new Map<string, Resolved>();
  for (const [id, record] of records) {
    const [, name = id, version = ""] = (format === 5 ? /^\/(.+)\/(\d[^_/]*)/ : /^\/?(@?[^@]+)@([^(]+)/).exec(id) ?? [];
    const facts = format === 9 ? valueAt(data, "packages", `${name}@${version}`) : record;
    const dependencies = [...listIds(record, "dependencies"), ...listIds(record, "optionalDependencies")];
    entries.set(id, { name, version, detail: JSON.stringify(valueAt(facts, "resolution")), dependencies });
  }
  return {
    // Catalogs, overrides, patches and extensions all show in what they resolve to.
    settings: fingerprint([format, valueAt(data, "settings"), documents.slice(0, -1)]),
    entries,
    findRoots(user) {
      const importer = valueAt(data, "importers", findImporter(user) || ".");
      if (importer === undefined) return undefined;
      return ["dependencies", "optionalDependencies", "devDependencies"].flatMap((key) =>
        listIds(importer, key).map((id) => ({ id, isTestOnly: key === "devDependencies" })),
      );
    },
  };
}
