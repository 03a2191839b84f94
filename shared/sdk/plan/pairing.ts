import { isWithin, nameOf, parentOf } from "../../base/files/index.ts";
import type { SpecConfig } from "./spec-config.ts";

/** A TypeSpec project, a readme, or a project with the readme of the Swagger that it emits. */
export interface Candidate {
  readonly typespec?: SpecConfig;
  readonly readme?: SpecConfig;
}

/** Pairs the changed configs within each service, so that one change does not generate a package twice. */
export function pairConfigs(configs: readonly SpecConfig[]): Candidate[] {
  const readmes = configs.filter(({ kind }) => kind === "readme");
  const claimed = new Set<SpecConfig | undefined>();
  const projects = configs
    .filter(({ kind }) => kind === "typespec")
    .flatMap((typespec) => {
      const { readme, dropped } = partnerOf(parentOf(typespec.path), readmes);
      const beside = readmes.find(({ path }) => parentOf(path) === parentOf(typespec.path));
      for (const config of [readme, beside, ...dropped]) claimed.add(config);
      return [...new Set([readme ?? beside, beside ?? readme])].map((partner) => ({ typespec, readme: partner }));
    });
  return [...readmes.filter((readme) => !claimed.has(readme)).map((readme) => ({ readme })), ...projects];
}

function partnerOf(
  project: string,
  readmes: readonly SpecConfig[],
): { readme?: SpecConfig; dropped: (SpecConfig | undefined)[] } {
  const segments = project.split("/");
  const readmeIn = (folder: string): SpecConfig | undefined => readmes.find(({ path }) => parentOf(path) === folder);
  const plane = segments.findIndex((segment) => segment === "resource-manager" || segment === "data-plane");
  if (plane !== -1) {
    const depths = segments[plane] === "resource-manager" ? [plane + 1, plane + 2] : [plane + 1];
    return { readme: readmeIn(project), dropped: depths.map((depth) => readmeIn(segments.slice(0, depth).join("/"))) };
  }
  const service = segments.slice(0, segments[0] === "specification" ? 2 : 1).join("/");
  const planeFolder = `${service}/${project.endsWith(".Management") ? "resource-manager" : "data-plane"}`;
  const inPlane = readmes.filter(({ path }) => isWithin(planeFolder, path));
  const own = `${planeFolder}/${nameOf(project).replace(/\.Management$/, "")}`;
  return { readme: inPlane.length === 1 ? inPlane[0] : inPlane.find(({ path }) => isWithin(own, path)), dropped: [] };
}
