import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, fingerprint, textAt, valueAt } from "../../data.ts";
import { yaml } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Resolution, Resolved, Root } from "../../resolution.ts";

const FOR_BUILD = ["dependencies", "optionalDependencies"];

/** Formats 5 to 9. `findImporter` gives a user's folder from the one that pnpm ran in. */
export function pnpmLock(text: string, path: string, findImporter: (user: Package) => string): Resolution {
  // Recent versions put a document about pnpm itself in front.
  const documents = yaml(text, path);
  const data = documents.at(-1);
  const format = parseInt(textAt(data, "lockfileVersion") ?? "");
  if (!(format >= 5 && format <= 9)) throw new InputError("The lockfile's format is not one of 5 to 9.", { path });

  const records = new Map(entriesAt(data, format === 9 ? "snapshots" : "packages"));
  const listReferences = (record: unknown, keys: readonly string[]): { alias: string; reference: string }[] =>
    keys
      .flatMap((key) => entriesAt(record, key))
      .map(([alias, value]) => ({ alias, reference: textAt(value) ?? textAt(value, "version") ?? "" }));
  // A link to another member has no record.
  const findId = ({ alias, reference }: { alias: string; reference: string }): string | undefined =>
    [`${alias}@${reference}`, `/${alias}@${reference}`, `/${alias}/${reference}`, reference].find((id) =>
      records.has(id),
    );
  const entries = new Map<string, Resolved>();
  for (const [id, record] of records) {
    const [, name = id, version = ""] = (format === 5 ? /^\/(.+)\/(\d[^_/]*)/ : /^\/?(@?[^@]+)@([^(]+)/).exec(id) ?? [];
    const facts = format === 9 ? valueAt(data, "packages", `${name}@${version}`) : record;
    const references = listReferences(record, FOR_BUILD);
    entries.set(id, {
      name,
      version,
      detail: JSON.stringify(valueAt(facts, "resolution")),
      dependencies: references.flatMap((each) => findId(each) ?? []),
      members: references.filter(({ reference }) => reference.startsWith("link:")).map(({ alias }) => alias),
    });
  }
  return {
    // Catalogs, overrides, patches and extensions all show in what they resolve to.
    settings: fingerprint([format, valueAt(data, "settings"), documents.slice(0, -1)]),
    entries,
    findRoots(user) {
      const importer = valueAt(data, "importers", findImporter(user) || ".");
      if (importer === undefined) return undefined;
      const listRoots = (keys: readonly string[], isTestOnly: boolean): Root[] =>
        listReferences(importer, keys).flatMap((each) => {
          const id = findId(each);
          return id === undefined ? [] : { id, alias: each.alias, isTestOnly };
        });
      return [...listRoots(FOR_BUILD, false), ...listRoots(["devDependencies"], true)];
    },
  };
}

/**
 * Whether a package from a registry may link to a member other than as a peer, which its user has to depend on anyway.
 * Parsing the lockfile would take as long as the rest of a short run, so the text is asked first.
 */
export function mayLinkToMembers(text: string): boolean {
  const start = Math.max(text.lastIndexOf("\nsnapshots:"), text.indexOf("\npackages:"), 0);
  const links = text.slice(start).matchAll(/: link:(?<=^ +'?([^\s']+)'?: link:)/gm);
  return Array.from(links).some(({ 1: name = "", index }) => {
    const [, key = ""] =
      /^[^]*\n {2}(\S.*)/.exec(text.slice(Math.max(start, start + index - 20_000), start + index)) ?? [];
    return !key.includes(`(${name}@`);
  });
}
