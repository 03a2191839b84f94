// Gradle, in Groovy and Kotlin.
import { basename, join } from "node:path";
import { groupBy } from "../../../../base/collections/index.ts";
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf, isWithin, nameOf, parentOf } from "../../../../base/files/index.ts";
import type { Ecosystem, Found } from "../../ecosystem.ts";
import type { Links } from "../../links.ts";
import { tryReading, type Package, packageAt } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { mavenCentral } from "../maven/maven.ts";
import { UNKNOWN } from "./evaluate.ts";
import { absolute, type Facts, type Reference, Scripts } from "./scripts.ts";
import { pathOfProject, type Project, readSettings, type Settings } from "./settings.ts";

const isSettings = (path: string): boolean => /^settings\.gradle(\.kts)?$/.test(nameOf(path));
const isBuildFile = (path: string): boolean => /^build\.gradle(\.kts)?$/.test(nameOf(path));
const BUILD_INPUTS = ["gradle", "gradle.properties", "gradlew", "gradlew.bat", "buildSrc"];

export const gradle: Ecosystem = {
  language: "java",
  isManifest: (name) => name.endsWith(".gradle") || name.endsWith(".gradle.kts"),
  discover(manifests, repository) {
    const scriptsIn = groupBy(manifests, parentOf);
    const rootNamed = (file: string): string => basename(join(repository.root, parentOf(file)));
    const problems: Diagnostic[] = [];
    const builds = new Map<string, Settings>();
    for (const file of manifests.filter(isSettings)) {
      const { value, problem } = tryReading(() => readSettings(file, rootNamed(file), repository));
      if (problem) problems.push(problem);
      builds.set(file, value ?? { ...alone(file, rootNamed(file)), scripts: [file], doubt: problem });
    }
    const pluginBuilds = [...builds].flatMap(([file, { includedBuilds }]) => [
      childOf(parentOf(file), "buildSrc"),
      ...[...includedBuilds]
        .filter(([folder, isForPlugins]) => isForPlugins || /build-?logic/i.test(folder))
        .map(([folder]) => folder),
    ]);
    const isPluginCode = (path: string): boolean =>
      /(^|\/)buildSrc\//.test(path) || pluginBuilds.some((folder) => isWithin(folder, path));

    // Where settings are computed, each build file below them is taken for a project's. Elsewhere it starts a build of its own.
    const claimed = new Set([...builds.values()].flatMap(({ projects }) => projects.map(({ folder }) => folder)));
    const homes = new Map([...builds].map(([file, settings]) => [parentOf(file), settings]));
    for (const file of manifests.filter((path) => !isPluginCode(path))) {
      const folder = parentOf(file);
      const home = repository
        .foldersAbove(file)
        .map((above) => homes.get(above))
        .find(Boolean);
      if (
        claimed.has(folder) ||
        !(isBuildFile(file) || (home?.doubt && nameOf(file).startsWith(`${nameOf(folder)}.gradle`)))
      )
        continue;
      claimed.add(folder);
      if (home?.doubt) home.projects.push({ name: nameOf(folder), folder, parent: home.projects[0] });
      else builds.set(file, alone(file, rootNamed(file)));
    }

    const conventions = new Map(
      manifests
        .filter((path) => isPluginCode(path) && path.includes("/src/"))
        .map((path) => [nameOf(path).replace(/\.gradle(\.kts)?$/, ""), path]),
    );
    const found = [...builds]
      .filter(([file]) => !isPluginCode(file))
      .map(([file, settings]) => readBuild(file, settings, scriptsIn, conventions, repository));
    return {
      packages: found.flatMap(({ packages }) => packages),
      problems: [...problems, ...found.flatMap((build) => build.problems ?? [])],
      link: (links) => found.forEach((build) => build.link(links)),
    };
  },
  published: mavenCentral,
};

function alone(file: string, name: string): Settings {
  return { projects: [{ name, folder: parentOf(file) }], includedBuilds: new Map(), scripts: [] };
}

function readBuild(
  file: string,
  settings: Settings,
  scriptsIn: ReadonlyMap<string, readonly string[]>,
  conventions: ReadonlyMap<string, string>,
  repository: Repository,
): Found {
  const { projects } = settings;
  const root = projects[0]!;
  const buildFileOf = ({ folder, name, buildFileName, parent }: Project): string | undefined => {
    const scripts = (scriptsIn.get(folder) ?? []).filter((path) => !isSettings(path));
    const named = (start = "/"): string | undefined => scripts.find((path) => nameOf(path).startsWith(start));
    return named(buildFileName) ?? named("build.gradle") ?? named(`${name}.gradle`) ?? (parent && scripts[0]);
  };
  const scripts = new Scripts(projects, conventions, repository);
  for (const project of projects) if (buildFileOf(project)) scripts.apply(buildFileOf(project)!, project);

  const parents = new Set(projects.map(({ parent }) => parent));
  const publishes = ({ plugins }: Facts): boolean => [...plugins].some((id) => /publish/i.test(id));
  const isAnyPublished = [...scripts.facts.values()].some(publishes);
  const property = (project: Project, names: string): string | undefined =>
    [project, root]
      .map(({ folder }) => tryReading(() => repository.parse(childOf(folder, "gradle.properties"), String)).value ?? "")
      .map((text) => new RegExp(`^[ \\t]*(?:${names})[ \\t]*[=:][ \\t]*(\\S+)`, "m").exec(text)?.[1])
      .find(Boolean);

  const nodes = new Map<Project, Package>();
  for (const project of projects.filter(({ folder }) => folder !== UNKNOWN && !repository.list(folder).error)) {
    const facts = scripts.facts.get(project)!;
    const onlyGathers = parents.has(project) && !repository.list(project.folder).folders.includes("src");
    const isPlatform = facts.plugins.has("java-platform") || facts.plugins.has("version-catalog");
    const item = packageAt(
      "java",
      buildFileOf(project) ?? (project.parent ? childOf(project.folder, "build.gradle") : file),
      {
        name: project.name,
        version: facts.values.get("version") ?? property(project, "version|VERSION_NAME") ?? "",
        group: facts.values.get("group") ?? property(project, "group|GROUP"),
        role: onlyGathers || isPlatform ? "conduit" : "package",
        isPublished: !isAnyPublished || publishes(facts),
        workspace: projects.length > 1 ? file : undefined,
        isFixture: /(^|\/)src\/\w+\/resources\//.test(file),
        problem: facts.problem,
      },
    );
    nodes.set(project, item);
  }
  const { doubt } = settings;
  const guess = doubt && {
    ...doubt,
    message: `${doubt.message} Each folder with a build file is taken for a project.`,
  };
  return {
    packages: [...nodes.values()],
    problems: guess ? [guess] : [],
    link: (links) => link(links, nodes, scripts.facts, settings),
  };
}

function link(
  links: Links,
  nodes: ReadonlyMap<Project, Package>,
  facts: ReadonlyMap<Project, Facts>,
  settings: Settings,
): void {
  const root = settings.projects[0]!;
  const all = [...nodes.values()];
  const squash = (text: string): string => text.replace(/[^a-z\d:]/gi, "").toLowerCase();
  const byPath = groupBy(nodes, ([project]) => squash(pathOfProject(project)));
  const byName = groupBy(nodes, ([project]) => squash(project.name));
  const resolve = ({ target }: Reference, from: Project): Package[] | undefined => {
    // An accessor is the path in camel case, and may go on with a property of the project.
    const paths =
      typeof target === "string"
        ? [absolute(target, from)]
        : target.map((_, i) => `:${target.slice(0, target.length - i).join(":")}`);
    if (paths[0]?.includes(UNKNOWN)) return undefined;
    const guesses = paths.map(
      (path) => byPath.get(squash(path)) ?? (settings.doubt && byName.get(squash(path.replace(/.*:/, "")))),
    );
    return guesses.find(Boolean)?.map(([, item]) => item) ?? (settings.doubt ? undefined : []);
  };

  for (const [project, item] of nodes) {
    for (const reference of facts.get(project)!.references) {
      const targets = resolve(reference, project);
      for (const target of targets ?? []) links.need(item, target, reference.isTestOnly);
      if (targets) continue;
      const [start = "", ...rest] = typeof reference.target === "string" ? reference.target.split(UNKNOWN) : [];
      const fitting = [...nodes].filter(
        ([other]) => pathOfProject(other).includes(start) && pathOfProject(other).endsWith(rest.at(-1) ?? ""),
      );
      const reason = { message: "The project that this names is computed.", location: reference.location };
      links.assume(item, fitting.length > 0 ? fitting.map(([, other]) => other) : all, reason);
    }
    const inputs = [
      ...facts.get(project)!.scripts,
      ...settings.scripts,
      ...settings.includedBuilds.keys(),
      ...BUILD_INPUTS.map((name) => childOf(root.folder, name)),
    ];
    for (let above = project.parent; above; above = above.parent)
      inputs.push(nodes.get(above)?.manifest ?? "", childOf(above.folder, "gradle.properties"));
    for (const path of new Set(inputs)) if (path !== "") links.input(item, path);
  }
}
