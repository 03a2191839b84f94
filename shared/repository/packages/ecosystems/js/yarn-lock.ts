import { append } from "../../../../base/collections/index.ts";
import { InputError } from "../../../../base/diagnostics/index.ts";
import { entriesAt, textAt, valueAt } from "../../data.ts";
import { yaml } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Entry, Resolution } from "../../resolution.ts";
import { type Need, needsOf } from "./needs.ts";

/** Yarn 1 writes `key value`, and quotes each item of a list of keys. Otherwise its lockfile is YAML. */
function classicAsYaml(text: string): string {
  return text
    .replace(/^([^\s#].*):$/gm, (_, keys: string) => `${JSON.stringify(keys.replaceAll('"', ""))}:`)
    .replace(/^( +(?:"[^"]*"|[^\s"]+)) (?=\S)/gm, "$1: ");
}

/** The lockfile maps each `name@range` that anything asks for to what it got. */
export function yarnLock(text: string, path: string, needsOfUser: (user: Package) => readonly Need[]): Resolution {
  const isClassic = !/^__metadata:/m.test(text);
  if (isClassic && !text.includes("yarn lockfile v1"))
    throw new InputError("The lockfile's format is unknown.", { path });
  const [data] = yaml(isClassic ? classicAsYaml(text) : text, path);
  const records = entriesAt(data).filter(([keys]) => keys !== "__metadata");
  const nameIn = (descriptor: string): string => /^@?[^@]*/.exec(descriptor)![0];
  const idOf = (keys: string, record: unknown): string =>
    textAt(record, "resolution") ?? `${nameIn(keys)}@${textAt(record, "version") ?? ""}`;

  const byDescriptor = new Map<string, string>();
  const byName = new Map<string, string[]>();
  for (const [keys, record] of records) {
    for (const descriptor of keys.split(/, */)) {
      byDescriptor.set(descriptor, idOf(keys, record));
      append(byName, nameIn(descriptor), idOf(keys, record));
    }
  }
  const idsOf = ({ alias, range }: Need): string[] => {
    const exact = byDescriptor.get(`${alias}@${range}`) ?? byDescriptor.get(`${alias}@npm:${range}`);
    // A resolution, a catalog or a peer dependency stands under another range, so any version may be the one.
    const all = range.startsWith("workspace:") ? [] : (byName.get(alias) ?? []);
    const ids = exact === undefined ? all : [exact, ...all.filter((id) => id.includes("@patch:"))];
    return ids.filter((id) => !id.includes("@workspace:"));
  };

  const entries = new Map<string, Entry>();
  for (const [keys, record] of records) {
    entries.set(idOf(keys, record), {
      name: nameIn(keys),
      version: textAt(record, "version") ?? "",
      detail: textAt(record, "checksum") ?? textAt(record, "integrity") ?? textAt(record, "resolved"),
      needs: needsOf(record, ["dependencies", "optionalDependencies"]).flatMap(idsOf),
    });
  }
  return {
    settings: String(valueAt(data, "__metadata", "cacheKey")),
    entries,
    rootsOf(user) {
      const needs = needsOfUser(user);
      // A peer is whatever its user brings; the package's own tests bring one as a development dependency.
      const isPinned = ({ alias, range }: Need): boolean =>
        byDescriptor.has(`${alias}@${range}`) || byDescriptor.has(`${alias}@npm:${range}`);
      const pinned = new Set(needs.filter(isPinned).map(({ alias }) => alias));
      return needs
        .filter((need) => isPinned(need) || !pinned.has(need.alias))
        .flatMap((need) => idsOf(need).map((id) => ({ id, isTestOnly: need.isTestOnly })));
    },
  };
}
