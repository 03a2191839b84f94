// npm, pnpm, Yarn and Rush.
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { nameOf } from "../../../../base/files/index.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { linkProjects } from "./links.ts";
import { readProjects } from "./project.ts";
import { readWorkspaces, WORKSPACE_FILES } from "./workspaces.ts";

export const js: Ecosystem = {
  language: "js",
  isManifest: (name) => WORKSPACE_FILES.includes(name),
  discover(manifests, repository) {
    const problems: Diagnostic[] = [];
    const byFolder = readWorkspaces(manifests, repository, problems);
    const workspaces = {
      byFolder,
      reachingOutside: [...byFolder.values()].filter(({ reachesOutside }) => reachesOutside),
    };
    const projects = manifests
      .filter((path) => nameOf(path) === "package.json")
      .flatMap((path) => readProjects(path, workspaces, repository));
    return {
      packages: projects.map(({ item }) => item),
      problems,
      link: (links) => linkProjects(links, projects, repository),
    };
  },
  published: (name) => ({ label: "NPM", url: `https://www.npmjs.com/package/${name}` }),
};
