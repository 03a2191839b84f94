import { groupBy } from "../../../../base/collections/index.ts";
import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, fingerprint, itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import type { Package } from "../../package.ts";
import type { Entry, Resolution } from "../../resolution.ts";
import type { Need } from "./manifest.ts";

type Describe = (user: Package) => { readonly data: unknown; readonly needs: readonly Need[] };

export function cargoLock(lock: unknown, path: string, describe: Describe): Resolution {
  const records = itemsAt(lock, "package").map((record) => ({
    name: textAt(record, "name") ?? "",
    version: textAt(record, "version") ?? "",
    source: textAt(record, "source"),
    detail: textAt(record, "checksum"),
    references: textsAt(record, "dependencies"),
  }));
  if (records.length === 0) throw new InputError("The lockfile lists no package.", { path });
  type Locked = (typeof records)[number];
  const byName = groupBy(records, ({ name }) => name);
  const idOf = ({ name, version, source = "" }: Locked): string => `${name} ${version} ${source}`;
  // A reference is a name, with the version and the source only where they are needed to tell two apart.
  const neededBy = ({ references }: Locked): Locked[] =>
    references.flatMap((reference) => {
      const [name, version, source] = reference.replace(/[()]/g, "").split(" ");
      const alike = (byName.get(name!) ?? []).filter((other) => version === undefined || other.version === version);
      const isMeant = (other: Locked): boolean =>
        source ? other.source?.startsWith(source) === true : alike.length === 1 || !other.source;
      // One with no source is in the repository, and an edge of the graph.
      return alike.filter((other) => isMeant(other) && other.source);
    });
  return {
    settings: "",
    entries: new Map(records.map((record) => [idOf(record), { ...record, needs: neededBy(record).map(idOf) }])),
    rootsOf(user) {
      const own = byName.get(user.name ?? "")?.find(({ source }) => !source);
      const isTestOnly = (name: string): boolean => {
        const needs = describe(user).needs.filter((need) => need.name === name);
        return needs.length > 0 && needs.every((need) => need.isTestOnly);
      };
      return own && neededBy(own).map((record) => ({ id: idOf(record), isTestOnly: isTestOnly(record.name) }));
    },
  };
}

/** The `[workspace.*]` entries of a root manifest, each for the members that inherit it. */
export function workspaceTables(root: unknown, describe: Describe): Resolution {
  const entryOf = (name: string, value: unknown): Entry => ({
    name,
    version: textAt(value) ?? textAt(value, "version") ?? "(no version)",
    detail: fingerprint(value),
  });
  const table = (name: string): [string, Entry][] =>
    entriesAt(root, "workspace", name).map(([key, value]) => [`${name}.${key}`, entryOf(key, value)]);
  const rest = fingerprint(
    valueAt(root, "workspace") ?? {},
    "dependencies",
    "package",
    "lints",
    "members",
    "default-members",
    "exclude",
    "metadata",
  );
  return {
    settings: rest + fingerprint(["patch", "replace", "profile", "cargo-features"].map((key) => valueAt(root, key))),
    entries: new Map([
      ...table("dependencies"),
      ...table("package"),
      [
        "lints",
        { name: "workspace.lints", version: "table", detail: fingerprint(valueAt(root, "workspace", "lints")) },
      ],
    ]),
    rootsOf(user) {
      const { data, needs } = describe(user);
      const inherited = entriesAt(data, "package").filter(([, value]) => valueAt(value, "workspace") === true);
      return [
        ...needs
          .filter((need) => need.isInherited)
          .map(({ key, isTestOnly }) => ({ id: `dependencies.${key}`, isTestOnly })),
        ...inherited.map(([key]) => ({ id: `package.${key}`, isTestOnly: false })),
        ...(valueAt(data, "lints", "workspace") ? [{ id: "lints", isTestOnly: false }] : []),
      ];
    },
  };
}
