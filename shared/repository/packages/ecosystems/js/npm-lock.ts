// The lockfiles of npm and Bun, which both record where in node_modules each package goes.
import { InputError } from "../../../../base/diagnostics/index.ts";
import { ancestorsOf, childOf } from "../../../../base/files/index.ts";
import { entriesAt, itemsAt, textAt, valueAt } from "../../data.ts";
import { json } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Resolution, Resolved, Root } from "../../resolution.ts";
import { readDependencies } from "./dependencies.ts";

type FindPlace = (user: Package) => string;

/** Formats 2 and 3. `findPlace` gives a user's folder from the lockfile's. */
export function npmLock(text: string, path: string, findPlace: FindPlace): Resolution {
  const records = new Map(entriesAt(json(text, path), "packages"));
  if (records.size === 0) throw new InputError("The lockfile's format is older than 2.", { path });
  return resolveTree(records, findPlace);
}

/** Bun's text lockfile, rewritten as npm's. Its keys are chains of names, such as `app/@scope/a`. */
export function bunLock(text: string, path: string, findPlace: FindPlace): Resolution {
  const data = json(text, path);
  if (valueAt(data, "workspaces") === undefined) throw new InputError("The lockfile lists no workspace.", { path });
  const records = new Map(entriesAt(data, "workspaces"));
  const folderByName = new Map(Array.from(records, ([folder, member]) => [textAt(member, "name"), folder]));
  for (const [key, fields] of entriesAt(data, "packages")) {
    const [locator, ...rest] = itemsAt(fields);
    const [, name = key, version = ""] = /^(@?[^@]+)@(.*)/.exec(textAt(locator) ?? "") ?? [];
    const [first = "", ...nested] = key.match(/(@[^/]+\/)?[^/]+/g) ?? [];
    const top = (nested.length > 0 ? folderByName.get(first) : undefined) ?? `node_modules/${first}`;
    const place = nested.reduce((outer, inner) => childOf(outer, `node_modules/${inner}`), top);
    const facts = rest.find((field) => typeof field === "object");
    records.set(place, {
      ...facts,
      name,
      version,
      integrity: textAt(rest.at(-1)),
      link: version.startsWith("workspace:"),
    });
  }
  return resolveTree(records, findPlace);
}

function resolveTree(records: ReadonlyMap<string, unknown>, findPlace: FindPlace): Resolution {
  const nameAt = (place: string): string =>
    textAt(records.get(place), "name") ?? place.replace(/^.*node_modules\//, "");
  const versionAt = (place: string): string => textAt(records.get(place), "version") ?? "";
  // By content and not by place, so that a package which is only hoisted has not changed.
  const idAt = (place: string): string => `${nameAt(place)}@${versionAt(place)}`;
  const isLink = (place: string): boolean => Boolean(valueAt(records.get(place), "link"));
  const locateDependencies = (place: string): (Root & { place: string })[] =>
    readDependencies(records.get(place)).flatMap(({ alias, isTestOnly }) => {
      const found = ancestorsOf(childOf(place, "package.json"))
        .map((folder) => childOf(folder, `node_modules/${alias}`))
        .find((candidate) => records.has(candidate));
      return found === undefined ? [] : { id: idAt(found), alias, isTestOnly, place: found };
    });

  const entries = new Map<string, Resolved>();
  for (const [place, record] of records) {
    if (!place.includes("node_modules/") || isLink(place)) continue;
    const { dependencies = [], members = [] } = entries.get(idAt(place)) ?? {};
    const located = locateDependencies(place);
    entries.set(idAt(place), {
      name: nameAt(place),
      version: versionAt(place),
      detail: textAt(record, "integrity") ?? textAt(record, "resolved"),
      dependencies: [
        ...new Set([...dependencies, ...located.filter((each) => !isLink(each.place)).map(({ id }) => id)]),
      ],
      members: [...members, ...located.filter((each) => isLink(each.place)).map((each) => nameAt(each.place))],
    });
  }
  return {
    settings: "",
    entries,
    findRoots: (user) =>
      records.has(findPlace(user))
        ? locateDependencies(findPlace(user)).filter(({ place }) => !isLink(place))
        : undefined,
  };
}
