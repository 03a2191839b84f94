import { InputError } from "../../../../base/diagnostics/index.ts";
import { ancestorsOf, childOf } from "../../../../base/files/index.ts";
import { entriesAt, textAt, valueAt } from "../../data.ts";
import { json } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Resolved, Resolution, Root } from "../../resolution.ts";
import { readDependencies } from "./dependencies.ts";

/** Formats 2 and 3, which record where in node_modules each package goes. */
export function npmLock(text: string, path: string, findPlace: (user: Package) => string): Resolution {
  const records = new Map(entriesAt(json(text, path), "packages"));
  if (records.size === 0) throw new InputError("The lockfile's format is older than 2.", { path });
  const nameAt = (place: string): string =>
    textAt(records.get(place), "name") ?? place.replace(/^.*node_modules\//, "");
  // By content and not by place, so that a package which is only hoisted has not changed.
  const idAt = (place: string): string => `${nameAt(place)}@${textAt(records.get(place), "version") ?? ""}`;
  const rootsAt = (place: string): Root[] =>
    readDependencies(records.get(place)).flatMap(({ alias, isTestOnly }) => {
      const found = ancestorsOf(childOf(place, "package.json"))
        .map((folder) => childOf(folder, `node_modules/${alias}`))
        .find((candidate) => records.has(candidate));
      return found === undefined || valueAt(records.get(found), "link") ? [] : { id: idAt(found), isTestOnly };
    });

  const entries = new Map<string, Resolved>();
  for (const [place, record] of records) {
    if (!place.includes("node_modules/") || valueAt(record, "link")) continue;
    const dependencies = new Set([
      ...(entries.get(idAt(place))?.dependencies ?? []),
      ...rootsAt(place).map(({ id }) => id),
    ]);
    const detail = textAt(record, "integrity") ?? textAt(record, "resolved");
    entries.set(idAt(place), {
      name: nameAt(place),
      version: textAt(record, "version") ?? "",
      detail,
      dependencies: [...dependencies],
    });
  }
  return {
    settings: "",
    entries,
    findRoots: (user) => (records.has(findPlace(user)) ? rootsAt(findPlace(user)) : undefined),
  };
}
