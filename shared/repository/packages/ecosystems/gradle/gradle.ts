// Gradle, in Groovy and Kotlin.
import { groupBy } from "../../../../base/collections/index.ts";
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { type Package, packageAt, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { mavenCentral } from "../maven/maven.ts";
import { findBuilds, isSettings } from "./builds.ts";
import { UNKNOWN } from "./evaluate.ts";
import { type Build, linkBuilds } from "./links.ts";
import { OwnPlugins } from "./plugins.ts";
import { Scripts } from "./scripts.ts";
import type { Project, Settings } from "./settings.ts";

type ScriptsByFolder = ReadonlyMap<string, readonly string[]>;

export const gradle: Ecosystem = {
  language: "java",
  isManifest: (name) => name.endsWith(".gradle") || name.endsWith(".gradle.kts"),
  discover(manifests, repository) {
    const { builds: found, isPluginCode, problems } = findBuilds(manifests, repository);
    const scriptsByFolder = groupBy(manifests, parentOf);
    const ownPlugins = new OwnPlugins(manifests.filter(isPluginCode), repository);
    const builds = Array.from(found, ([file, settings]): Build => {
      const scripts = new Scripts(settings.projects, ownPlugins, repository);
      for (const project of settings.projects) {
        const buildFile = findBuildFile(project, scriptsByFolder);
        if (buildFile) scripts.apply(buildFile, project);
      }
      return { file, settings, scripts, nodes: makeNodes(file, settings, scripts, scriptsByFolder, repository) };
    });
    const guesses = builds
      .flatMap(({ settings }) => settings.unresolved ?? [])
      .map(({ message, location }) => ({
        message: `${message} Each folder with a build file is taken for a project.`,
        location,
      }));
    return {
      packages: builds.flatMap(({ nodes }) => [...nodes.values()]),
      problems: [...problems, ...guesses],
      link: (links) => linkBuilds(links, builds, ownPlugins, repository),
    };
  },
  published: mavenCentral,
};

function findBuildFile(
  { folder, name, buildFileName, parent }: Project,
  scriptsByFolder: ScriptsByFolder,
): string | undefined {
  const scripts = (scriptsByFolder.get(folder) ?? []).filter((path) => !isSettings(path));
  const starts = [buildFileName ?? [], "build.gradle", `${name}.gradle`].flat();
  const named = starts.map((start) => scripts.find((path) => nameOf(path).startsWith(start))).find(Boolean);
  // The root's folder often holds shared scripts, but a subproject's only script is its build file.
  return named ?? (parent && scripts[0]);
}

function makeNodes(
  file: string,
  { projects }: Settings,
  scripts: Scripts,
  scriptsByFolder: ScriptsByFolder,
  repository: Repository,
): Map<Project, Package> {
  const parents = new Set(projects.map(({ parent }) => parent));
  const publishes = (project: Project): boolean =>
    [...scripts.about(project).plugins].some((id) => /publish/i.test(id));
  const isAnyPublished = projects.some(publishes);
  const findProperty = (project: Project, names: string): string | undefined =>
    [project.folder, parentOf(file)]
      .map((folder) => tryReading(() => repository.parse(childOf(folder, "gradle.properties"), String)).value ?? "")
      .map((text) => new RegExp(`^[ \\t]*(?:${names})[ \\t]*[=:][ \\t]*(\\S+)`, "m").exec(text)?.[1])
      .find(Boolean);

  const makeNode = (project: Project): Package => {
    const { plugins, values, problem } = scripts.about(project);
    const onlyGathers = parents.has(project) && !repository.list(project.folder).folders.includes("src");
    const isPlatform = plugins.has("java-platform") || plugins.has("version-catalog");
    const defaultManifest = project.parent ? childOf(project.folder, "build.gradle") : file;
    return packageAt("java", findBuildFile(project, scriptsByFolder) ?? defaultManifest, {
      name: project.name,
      publishedName: findProperty(project, "POM_ARTIFACT_ID"),
      version: values.get("version") ?? findProperty(project, "version|VERSION_NAME") ?? "",
      group: values.get("group") ?? findProperty(project, "group|GROUP"),
      role: onlyGathers || isPlatform ? "auxiliary" : "package",
      isPublished: !isAnyPublished || publishes(project),
      workspace: projects.length > 1 ? file : undefined,
      isFixture: /(^|\/)src\/\w+\/resources\//.test(file),
      problem,
    });
  };
  const existing = projects.filter(({ folder }) => folder !== UNKNOWN && !repository.list(folder).error);
  return new Map(existing.map((project) => [project, makeNode(project)]));
}
