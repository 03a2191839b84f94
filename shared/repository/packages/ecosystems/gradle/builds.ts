// Finds a repository's Gradle builds and the projects of each.
import { basename, join } from "node:path";
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf, isWithin, nameOf, parentOf } from "../../../../base/files/index.ts";
import type { PathTest } from "../../globs.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { readSettings, type Settings } from "./settings.ts";

export const isSettings = (path: string): boolean => /^settings\.gradle(\.kts)?$/.test(nameOf(path));
const isBuildFile = (path: string): boolean => /^build\.gradle(\.kts)?$/.test(nameOf(path));

export interface Builds {
  /** By the settings file, or by the build file of a project that stands alone. Builds of plugins are left out. */
  readonly builds: ReadonlyMap<string, Settings>;
  /** Whether a file belongs to buildSrc or to another build that only makes plugins. */
  readonly isPluginCode: PathTest;
  readonly problems: readonly Diagnostic[];
}

export function findBuilds(scripts: readonly string[], repository: Repository): Builds {
  const problems: Diagnostic[] = [];
  const builds = new Map<string, Settings>();
  for (const file of scripts.filter(isSettings)) {
    const { value, problem } = tryReading(() => readSettings(file, defaultName(file, repository), repository));
    if (problem) problems.push(problem);
    builds.set(file, value ?? { ...singleProject(file, repository), scripts: [file], unresolved: problem });
  }
  const pluginBuilds = [...builds].flatMap(([file, settings]) => listPluginBuilds(file, settings));
  const isPluginCode = (path: string): boolean =>
    /(^|\/)buildSrc\//.test(path) || pluginBuilds.some((folder) => isWithin(folder, path));
  addUnlistedProjects(
    builds,
    scripts.filter((path) => !isPluginCode(path)),
    repository,
  );
  return { builds: new Map([...builds].filter(([file]) => !isPluginCode(file))), isPluginCode, problems };
}

/** The folders of the builds that give plugins to this one. */
function listPluginBuilds(file: string, { includedBuilds }: Settings): string[] {
  const included = [...includedBuilds].filter(([folder, isForPlugins]) => isForPlugins || /build-?logic/i.test(folder));
  return [childOf(parentOf(file), "buildSrc"), ...included.map(([folder]) => folder)];
}

const defaultName = (file: string, repository: Repository): string => basename(join(repository.root, parentOf(file)));

function singleProject(file: string, repository: Repository): Settings {
  const project = { name: defaultName(file, repository), folder: parentOf(file) };
  return { projects: [project], includedBuilds: new Map(), scripts: [], substituted: [] };
}

/** Below computed settings, a build file is taken for a project of that build. Elsewhere it starts a build of its own. */
function addUnlistedProjects(builds: Map<string, Settings>, scripts: readonly string[], repository: Repository): void {
  const claimed = new Set([...builds.values()].flatMap(({ projects }) => projects.map(({ folder }) => folder)));
  const byFolder = new Map([...builds].map(([file, settings]) => [parentOf(file), settings]));
  for (const file of scripts) {
    const folder = parentOf(file);
    const nearest = repository
      .foldersAbove(file)
      .map((above) => byFolder.get(above))
      .find(Boolean);
    const computed = nearest?.unresolved ? nearest : undefined;
    const isNamedAfterFolder = nameOf(file).startsWith(`${nameOf(folder)}.gradle`);
    if (claimed.has(folder) || !(isBuildFile(file) || (computed && isNamedAfterFolder))) continue;
    claimed.add(folder);
    if (computed) computed.projects.push({ name: nameOf(folder), folder, parent: computed.projects[0] });
    else builds.set(file, singleProject(file, repository));
  }
}
