// What a lockfile knows about the edges between members, and their manifests do not.
import { append, groupBy } from "../../base/collections/index.ts";
import type { Links } from "./links.ts";
import type { Package } from "./package.ts";
import { listDependents, type Resolution } from "./resolution.ts";

/** Adds an edge for each chain that leads from a user through a package from elsewhere back to a member. */
export function linkChains(
  links: Links,
  lock: Resolution,
  users: readonly Package[],
  normalize = (name: string): string => name,
): void {
  const dependentsOfMember = new Map<string, string[]>();
  for (const [id, { members = [] }] of lock.entries) for (const name of members) append(dependentsOfMember, name, id);
  if (dependentsOfMember.size === 0) return;

  const dependents = listDependents(lock);
  const byName = groupBy(
    users.filter(({ role }) => role === "package"),
    ({ name = "" }) => normalize(name),
  );
  const roots = users.flatMap((user) => (lock.findRoots(user) ?? []).map((root) => ({ ...root, user })));
  const rootsById = groupBy(roots, ({ id }) => id);
  for (const [name, direct] of dependentsOfMember) {
    const chain = new Set(direct);
    // The loop also reaches the entries that it adds.
    for (const id of chain) for (const dependent of dependents.get(id) ?? []) chain.add(dependent);
    for (const { user, isTestOnly } of [...chain].flatMap((id) => rootsById.get(id) ?? []))
      for (const member of byName.get(name) ?? []) links.depend(user, member, isTestOnly);
  }
}

/** Whether the lockfile gives a user a released version of the package that it asks for by this name. */
export function isFromRegistry(lock: Resolution | undefined, user: Package, alias: string): boolean {
  const roots = lock?.findRoots(user)?.filter((root) => root.alias === alias) ?? [];
  // A member that is copied in, and not linked, has a path where a release has its version.
  return roots.length > 0 && roots.every(({ id }) => /^\d/.test(lock?.entries.get(id)?.version ?? ""));
}
