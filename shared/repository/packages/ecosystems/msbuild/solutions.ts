import { parentOf } from "../../../../base/files/index.ts";
import type { Links } from "../../links.ts";
import type { Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Resolution, Resolved } from "../../resolution.ts";

export const isSolution = (path: string): boolean => /\.sln[xf]?$/.test(path);

const PROJECT_PATH = /"([^"]+\.\w+proj)"/;
/** The lines that define a solution's configurations: `Debug|Any CPU = ...`, or `<BuildType Name=...>`. */
const CONFIGURATION = /^\s*([^\s{][^=]*\|[^=]*=|<(BuildType|Platform) Name)/;

/** No project is built from a solution's list, so an edit selects only the projects whose own lines it changes. */
export function linkSolution(links: Links, path: string, projects: readonly Package[]): void {
  links.share({ path, users: projects, resolve: (side) => resolveSolution(path, side) });
}

function resolveSolution(path: string, repository: Repository): Resolution {
  const lines = repository.has(path) ? repository.read(path).split("\n") : [];
  const linesByProject = new Map<string, string[]>();
  const linesByGuid = new Map<string | undefined, string[]>();
  const configurations: string[] = [];
  let open: string[] | undefined;
  for (const line of lines.map((each) => each.trim())) {
    const [, listed] = PROJECT_PATH.exec(line) ?? [];
    if (listed && !line.startsWith("<BuildDependency")) {
      open = [];
      linesByProject.set(repository.locate(parentOf(path), listed)?.toLowerCase() ?? listed, open);
      linesByGuid.set(/"(\{[\w-]+\})"$/.exec(line)?.[1] ?? listed, open);
    }
    // In a .sln, a project's configurations stand far below it, each starting with its GUID.
    const own = open ?? linesByGuid.get(/^\{[\w-]+\}(?=\.)/.exec(line)?.[0]);
    if (own) own.push(line.replace(/,$/, ""));
    else if (CONFIGURATION.test(line)) configurations.push(line);
    if (/^(EndProject|<\/Project>|<Project .*\/>|".*)$/.test(line)) open = undefined;
  }
  const toEntry = (name: string, own: readonly string[]): Resolved => ({
    name,
    version: "entry",
    detail: [...own, ...configurations].join("\n"),
  });
  return {
    settings: "",
    entries: new Map(Array.from(linesByProject, ([name, own]) => [name, toEntry(name, own)])),
    findRoots: ({ manifest }) => [{ id: manifest.toLowerCase(), isTestOnly: true }],
  };
}
