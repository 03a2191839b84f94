import type { XmlElement } from "@rgrove/parse-xml";
import { fingerprint } from "../../data.ts";
import { childrenOf } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Entry, Resolution, Root } from "../../resolution.ts";

export const propertiesNamedIn = (text: string): string[] =>
  Array.from(text.matchAll(/\$\(([\w-]+)/g), ([, name]) => name!.toLowerCase());

/** Whether a file holds NuGet versions for the projects that import it. */
export const holdsVersions = (text: string): boolean =>
  /<PackageVersion\s+(Include|Update|Condition)|<PackageReference\s+Update/.test(text);

/** An entry for each package, and for each property that a version is made of. `rootsOf` gives ids in lower case. */
export function centralVersions(project: XmlElement, rootsOf: (user: Package) => Root[]): Resolution {
  const [versions, properties, rest]: [[string, string, string][], [string, string, string][], unknown[]] = [
    [],
    [],
    [],
  ];
  const contentOf = (element: XmlElement): unknown => [
    element.name,
    element.attributes,
    childrenOf(element).length > 0 ? childrenOf(element).map(contentOf) : element.text.trim(),
  ];
  for (const group of childrenOf(project)) {
    for (const element of /^(Item|Property)Group$/.test(group.name) ? childrenOf(group) : [group]) {
      const { Include, Update, Version = element.text.trim() } = element.attributes;
      const detail = fingerprint([group.attributes.Condition, contentOf(element)]);
      if (group.name === "PropertyGroup") properties.push([`$(${element.name})`, Version, detail]);
      else if (element.name === "PackageVersion" || (element.name === "PackageReference" && Update))
        for (const name of (Include ?? Update ?? "").split(";")) versions.push([name.trim(), Version, detail]);
      else rest.push(detail);
    }
  }

  const idsIn = (text: string): string[] => propertiesNamedIn(text).map((name) => `$(${name})`);
  const inVersions = new Set(versions.flatMap(([, version]) => idsIn(version)));
  const elsewhere = new Set(idsIn(JSON.stringify(rest)));
  const entries = new Map<string, Entry>();
  for (const [name, version, detail] of [...versions, ...properties]) {
    const id = name.toLowerCase();
    if (id.startsWith("$(") && (!inVersions.has(id) || elsewhere.has(id))) rest.push(detail);
    const earlier = entries.get(id);
    entries.set(id, {
      name,
      version: earlier?.version ?? version,
      detail: (earlier?.detail ?? "") + detail,
      needs: [...(earlier?.needs ?? []), ...idsIn(detail)],
    });
  }
  return { settings: fingerprint(rest), entries, rootsOf };
}
