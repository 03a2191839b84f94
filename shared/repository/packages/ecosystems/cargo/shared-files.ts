import { groupBy } from "../../../../base/collections/index.ts";
import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, fingerprint, itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import type { Package } from "../../package.ts";
import type { Resolved, Resolution } from "../../resolution.ts";
import type { Crate } from "./crate.ts";

type Members = ReadonlyMap<Package, Crate>;

export function cargoLock(lock: unknown, path: string, members: Members): Resolution {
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
  const identify = ({ name, version, source = "" }: Locked): string => `${name} ${version} ${source}`;
  // A reference is a name, with the version and the source only where they are needed to tell two apart.
  const listDependencies = ({ references }: Locked): Locked[] =>
    references.flatMap((reference) => {
      const [name = "", version, source] = reference.replace(/[()]/g, "").split(" ");
      const alike = (byName.get(name) ?? []).filter((other) => version === undefined || other.version === version);
      const isMeant = (other: Locked): boolean =>
        source ? other.source?.startsWith(source) === true : alike.length === 1 || !other.source;
      // One with no source is in the repository, and an edge of the graph.
      return alike.filter((other) => isMeant(other) && other.source);
    });
  return {
    settings: "",
    entries: new Map(
      records.map((record) => [identify(record), { ...record, dependencies: listDependencies(record).map(identify) }]),
    ),
    findRoots(user) {
      const own = byName.get(user.name ?? "")?.find(({ source }) => !source);
      const isTestOnly = (name: string): boolean => {
        const declared = members.get(user)?.dependencies.filter((dependency) => dependency.name === name) ?? [];
        return declared.length > 0 && declared.every((dependency) => dependency.isTestOnly);
      };
      return (
        own && listDependencies(own).map((record) => ({ id: identify(record), isTestOnly: isTestOnly(record.name) }))
      );
    },
  };
}

/** The `[workspace.*]` entries of a root manifest, each for the members that inherit it. */
export function workspaceTables(root: unknown, members: Members): Resolution {
  const toResolved = (name: string, value: unknown): Resolved => ({
    name,
    version: textAt(value) ?? textAt(value, "version") ?? "(no version)",
    detail: fingerprint(value),
  });
  const table = (name: string): [string, Resolved][] =>
    entriesAt(root, "workspace", name).map(([key, value]) => [`${name}.${key}`, toResolved(key, value)]);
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
    findRoots(user) {
      const { data, dependencies = [] } = members.get(user) ?? {};
      const inherited = entriesAt(data, "package").filter(([, value]) => valueAt(value, "workspace") === true);
      return [
        ...dependencies
          .filter(({ isInherited }) => isInherited)
          .map(({ key, isTestOnly }) => ({ id: `dependencies.${key}`, isTestOnly })),
        ...inherited.map(([key]) => ({ id: `package.${key}`, isTestOnly: false })),
        ...(valueAt(data, "lints", "workspace") ? [{ id: "lints", isTestOnly: false }] : []),
      ];
    },
  };
}
