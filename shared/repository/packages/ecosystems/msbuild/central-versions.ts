import type { XmlElement } from "@rgrove/parse-xml";
import { fingerprint } from "../../data.ts";
import { childElements, summarizeXml } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Resolved, Resolution, Root } from "../../resolution.ts";

export const propertiesNamedIn = (text: string): string[] =>
  Array.from(text.matchAll(/\$\(([\w-]+)/g), ([, name = ""]) => name.toLowerCase());

/** Whether a file holds NuGet versions for the projects that import it. */
export const holdsVersions = (text: string): boolean =>
  /<PackageVersion\s+(Include|Update|Condition)|<PackageReference\s+Update/.test(text);

/** A package's version, or a property, which is named as `$(Name)`. */
interface Definition {
  readonly name: string;
  readonly version: string;
  readonly detail: string;
}

function sortElements(project: XmlElement): { versions: Definition[]; properties: Definition[]; others: string[] } {
  const versions: Definition[] = [];
  const properties: Definition[] = [];
  const others: string[] = [];
  for (const group of childElements(project)) {
    for (const element of /^(Item|Property)Group$/.test(group.name) ? childElements(group) : [group]) {
      const { Include, Update, Version: version = element.text.trim() } = element.attributes;
      const detail = fingerprint([group.attributes.Condition, summarizeXml(element)]);
      if (group.name === "PropertyGroup") properties.push({ name: `$(${element.name})`, version, detail });
      else if (element.name === "PackageVersion" || (element.name === "PackageReference" && Update))
        for (const name of (Include ?? Update ?? "").split(";")) versions.push({ name: name.trim(), version, detail });
      else others.push(detail);
    }
  }
  return { versions, properties, others };
}

/** An entry for each package, and for each property that a version is made of. `findRoots` gives ids in lower case. */
export function centralVersions(project: XmlElement, findRoots: (user: Package) => Root[]): Resolution {
  const { versions, properties, others } = sortElements(project);
  const idsIn = (text: string): string[] => propertiesNamedIn(text).map((name) => `$(${name})`);
  const usedInVersions = new Set(versions.flatMap(({ version }) => idsIn(version)));
  const usedElsewhere = new Set(others.flatMap(idsIn));
  // A property that does more than make up a version concerns every project.
  const general = properties.filter(
    ({ name }) => !usedInVersions.has(name.toLowerCase()) || usedElsewhere.has(name.toLowerCase()),
  );

  const entries = new Map<string, Resolved>();
  for (const { name, version, detail } of [...versions, ...properties]) {
    const earlier = entries.get(name.toLowerCase());
    entries.set(name.toLowerCase(), {
      name,
      version: earlier?.version ?? version,
      detail: (earlier?.detail ?? "") + detail,
      dependencies: [...(earlier?.dependencies ?? []), ...idsIn(detail)],
    });
  }
  return { settings: fingerprint([...others, ...general.map(({ detail }) => detail)]), entries, findRoots };
}
