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
  const claimed = new Set<SpecConfig>();
  const projects: Candidate[] = [];
  for (const typespec of configs.filter(({ kind }) => kind === "typespec")) {
    const { partners, covered } = findPartners(parentOf(typespec.path), readmes);
    for (const readme of [...partners, ...covered]) claimed.add(readme);
    if (partners.length === 0) projects.push({ typespec });
    for (const readme of partners) projects.push({ typespec, readme });
  }
  const unpaired = readmes.filter((readme) => !claimed.has(readme));
  return [...unpaired.map((readme) => ({ readme })), ...projects];
}

/** `partners` describe the same API as the project. `covered` are readmes above it, which are not generated separately. */
function findPartners(
  project: string,
  readmes: readonly SpecConfig[],
): { partners: SpecConfig[]; covered: SpecConfig[] } {
  const readmesIn = (folder: string): SpecConfig[] => readmes.filter(({ path }) => parentOf(path) === folder);
  const segments = project.split("/");
  const plane = segments.findIndex((segment) => segment === "resource-manager" || segment === "data-plane");
  if (plane === -1) {
    const inPlane = findReadmeInPlane(project, readmes);
    const beside = readmesIn(project);
    return { partners: inPlane ? [inPlane, ...beside] : beside, covered: [] };
  }
  // The plane's own folder, and for resource-manager the provider's folder in it.
  const depths = segments[plane] === "resource-manager" ? [plane + 1, plane + 2] : [plane + 1];
  return {
    partners: readmesIn(project),
    covered: depths.flatMap((depth) => readmesIn(segments.slice(0, depth).join("/"))),
  };
}

/** For a project that lies beside its service's planes: the plane's only changed readme, or else the one of the project's name. */
function findReadmeInPlane(project: string, readmes: readonly SpecConfig[]): SpecConfig | undefined {
  const segments = project.split("/");
  const service = segments.slice(0, segments[0] === "specification" ? 2 : 1).join("/");
  const planeFolder = `${service}/${project.endsWith(".Management") ? "resource-manager" : "data-plane"}`;
  const inPlane = readmes.filter(({ path }) => isWithin(planeFolder, path));
  if (inPlane.length === 1) return inPlane[0];
  const namesake = `${planeFolder}/${nameOf(project).replace(/\.Management$/, "")}`;
  return inPlane.find(({ path }) => isWithin(namesake, path));
}
