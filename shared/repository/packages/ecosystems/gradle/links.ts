import { groupBy } from "../../../../base/collections/index.ts";
import { childOf, parentOf } from "../../../../base/files/index.ts";
import type { Links } from "../../links.ts";
import { toml } from "../../manifest-formats.ts";
import { type Package, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Root } from "../../resolution.ts";
import { pathArgument, type TestTarget } from "../../test-target.ts";
import { listModules, resolveCatalog } from "./catalog.ts";
import { UNKNOWN } from "./evaluate.ts";
import type { ProjectName } from "./named-projects.ts";
import type { OwnPlugins } from "./plugins.ts";
import { absolute, type Facts, Scripts } from "./scripts.ts";
import { type Project, projectPath, type Settings, summarizeSettings } from "./settings.ts";
import { parseScript } from "./syntax.ts";

const BUILD_INPUTS = ["gradle.properties", "gradlew", "gradlew.bat", "buildSrc"];

export interface Build {
  /** Its settings file, or the build file of a project that stands alone. */
  readonly file: string;
  readonly settings: Settings;
  readonly scripts: Scripts;
  readonly nodes: ReadonlyMap<Project, Package>;
}

export function linkBuilds(
  links: Links,
  builds: readonly Build[],
  ownPlugins: OwnPlugins,
  repository: Repository,
): void {
  for (const build of builds) {
    linkProjects(links, build);
    linkCatalog(links, build, ownPlugins, repository);
    linkComposite(links, build, builds, repository);
    for (const path of build.settings.scripts)
      links.shareSettings(path, [...build.nodes.values()], (side) => summarizeSettings(side.parse(path, parseScript)));
    for (const [project, item] of build.nodes) {
      links.testTargets.set(item, () => findTestTarget(project, build));
      for (const path of listInputs(project, build)) links.input(item, path);
      links.scripts.set(
        item,
        [...build.scripts.about(project).scripts].filter((path) => path !== item.manifest),
      );
    }
  }
}

const findCatalog = ({ file }: Build): string => childOf(parentOf(file), "gradle/libs.versions.toml");

/** The catalog selects the projects that use a changed entry. Any other file in gradle/ selects all. */
function linkCatalog(links: Links, build: Build, ownPlugins: OwnPlugins, repository: Repository): void {
  const path = findCatalog(build);
  const users = [...build.nodes.values()];
  for (const item of users) links.input(item, parentOf(path), { matches: (file) => file !== path });
  if (!links.changed.has(path)) return;

  // The plugins' own builds and the settings are a part of every project's build.
  const common: Project = { name: "", folder: "" };
  const commonScripts = new Scripts([common], ownPlugins, repository);
  for (const file of [...ownPlugins.buildFiles, ...build.settings.scripts]) commonScripts.apply(file, common);
  const listUses = (project: Project | undefined): Root[] =>
    project
      ? [...build.scripts.about(project).catalogUses, ...listUses(project.parent)]
      : commonScripts.about(common).catalogUses;
  const uses = new Map(Array.from(build.nodes, ([project, item]) => [item, listUses(project)]));
  links.share({ path, users, resolve: (side) => resolveCatalog(side.parse(path, toml), uses) });
}

/** The builds that one build includes provide modules to each other, which they ask for by `group:name`. */
function linkComposite(links: Links, root: Build, builds: readonly Build[], repository: Repository): void {
  const included = builds.filter(({ file }) => root.settings.includedBuilds.has(parentOf(file)));
  const projects = included.flatMap(({ nodes }) => [...nodes.values()]);
  const byName = groupBy(projects, ({ name }) => name);
  for (const build of included.length > 0 ? [root, ...included] : []) {
    const catalog = listModules(tryReading(() => repository.parse(findCatalog(build), toml)).value);
    const listRequested = ({ modules, catalogUses }: Facts): Root[] => [
      ...modules,
      ...catalogUses.map((use) => ({ ...use, id: catalog.get(use.id) ?? "" })),
    ];
    for (const [project, item] of build.nodes) {
      for (const { id, isTestOnly } of listRequested(build.scripts.about(project))) {
        const [group = "", name = ""] = id.split(":");
        const isSubstituted = root.settings.substituted.some((module) => `${module}:`.startsWith(`${group}:${name}:`));
        const providers = isSubstituted
          ? projects
          : byName.get(name)?.filter((other) => (other.group ?? group) === group);
        for (const provider of providers ?? []) links.depend(item, provider, isTestOnly);
      }
    }
  }
}

function linkProjects(links: Links, build: Build): void {
  const resolve = projectResolver(build);
  for (const [project, item] of build.nodes) {
    for (const { target, isTestOnly, usesTests, isGuess, location } of build.scripts.about(project).dependencies) {
      const resolved = resolve(target, project);
      for (const other of resolved ?? []) links.depend(item, other, isTestOnly, { usesTests });
      if (!resolved && !isGuess)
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
    ...settings.includedBuilds.keys(),
    ...BUILD_INPUTS.map((name) => childOf(settings.projects[0]!.folder, name)),
  ]);
  for (let above = project.parent; above; above = above.parent) {
    const manifest = nodes.get(above)?.manifest;
    if (manifest && !settings.scripts.includes(manifest)) inputs.add(manifest);
    inputs.add(childOf(above.folder, "gradle.properties"));
  }
  // A build that includes the repository's root is not built from every file.
  inputs.delete("");
  return inputs;
}

function findTestTarget(project: Project, { file, scripts }: Build): TestTarget {
  const folder = parentOf(file);
  // A multiplatform project has no task named test.
  const isMultiplatform = [...scripts.about(project).plugins].some((id) => /multiplatform/i.test(id));
  const inFolder = folder === "" ? [] : ["-p", pathArgument(folder)];
  const task = absolute(isMultiplatform ? "allTests" : "test", project);
  return { tool: "gradle", folder, selectors: [task], toArguments: (tasks) => [...inFolder, ...tasks] };
}
