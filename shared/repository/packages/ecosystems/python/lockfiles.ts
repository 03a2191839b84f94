import { groupBy } from "../../../../base/collections/index.ts";
import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, fingerprint, itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import type { Package } from "../../package.ts";
import type { Entry, Resolution, Root } from "../../resolution.ts";
import type { Needs } from "./needs.ts";
import { normalize } from "./requirements.ts";

const nameIn = (record: unknown): string => normalize(textAt(record, "name") ?? "");
const versionIn = (record: unknown): string => textAt(record, "version") ?? "";

function recordsOf(lock: unknown, path: string): unknown[] {
  if (valueAt(lock, "package") === undefined) throw new InputError("The lockfile lists no package.", { path });
  return itemsAt(lock, "package");
}

/** Each extra of a package is an entry of its own, so that only those who ask for it depend on what it brings. */
export function uvLock(lock: unknown, path: string): Resolution {
  const records = recordsOf(lock, path);
  const byName = groupBy(records, nameIn);
  const isLocal = (record: unknown): boolean =>
    ["editable", "virtual", "directory"].some((key) => valueAt(record, "source", key));
  const idOf = (record: unknown, extra = ""): string => `${nameIn(record)} ${versionIn(record)} ${extra}`;
  const idsOf = (references: readonly unknown[]): string[] =>
    references.flatMap((reference) =>
      (byName.get(nameIn(reference)) ?? [])
        .filter((record) => !isLocal(record) && ["", versionIn(record)].includes(versionIn(reference)))
        .flatMap((record) => ["", ...textsAt(reference, "extra")].map((extra) => idOf(record, extra))),
    );
  const grouped = (record: unknown, key: string): unknown[] =>
    entriesAt(record, key).flatMap(([, list]) => itemsAt(list));

  const entries = new Map<string, Entry>();
  for (const record of records) {
    const facts = {
      name: nameIn(record),
      version: versionIn(record),
      detail: fingerprint([valueAt(record, "source"), textAt(record, "sdist", "hash")]),
    };
    entries.set(idOf(record), { ...facts, needs: idsOf(itemsAt(record, "dependencies")) });
    for (const [extra, list] of entriesAt(record, "optional-dependencies"))
      entries.set(idOf(record, extra), { ...facts, needs: idsOf(itemsAt(list)) });
  }
  // A root that is no package has its tools here, and all members use them.
  const common = idsOf([
    ...grouped(valueAt(lock, "manifest"), "dependency-groups"),
    ...itemsAt(lock, "manifest", "requirements"),
  ]);
  return {
    settings: fingerprint([valueAt(lock, "version"), valueAt(lock, "requires-python")]),
    entries,
    rootsOf(user) {
      const own = byName.get(normalize(user.name ?? ""))?.find(isLocal);
      if (!own) return undefined;
      const roots = (ids: readonly string[], isTestOnly: boolean): Root[] => ids.map((id) => ({ id, isTestOnly }));
      return [
        ...roots(idsOf([...itemsAt(own, "dependencies"), ...grouped(own, "optional-dependencies")]), false),
        ...roots([...idsOf(grouped(own, "dev-dependencies")), ...common], true),
      ];
    },
  };
}

/** Poetry records no roots, so they come from the manifests. */
export function poetryLock(lock: unknown, path: string, needsOf: (user: Package) => Needs): Resolution {
  const entries = new Map<string, Entry>();
  for (const [name, records] of groupBy(recordsOf(lock, path), nameIn)) {
    entries.set(name, {
      name,
      version: records.map(versionIn).join(" and "),
      detail: fingerprint(records.map((record) => valueAt(record, "source"))),
      needs: records.flatMap((record) => entriesAt(record, "dependencies").map(([need]) => normalize(need))),
    });
  }
  return {
    settings: textAt(lock, "metadata", "python-versions") ?? "",
    entries,
    rootsOf(user) {
      const { requirements, doubt } = needsOf(user);
      return doubt ? undefined : requirements.map(({ name = "", isTestOnly }) => ({ id: name, isTestOnly }));
    },
  };
}
