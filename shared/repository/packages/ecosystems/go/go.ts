import { groupBy } from "../../../../base/collections/index.ts";
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, nameOf, parentOf, pathFrom } from "../../../../base/files/index.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import type { ImportSyntax, Links } from "../../links.ts";
import { type Package, packageAt, tryReading, withLateVersion } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { pathArgument, type TestTarget } from "../../test-target.ts";
import { type Directives, parseDirectives } from "./directives.ts";
import { findVersion } from "./version.ts";

/** A go.mod or a go.work. */
interface GoFile {
  readonly path: string;
  readonly directives: Directives;
}

interface Module extends GoFile {
  readonly item: Package;
  readonly workspace?: GoFile;
}

export const go: Ecosystem = {
  language: "go",
  isManifest: (name) => name === "go.mod" || name === "go.work",
  discover(manifests, repository) {
    const problems: Diagnostic[] = [];
    const workspaceByFolder = new Map<string | undefined, GoFile>();
    for (const path of manifests.filter((file) => nameOf(file) === "go.work")) {
      const { value: directives, problem } = tryReading(() => repository.parse(path, parseDirectives));
      if (problem) {
        problems.push(problem);
        continue;
      }
      for (const [used = ""] of directives.get("use") ?? [])
        workspaceByFolder.set(repository.locate(parentOf(path), used), { path, directives });
    }
    const modules = manifests
      .filter((file) => nameOf(file) === "go.mod")
      .map((path) => readModule(path, workspaceByFolder.get(parentOf(path)), repository));
    return { packages: modules.map(({ item }) => item), problems, link: (links) => link(links, modules, repository) };
  },
  published: (name) => ({ label: "Go", url: `https://pkg.go.dev/${name}` }),
};

function readModule(path: string, workspace: GoFile | undefined, repository: Repository): Module {
  const { value, problem } = tryReading(() => repository.parse(path, parseDirectives));
  const directives: Directives = value ?? new Map();
  const folder = parentOf(path);
  const item = packageAt("go", path, {
    name: directives.get("module")?.[0]?.[0],
    workspace: workspace?.path,
    isFixture: /(^|\/)testdata(\/|$)/.test(folder),
    isPublished: !/(^|\/)(internal|testdata)(\/|$)/.test(folder) || repository.has(childOf(folder, "CHANGELOG.md")),
    problem,
  });
  return { path, directives, workspace, item: withLateVersion(item, () => findVersion(repository, folder)) };
}

const listRequired = ({ directives }: Module): string[] => directives.get("require")?.map(([name = ""]) => name) ?? [];

/** The folders that `replace` directives put in place of the modules that this one requires. */
function findReplacements(module: Module, repository: Repository): string[] {
  const required = new Set(listRequired(module));
  // Before Go 1.17 a go.mod need not list what it gets indirectly.
  const listsAll = !/^1\.(\d|1[0-6])(\.|$)/.test(module.directives.get("go")?.[0]?.[0] ?? "1.16");
  return [module, module.workspace ?? []].flat().flatMap(({ path, directives }) =>
    (directives.get("replace") ?? [])
      .filter(([name = ""]) => !listsAll || required.has(name))
      .map((words) => words[words.indexOf("=>") + 1] ?? "")
      .filter((target) => /^\.\.?([\\/]|$)/.test(target))
      .flatMap((target) => repository.locate(parentOf(path), target) ?? []),
  );
}

function link(links: Links, modules: readonly Module[], repository: Repository): void {
  const byFolder = new Map(modules.map(({ item }) => [item.folder, item]));
  const byName = groupBy(byFolder.values(), ({ name }) => name);
  for (const [path, members] of groupBy(byFolder.values(), ({ workspace }) => workspace)) {
    // A module that joins or leaves is found by comparing the graphs.
    if (path)
      links.shareSettings(path, members, (side) =>
        JSON.stringify([...side.parse(path, parseDirectives)].filter(([verb]) => verb !== "use")),
      );
  }
  if (modules.some(({ workspace }) => workspace)) links.importSyntaxes.push(workspaceImports(byName));
  for (const module of modules) {
    const { item, workspace } = module;
    links.testTargets.set(item, () => findTestTarget(item));
    for (const folder of findReplacements(module, repository)) {
      const target = byFolder.get(folder);
      if (target) links.depend(item, target);
      else links.input(item, folder);
    }
    if (!workspace) continue;
    links.input(item, `${workspace.path}.sum`);
    for (const other of listRequired(module).flatMap((name) => byName.get(name) ?? []))
      if (other.workspace === workspace.path) links.depend(item, other);
  }
}

/** In a go.work, a module may import another without requiring it. An import path belongs to the longest module name. */
function workspaceImports(byName: ReadonlyMap<string | undefined, readonly Package[]>): ImportSyntax {
  return {
    files: /\.go$/,
    pattern: /^(?:import)?[ \t]*(?:[\w.]+[ \t]+)?"([^"\s]+)"[ \t]*(?:\/\/.*)?\r?$/gm,
    resolve(path, _, { workspace }) {
      const named = [path, ...ancestorsOf(path)].map((name) => byName.get(name)).find(Boolean) ?? [];
      return named.filter((other) => workspace !== undefined && other.workspace === workspace);
    },
  };
}

function findTestTarget(item: Package): TestTarget {
  const folder = parentOf(item.workspace ?? item.manifest);
  const pattern = `./${childOf(pathFrom(folder, item.folder), "...")}`;
  const inFolder = folder === "" ? [] : ["-C", pathArgument(folder)];
  return { tool: "go", folder, selectors: [pattern], toArguments: (patterns) => [...inFolder, ...patterns] };
}
