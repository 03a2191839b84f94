import { groupBy } from "../../../../base/collections/index.ts";
import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, fingerprint, itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import type { Package } from "../../package.ts";
import type { Resolved, Resolution } from "../../resolution.ts";
import type { Crate } from "./crate.ts";

const DESCRIPTIVE = ["description", "authors", "categories", "keywords", "homepage", "documentation", "repository"];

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
      return alike.filter(isMeant);
    });
  // A member is a node of the graph. Any other crate, also one that comes by path, is built with this file's versions.
  const memberNames = new Set(Array.from(members.keys(), ({ name }) => name));
  const isMember = ({ name, source }: Locked): boolean => !source && memberNames.has(name);
  const listOutsiders = (record: Locked): Locked[] => listDependencies(record).filter((other) => !isMember(other));
  const toResolved = (record: Locked): Resolved => ({
    ...record,
    dependencies: listOutsiders(record).map(identify),
    members: listDependencies(record)
      .filter(isMember)
      .map(({ name }) => name),
  });
  return {
    settings: "",
    entries: new Map(records.map((record) => [identify(record), toResolved(record)])),
    findRoots(user) {
      const own = byName.get(user.name ?? "")?.find(({ source }) => !source);
      const isTestOnly = (name: string): boolean => {
        const declared = members.get(user)?.dependencies.filter((dependency) => dependency.name === name) ?? [];
        return declared.length > 0 && declared.every((dependency) => dependency.isTestOnly);
      };
      return own && listOutsiders(own).map((record) => ({ id: identify(record), isTestOnly: isTestOnly(record.name) }));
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
      ...table("package").filter(([, { name }]) => !DESCRIPTIVE.includes(name)),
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
