// npm, pnpm, Yarn and Rush.
import { groupBy } from "../../../../base/collections/index.ts";
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import { quote } from "../../../../base/text/index.ts";
import { textAt, valueAt } from "../../data.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import type { Links } from "../../links.ts";
import { json } from "../../manifest-formats.ts";
import { tryReading, type Package, packageAt } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { sharedFilesOf } from "./shared-files.ts";
import { type Need, needsOf } from "./needs.ts";
import { readWorkspaces, type Workspace, WORKSPACE_FILES } from "./workspaces.ts";

interface Project {
  readonly item: Package;
  readonly data: unknown;
  /** The workspace that it is a member or the root of. */
  readonly home?: Workspace;
  /** It stands for the tools that a workspace's root gives to all members. */
  readonly isTooling?: boolean;
}

const SETTINGS_FILES = ["package.json", ".npmrc", ".yarnrc", ".pnpmfile.cjs"];

export const js: Ecosystem = {
  language: "js",
  isManifest: (name) => WORKSPACE_FILES.includes(name),
  discover(manifests, repository) {
    const problems: Diagnostic[] = [];
    const workspaces = readWorkspaces(manifests, repository, problems);
    // Yarn lets a member have members, which then belong to the outer workspace.
    const homeOf = (folder: string): Workspace | undefined => {
      const above = workspaces.size > 0 && folder !== "" ? repository.foldersAbove(folder) : [];
      const home = above.map((path) => workspaces.get(path)).find((workspace) => workspace?.lists(folder));
      return home && nameOf(home.file) === "package.json" ? (homeOf(home.folder) ?? home) : home;
    };

    const projects = manifests
      .filter((path) => nameOf(path) === "package.json")
      .flatMap((path): Project[] => {
        const { value: data, problem } = tryReading(() => repository.parse(path, json));
        const folder = parentOf(path);
        const [name, version] = [textAt(data, "name"), textAt(data, "version")];
        const isPublished = String(valueAt(data, "private")) !== "true" && (name ?? problem) !== undefined;
        const facts = { name, version, isPublished, problem };
        const [home, own] = [homeOf(folder), workspaces.get(folder)];
        if (home || !own) {
          // Without a name, it only tells Node how to read the files around it.
          const role = home || name !== undefined || problem || folder === "" ? "package" : "conduit";
          return [
            { data, home, item: packageAt("js", path, { ...facts, role, workspace: home?.file, isChecked: true }) },
          ];
        }
        const hasCode = isPublished && name && ["main", "exports", "bin", "files"].some((key) => valueAt(data, key));
        const isPackage = hasCode || own.lists(folder);
        const tooling = packageAt("js", path, { ...facts, role: "conduit", isChecked: !isPackage });
        return [
          { data, home: own, item: tooling, isTooling: true },
          ...(isPackage ? [{ data, home: own, item: packageAt("js", path, facts) }] : []),
        ];
      });
    return {
      packages: projects.map(({ item }) => item),
      problems,
      link: (links) => link(links, projects, repository),
    };
  },
  published: (name) => ({ label: "NPM", url: `https://www.npmjs.com/package/${name}` }),
};

function link(links: Links, all: readonly Project[], repository: Repository): void {
  const byFolder = new Map(all.filter(({ item }) => item.role === "package").map(({ item }) => [item.folder, item]));
  const families = groupBy(
    all.filter(({ item }) => links.isNode(item)),
    ({ home }) => home,
  );
  for (const [home, family] of families) {
    const members = family.filter(({ isTooling }) => !isTooling).map(({ item }) => item);
    // Where a workspace says which packages see each other, those outside it are tied only by path.
    const byName = groupBy(home || families.size === 1 ? members : [], ({ name }) => name);
    const needsByItem = new Map(family.map((project) => [project.item, needsFor(project, byFolder)]));

    for (const [item, needs] of needsByItem) {
      for (const { alias, range, isTestOnly } of needs) {
        const path = /^(?:(?:file|link|portal):|workspace:(?=\.)|(?=\.\.?[\\/]))(.*)/.exec(range)?.[1];
        const name =
          /^(?:npm|workspace):(@?[a-z][^@]*)(?=@)/i.exec(range)?.[1] ??
          /^npm:(@?[a-z][^@]*)$/i.exec(range)?.[1] ??
          alias;
        const folder = path === undefined ? undefined : repository.locate(item.folder, path);
        const targets = path === undefined ? (byName.get(name) ?? []) : [byFolder.get(folder!) ?? []].flat();
        for (const target of targets) links.need(item, target, isTestOnly);
        if (targets.length > 0) continue;
        if (path !== undefined) links.input(item, folder, { isTestOnly });
        else if (home && range.startsWith("workspace:"))
          links.assume(item, members, {
            message: `No member is named ${quote(name)}.`,
            location: { path: item.manifest },
          });
      }
    }
    if (!home) continue;
    const tooling = family.find(({ isTooling }) => isTooling)?.item;
    for (const member of members) {
      if (tooling) links.need(member, tooling);
      if (/(rush|lerna)\.json$/.test(home.file)) links.input(member, home.file);
    }
    if (tooling) for (const name of SETTINGS_FILES) links.input(tooling, childOf(home.folder, name));
    for (const file of sharedFilesOf(home, needsByItem)) links.share(file);
  }
}

/** A root that is a package too keeps its own dependencies, and gives the members only its tools. */
function needsFor({ item, data, isTooling }: Project, byFolder: ReadonlyMap<string, Package>): Need[] {
  if (!isTooling) return needsOf(data);
  return needsOf(data).filter(({ isTestOnly }) => isTestOnly || !byFolder.has(item.folder));
}
