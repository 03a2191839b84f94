import { groupBy } from "../../../../base/collections/index.ts";
import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, fingerprint, itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import type { Package } from "../../package.ts";
import type { Resolved, Resolution, Root } from "../../resolution.ts";
import type { Dependencies } from "./dependencies.ts";
import { normalize } from "./requirements.ts";

const nameIn = (record: unknown): string => normalize(textAt(record, "name") ?? "");
const versionIn = (record: unknown): string => textAt(record, "version") ?? "";

const isLocal = (record: unknown): boolean =>
  ["editable", "virtual", "directory"].some((key) => valueAt(record, "source", key));

/** The names that a uv.lock or a poetry.lock takes from a registry, and from nowhere else. */
export function listReleased(lock: unknown): Set<string> {
  const isReleased = (record: unknown): boolean =>
    valueAt(record, "source") === undefined ||
    valueAt(record, "source", "registry") !== undefined ||
    textAt(record, "source", "type") === "legacy";
  const byName = groupBy(itemsAt(lock, "package"), nameIn);
  return new Set([...byName].filter(([, records]) => records.every(isReleased)).map(([name]) => name));
}

function listRecords(lock: unknown, path: string): unknown[] {
  if (valueAt(lock, "package") === undefined) throw new InputError("The lockfile lists no package.", { path });
  return itemsAt(lock, "package");
}

/** Each extra of a package is an entry of its own, so that only those who ask for it depend on what it brings. */
export function uvLock(lock: unknown, path: string, members: readonly Package[]): Resolution {
  const records = listRecords(lock, path);
  const byName = groupBy(records, nameIn);
  const memberNames = new Set(members.map(({ name = "" }) => normalize(name)));
  const isMember = (record: unknown): boolean => memberNames.has(nameIn(record)) && isLocal(record);
  const listMembers = (references: readonly unknown[]): string[] =>
    references.map(nameIn).filter((name) => byName.get(name)?.some(isMember));
  const identify = (record: unknown, extra = ""): string => `${nameIn(record)} ${versionIn(record)} ${extra}`;
  const listIds = (references: readonly unknown[]): string[] =>
    references.flatMap((reference) =>
      (byName.get(nameIn(reference)) ?? [])
        .filter((record) => !isMember(record) && ["", versionIn(record)].includes(versionIn(reference)))
        .flatMap((record) => ["", ...textsAt(reference, "extra")].map((extra) => identify(record, extra))),
    );
  const resolveList = (references: readonly unknown[]): Partial<Resolved> => ({
    dependencies: listIds(references),
    members: listMembers(references),
  });
  const grouped = (record: unknown, key: string): unknown[] =>
    entriesAt(record, key).flatMap(([, list]) => itemsAt(list));

  const entries = new Map<string, Resolved>();
  for (const record of records) {
    const facts = {
      name: nameIn(record),
      version: versionIn(record),
      detail: fingerprint([valueAt(record, "source"), textAt(record, "sdist", "hash")]),
    };
    entries.set(identify(record), { ...facts, ...resolveList(itemsAt(record, "dependencies")) });
    for (const [extra, list] of entriesAt(record, "optional-dependencies"))
      entries.set(identify(record, extra), { ...facts, ...resolveList(itemsAt(list)) });
  }
  // A root that is no package has its tools here, and all members use them.
  const common = listIds([
    ...grouped(valueAt(lock, "manifest"), "dependency-groups"),
    ...itemsAt(lock, "manifest", "requirements"),
  ]);
  return {
    settings: fingerprint([valueAt(lock, "version"), valueAt(lock, "requires-python")]),
    entries,
    findRoots(user) {
      const own = byName.get(normalize(user.name ?? ""))?.find(isLocal);
      if (!own) return undefined;
      const roots = (ids: readonly string[], isTestOnly: boolean): Root[] => ids.map((id) => ({ id, isTestOnly }));
      return [
        ...roots(listIds([...itemsAt(own, "dependencies"), ...grouped(own, "optional-dependencies")]), false),
        ...roots([...listIds(grouped(own, "dev-dependencies")), ...common], true),
      ];
    },
  };
}

/** Poetry records no roots, so they come from the manifests. */
export function poetryLock(lock: unknown, path: string, dependencies: ReadonlyMap<Package, Dependencies>): Resolution {
  const entries = new Map<string, Resolved>();
  for (const [name, records] of groupBy(listRecords(lock, path), nameIn)) {
    entries.set(name, {
      name,
      version: records.map(versionIn).join(" and "),
      detail: fingerprint(records.map((record) => valueAt(record, "source"))),
      dependencies: records.flatMap((record) => entriesAt(record, "dependencies").map(([other]) => normalize(other))),
    });
  }
  return {
    settings: textAt(lock, "metadata", "python-versions") ?? "",
    entries,
    findRoots(user) {
      const own = dependencies.get(user);
      if (!own || own.unresolved) return undefined;
      return own.requirements.map(({ name = "", isTestOnly }) => ({ id: name, isTestOnly }));
    },
  };
}
