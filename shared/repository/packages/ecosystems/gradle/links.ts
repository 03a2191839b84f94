import { groupBy } from "../../../../base/collections/index.ts";
import { childOf } from "../../../../base/files/index.ts";
import type { Links } from "../../links.ts";
import type { Package } from "../../package.ts";
import { UNKNOWN } from "./evaluate.ts";
import type { ProjectName } from "./named-projects.ts";
import { absolute, type Scripts } from "./scripts.ts";
import { type Project, projectPath, type Settings } from "./settings.ts";

const BUILD_INPUTS = ["gradle", "gradle.properties", "gradlew", "gradlew.bat", "buildSrc"];

export interface Build {
  /** Its settings file, or the build file of a project that stands alone. */
  readonly file: string;
  readonly settings: Settings;
  readonly scripts: Scripts;
  readonly nodes: ReadonlyMap<Project, Package>;
}

export function linkBuilds(links: Links, builds: readonly Build[]): void {
  for (const build of builds) {
    linkProjects(links, build);
    for (const [project, item] of build.nodes) for (const path of listInputs(project, build)) links.input(item, path);
  }
}

function linkProjects(links: Links, build: Build): void {
  const resolve = projectResolver(build);
  for (const [project, item] of build.nodes) {
    for (const { target, isTestOnly, location } of build.scripts.about(project).dependencies) {
      const resolved = resolve(target, project);
      for (const other of resolved ?? []) links.depend(item, other, isTestOnly);
      if (!resolved)
        links.assume(item, findCandidates(target, build), {
          message: "The project that this names is computed.",
          location,
        });
    }
  }
}

/** Gives the nodes that a name stands for; undefined when only running the scripts would tell. */
function projectResolver({ nodes, settings }: Build): (name: ProjectName, from: Project) => Package[] | undefined {
  // An accessor is the path in camel case, so paths are compared by their letters alone.
  const squash = (text: string): string => text.replace(/[^a-z\d:]/gi, "").toLowerCase();
  const byPath = groupBy(nodes, ([project]) => squash(projectPath(project)));
  const byName = groupBy(settings.unresolved ? nodes : [], ([project]) => squash(project.name));
  return (name, from) => {
    // An accessor may go on with a property of the project, so its starts are tried, the longest first.
    const paths =
      typeof name === "string"
        ? [absolute(name, from)]
        : name.map((_, i) => `:${name.slice(0, name.length - i).join(":")}`);
    if (paths[0]?.includes(UNKNOWN)) return undefined;
    const found = paths
      .map((path) => byPath.get(squash(path)) ?? byName.get(squash(path.replace(/.*:/, ""))))
      .find(Boolean);
    if (found) return found.map(([, item]) => item);
    return settings.unresolved ? undefined : [];
  };
}

/** The nodes whose paths fit the known start and end of a computed name, or else all. */
function findCandidates(name: ProjectName, { nodes }: Build): Package[] {
  const [start = "", ...rest] = typeof name === "string" ? name.split(UNKNOWN) : [];
  const fits = (path: string): boolean => path.includes(start) && path.endsWith(rest.at(-1) ?? "");
  const fitting = [...nodes].filter(([project]) => fits(projectPath(project))).map(([, item]) => item);
  return fitting.length > 0 ? fitting : [...nodes.values()];
}

function listInputs(project: Project, { settings, scripts, nodes }: Build): Set<string> {
  const inputs = new Set([
    ...scripts.about(project).scripts,
    ...settings.scripts,
    ...settings.includedBuilds.keys(),
    ...BUILD_INPUTS.map((name) => childOf(settings.projects[0]!.folder, name)),
  ]);
  for (let above = project.parent; above; above = above.parent) {
    inputs.add(nodes.get(above)?.manifest ?? "");
    inputs.add(childOf(above.folder, "gradle.properties"));
  }
  // A build that includes the repository's root is not built from every file.
  inputs.delete("");
  return inputs;
}
