// Every lockfile, catalog and central version file is read into one shape, so that one comparison serves them all.
import { append, groupBy } from "../../base/collections/index.ts";
import { listOf } from "../../base/text/index.ts";
import type { Package } from "./package.ts";

export interface Entry {
  readonly name: string;
  readonly version: string;
  /** Whatever else decides what is installed, such as a checksum. */
  readonly detail?: string;
  /** The ids of the entries that it brings with it. */
  readonly needs?: readonly string[];
}

export interface Root {
  readonly id: string;
  readonly isTestOnly: boolean;
}

/** What one version of a shared file says. */
export interface Resolution {
  /** All that concerns every user. */
  readonly settings: string;
  readonly entries: ReadonlyMap<string, Entry>;
  /** The entries that a user asks for itself; undefined when the file does not say. */
  rootsOf(user: Package): readonly Root[] | undefined;
}

export interface Difference {
  /** Such as "serde 1.0.1 to 1.0.2". */
  readonly what: string;
  readonly isTestOnly: boolean;
}

/** Tells how what a user resolves to differs between two versions, if it does. The work is linear in the file's size. */
export function compareResolutions(before: Resolution, after: Resolution): (user: Package) => Difference | undefined {
  if (before.settings !== after.settings) return () => ({ what: "its settings changed", isTestOnly: false });
  const describe = describer(before, after);
  const causes = changedEntries(before, after, describe);

  return (user) => {
    const [old, now] = [before.rootsOf(user), after.rootsOf(user)];
    if (!old || !now) return { what: "it does not say what this package uses", isTestOnly: false };
    for (const isTestOnly of [false, true]) {
      const [oldIds, ids] = [old, now].map(
        (roots) => new Set(roots.filter((root) => root.isTestOnly === isTestOnly).map(({ id }) => id)),
      ) as [Set<string>, Set<string>];
      const cause = [...ids].map((id) => causes.get(id)).find(Boolean);
      if (cause) return { what: cause, isTestOnly };
      const moved =
        [...ids].find((id) => after.entries.has(id) && !oldIds.has(id)) ??
        [...oldIds].find((id) => before.entries.has(id) && !(ids.has(id) && after.entries.has(id)));
      if (moved !== undefined) return { what: describe(moved).what, isTestOnly };
    }
    return undefined;
  };
}

type Describe = (id: string) => { what: string; isNewVersion: boolean };

function describer(before: Resolution, after: Resolution): Describe {
  const [oldByName, byName] = [before, after].map(({ entries }) => groupBy(entries.values(), ({ name }) => name));
  return (id) => {
    const entry = after.entries.get(id);
    const { name, version } = entry ?? before.entries.get(id)!;
    const [oldVersions, versions] = [oldByName!, byName!].map(
      (side) => side.get(name)?.map((item) => item.version) ?? [],
    );
    if (!entry) return { what: `${name} ${version} removed`, isNewVersion: false };
    if (oldVersions!.includes(version)) return { what: `${name} ${version} resolves differently`, isNewVersion: false };
    const replaced = [...new Set(oldVersions)].filter((old) => !versions!.includes(old));
    const what =
      replaced.length > 0 ? `${name} ${listOf(replaced, "and", 3)} to ${version}` : `${name} ${version} added`;
    return { what, isNewVersion: true };
  };
}

/** Each entry that changed, or that brings a changed one with it, with the change at the bottom of that. */
function changedEntries(before: Resolution, after: Resolution, describe: Describe): Map<string, string> {
  const contentOf = (entry?: Entry): string | undefined =>
    entry && `${entry.version} ${entry.detail ?? ""} ${entry.needs?.toSorted().join() ?? ""}`;
  const neededBy = new Map<string, string[]>();
  for (const [id, { needs = [] }] of after.entries) for (const need of needs) append(neededBy, need, id);
  const changed = [...after.entries]
    .filter(([id, entry]) => contentOf(before.entries.get(id)) !== contentOf(entry))
    .map(([id]) => ({ id, ...describe(id) }));

  const causes = new Map<string, string>();
  // New versions go first: the other changes mostly follow from them.
  for (const isNewVersion of [true, false]) {
    const fresh = changed.filter((change) => change.isNewVersion === isNewVersion && !causes.has(change.id));
    for (const { id, what } of fresh) causes.set(id, what);
    const pending = fresh.map(({ id }) => id);
    for (const id of pending) {
      for (const user of neededBy.get(id) ?? []) {
        if (causes.has(user)) continue;
        causes.set(user, causes.get(id)!);
        pending.push(user);
      }
    }
  }
  return causes;
}
