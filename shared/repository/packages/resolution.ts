// Every lockfile, catalog and central version file is read into one shape, so that one comparison serves them all.
import { append, groupBy } from "../../base/collections/index.ts";
import { listOf } from "../../base/text/index.ts";
import type { Package } from "./package.ts";

/** A dependency as the file pins it. */
export interface Resolved {
  readonly name: string;
  readonly version: string;
  /** Whatever else decides what is installed, such as a checksum. */
  readonly detail?: string;
  /** The ids of the entries that it brings with it. */
  readonly dependencies?: readonly string[];
  /** The names of the workspace's own members that it is built against. */
  readonly members?: readonly string[];
}

/** A dependency that a package asks for itself, and not through another. */
export interface Root {
  readonly id: string;
  readonly isTestOnly: boolean;
  /** The name that the package asks for, when the file says for certain that this entry is the answer. */
  readonly alias?: string;
}

/** What one version of a shared file says. */
export interface Resolution {
  /** All that concerns every user. */
  readonly settings: string;
  readonly entries: ReadonlyMap<string, Resolved>;
  /** The entries that a user asks for itself; undefined when the file does not say. */
  findRoots(user: Package): readonly Root[] | undefined;
}

export interface Difference {
  /** Such as "serde 1.0.1 to 1.0.2". */
  readonly what: string;
  readonly isTestOnly: boolean;
}

/** Tells how what a user resolves to differs between two versions, if it does. The time is linear in the file's size. */
export function compareResolutions(before: Resolution, after: Resolution): (user: Package) => Difference | undefined {
  if (before.settings !== after.settings) return () => ({ what: "its settings changed", isTestOnly: false });
  const describe = changeDescriber(before, after);
  const causes = traceChanges(before, after, describe);

  const findChange = (oldIds: readonly string[], newIds: readonly string[]): string | undefined => {
    const cause = newIds.map((id) => causes.get(id)).find(Boolean);
    if (cause) return cause;
    const had = new Set(oldIds);
    const has = new Set(newIds.filter((id) => after.entries.has(id)));
    const added = [...has].find((id) => !had.has(id));
    const addedOrDropped = added ?? oldIds.find((id) => before.entries.has(id) && !has.has(id));
    return addedOrDropped === undefined ? undefined : describe(addedOrDropped).what;
  };

  return (user) => {
    const oldRoots = before.findRoots(user);
    const newRoots = after.findRoots(user);
    if (!oldRoots || !newRoots) return { what: "it does not say what this package uses", isTestOnly: false };
    for (const isTestOnly of [false, true]) {
      const listIds = (roots: readonly Root[]): string[] =>
        roots.filter((root) => root.isTestOnly === isTestOnly).map(({ id }) => id);
      const what = findChange(listIds(oldRoots), listIds(newRoots));
      if (what) return { what, isTestOnly };
    }
    return undefined;
  };
}

type DescribeChange = (id: string) => { what: string; isNewVersion: boolean };

function changeDescriber(before: Resolution, after: Resolution): DescribeChange {
  const oldByName = groupBy(before.entries.values(), ({ name }) => name);
  const newByName = groupBy(after.entries.values(), ({ name }) => name);
  return (id) => {
    const { name = id, version = "" } = after.entries.get(id) ?? before.entries.get(id) ?? {};
    if (!after.entries.has(id)) return { what: `${name} ${version} removed`, isNewVersion: false };
    const oldVersions = new Set(oldByName.get(name)?.map((entry) => entry.version));
    if (oldVersions.has(version)) return { what: `${name} ${version} resolves differently`, isNewVersion: false };
    const newVersions = new Set(newByName.get(name)?.map((entry) => entry.version));
    const replaced = [...oldVersions].filter((old) => !newVersions.has(old));
    if (replaced.length === 0) return { what: `${name} ${version} added`, isNewVersion: true };
    return { what: `${name} ${listOf(replaced, "and", 3)} to ${version}`, isNewVersion: true };
  };
}

/** For each entry, the ids of those that depend on it. */
export function listDependents({ entries }: Resolution): Map<string, string[]> {
  const dependents = new Map<string, string[]>();
  for (const [id, { dependencies = [] }] of entries) for (const other of dependencies) append(dependents, other, id);
  return dependents;
}

/** Each entry that changed, or that depends on a changed one, with words for the change that is the cause. */
function traceChanges(before: Resolution, after: Resolution, describe: DescribeChange): Map<string, string> {
  const summarize = (entry?: Resolved): string | undefined =>
    entry && `${entry.version} ${entry.detail ?? ""} ${entry.dependencies?.toSorted().join() ?? ""}`;
  const dependents = listDependents(after);
  const changed = [...after.entries]
    .filter(([id, entry]) => summarize(before.entries.get(id)) !== summarize(entry))
    .map(([id]) => ({ id, ...describe(id) }));

  const causes = new Map<string, string>();
  // New versions go first: the other changes mostly follow from them.
  for (const isNewVersion of [true, false]) {
    const pending = changed.filter((change) => change.isNewVersion === isNewVersion && !causes.has(change.id));
    for (const { id, what } of pending) causes.set(id, what);
    // The loop also reaches what it appends.
    for (const { id, what } of pending) {
      for (const dependent of dependents.get(id) ?? []) {
        if (causes.has(dependent)) continue;
        causes.set(dependent, what);
        pending.push({ id: dependent, what, isNewVersion });
      }
    }
  }
  return causes;
}
