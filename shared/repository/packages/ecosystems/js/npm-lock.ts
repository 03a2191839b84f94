import { InputError } from "../../../../base/diagnostics/index.ts";
import { ancestorsOf, childOf } from "../../../../base/files/index.ts";
import { entriesAt, textAt, valueAt } from "../../data.ts";
import { json } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Entry, Resolution, Root } from "../../resolution.ts";
import { needsOf } from "./needs.ts";

/** Formats 2 and 3, which record where in node_modules each package goes. */
export function npmLock(text: string, path: string, placeOf: (user: Package) => string): Resolution {
  const records = new Map(entriesAt(json(text, path), "packages"));
  if (records.size === 0) throw new InputError("The lockfile's format is older than 2.", { path });
  const nameAt = (place: string): string =>
    textAt(records.get(place), "name") ?? place.replace(/^.*node_modules\//, "");
  // By content and not by place, so that a package which is only hoisted has not changed.
  const idAt = (place: string): string => `${nameAt(place)}@${textAt(records.get(place), "version") ?? ""}`;
  const rootsAt = (place: string): Root[] =>
    needsOf(records.get(place)).flatMap(({ alias, isTestOnly }) => {
      const found = ancestorsOf(childOf(place, "package.json"))
        .map((folder) => childOf(folder, `node_modules/${alias}`))
        .find((candidate) => records.has(candidate));
      return found === undefined || valueAt(records.get(found), "link") ? [] : { id: idAt(found), isTestOnly };
    });

  const entries = new Map<string, Entry>();
  for (const [place, record] of records) {
    if (!place.includes("node_modules/") || valueAt(record, "link")) continue;
    const needs = new Set([...(entries.get(idAt(place))?.needs ?? []), ...rootsAt(place).map(({ id }) => id)]);
    const detail = textAt(record, "integrity") ?? textAt(record, "resolved");
    entries.set(idAt(place), {
      name: nameAt(place),
      version: textAt(record, "version") ?? "",
      detail,
      needs: [...needs],
    });
  }
  return {
    settings: "",
    entries,
    rootsOf: (user) => (records.has(placeOf(user)) ? rootsAt(placeOf(user)) : undefined),
  };
}
