import { groupBy } from "../../../../base/collections/index.ts";
import { childOf } from "../../../../base/files/index.ts";
import { fingerprint, itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import type { Links } from "../../links.ts";
import { json } from "../../manifest-formats.ts";
import { type Package, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Workspace } from "./workspaces.ts";

/** Some of Rush's projects with a lockfile of their own. Its folders start at rush.json's. */
export interface Subspace {
  readonly settingsFolder: string;
  /** Where pnpm runs. */
  readonly installFolder: string;
  readonly members: Package[];
}

const parseProjects = (text: string, path: string): Map<string | undefined, unknown> =>
  new Map(itemsAt(json(text, path), "projects").map((project) => [textAt(project, "projectFolder"), project]));

/** A member's item of `projects`. */
function findProject({ file, folder }: Workspace, member: Package, repository: Repository): unknown {
  const projects = tryReading(() => repository.parse(file, parseProjects)).value;
  return projects?.get(member.folder.slice(childOf(folder, "").length));
}

/** Whether rush.json has a member take a fellow member from the registry. */
export function isDecoupled(workspace: Workspace, member: Package, name: string, repository: Repository): boolean {
  const project = findProject(workspace, member, repository);
  return ["decoupledLocalDependencies", "cyclicDependencyProjects"].some((key) => textsAt(project, key).includes(name));
}

export function listSubspaces(workspace: Workspace, members: Package[], repository: Repository): Subspace[] {
  const settings = tryReading(() =>
    repository.parse(childOf(workspace.folder, "common/config/rush/subspaces.json"), json),
  );
  if (valueAt(settings.value, "subspacesEnabled") !== true)
    return [{ settingsFolder: "common/config/rush", installFolder: "common/temp", members }];
  const findName = (member: Package): string =>
    textAt(findProject(workspace, member, repository), "subspaceName") ?? "default";
  return Array.from(groupBy(members, findName), ([name, own]) => ({
    settingsFolder: `common/config/subspaces/${name}`,
    installFolder: `common/temp/${name}`,
    members: own,
  }));
}

export function linkRush(links: Links, workspace: Workspace, members: Package[], repository: Repository): void {
  const { file, folder } = workspace;
  links.share({
    path: file,
    users: members,
    resolve: (side) => ({
      settings: fingerprint(side.parse(file, json), "projects"),
      entries: new Map(
        members.map((member) => [
          member.folder,
          { name: member.folder, version: "entry", detail: fingerprint(findProject(workspace, member, side)) },
        ]),
      ),
      findRoots: (member) => [{ id: member.folder, isTestOnly: false }],
    }),
  });
  // Rush writes these from the manifests and the lockfile, so they tell nothing that those do not.
  const derived = [
    ...["browser", "nonbrowser"].map((kind) => `common/config/rush/${kind}-approved-packages.json`),
    ...listSubspaces(workspace, members, repository).map(({ settingsFolder }) => `${settingsFolder}/repo-state.json`),
  ];
  for (const name of derived) links.shareSettings(childOf(folder, name), members, () => "");
}
