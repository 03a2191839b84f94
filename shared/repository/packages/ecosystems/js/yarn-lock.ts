import { append } from "../../../../base/collections/index.ts";
import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, textAt, valueAt } from "../../data.ts";
import { yaml } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Resolved, Resolution } from "../../resolution.ts";
import { type Dependency, readDependencies } from "./dependencies.ts";

/** Yarn 1 writes `key value`, and quotes each item of a list of keys. Otherwise its lockfile is YAML. */
function classicAsYaml(text: string): string {
  return text
    .replace(/^([^\s#].*):$/gm, (_, keys: string) => `${JSON.stringify(keys.replaceAll('"', ""))}:`)
    .replace(/^( +(?:"[^"]*"|[^\s"]+)) (?=\S)/gm, "$1: ");
}

/** The lockfile maps each `name@range` that anything asks for to what it got. */
export function yarnLock(
  text: string,
  path: string,
  listDependencies: (user: Package) => readonly Dependency[],
): Resolution {
  const isClassic = !/^__metadata:/m.test(text);
  if (isClassic && !text.includes("yarn lockfile v1"))
    throw new InputError("The lockfile's format is unknown.", { path });
  const [data] = yaml(isClassic ? classicAsYaml(text) : text, path);
  const records = entriesAt(data).filter(([keys]) => keys !== "__metadata");
  const nameIn = (descriptor: string): string => descriptor.replace(/(?<=.)@.*/, "");
  const identify = (keys: string, record: unknown): string =>
    textAt(record, "resolution") ?? `${nameIn(keys)}@${textAt(record, "version") ?? ""}`;

  const byDescriptor = new Map<string, string>();
  const byName = new Map<string, string[]>();
  for (const [keys, record] of records) {
    for (const descriptor of keys.split(/, */)) {
      byDescriptor.set(descriptor, identify(keys, record));
      append(byName, nameIn(descriptor), identify(keys, record));
    }
  }
  const findExact = ({ alias, range }: Dependency): string | undefined =>
    byDescriptor.get(`${alias}@${range}`) ?? byDescriptor.get(`${alias}@npm:${range}`);
  const isReleased = (id: string | undefined): boolean => id !== undefined && !id.includes("@workspace:");
  const listIds = (dependency: Dependency): string[] => {
    const { alias, range } = dependency;
    const exact = findExact(dependency);
    // A resolution, a catalog or a peer dependency stands under another range, so any version may be the one.
    const all = range.startsWith("workspace:") ? [] : (byName.get(alias) ?? []);
    const ids = exact === undefined ? all : [exact, ...all.filter((id) => id.includes("@patch:"))];
    return ids.filter(isReleased);
  };

  const entries = new Map<string, Resolved>();
  for (const [keys, record] of records) {
    const dependencies = readDependencies(record, ["dependencies", "optionalDependencies"]);
    entries.set(identify(keys, record), {
      name: nameIn(keys),
      version: textAt(record, "version") ?? "",
      detail: textAt(record, "checksum") ?? textAt(record, "integrity") ?? textAt(record, "resolved"),
      dependencies: dependencies.flatMap(listIds),
      // Yarn 1 has no record of a member at all.
      members: dependencies.filter((each) => !isReleased(findExact(each))).map(({ alias }) => alias),
    });
  }
  return {
    settings: String(valueAt(data, "__metadata", "cacheKey")),
    entries,
    findRoots(user) {
      const dependencies = listDependencies(user);
      // A peer is whatever its user brings; the package's own tests bring one as a development dependency.
      const isPinned = (dependency: Dependency): boolean => findExact(dependency) !== undefined;
      const pinned = new Set(dependencies.filter(isPinned).map(({ alias }) => alias));
      return dependencies
        .filter((dependency) => isPinned(dependency) || !pinned.has(dependency.alias))
        .flatMap((dependency) => {
          const alias = isPinned(dependency) ? dependency.alias : undefined;
          return listIds(dependency).map((id) => ({ id, alias, isTestOnly: dependency.isTestOnly }));
        });
    },
  };
}
