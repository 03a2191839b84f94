// The package graph of some files, read without git, and in words that a test can compare.
import { formatDiagnostic } from "../../shared/base/diagnostics/index.ts";
import {
  ALL_LANGUAGES,
  compareResolutions,
  manifestTest,
  readGraph,
  Repository,
} from "../../shared/repository/packages/index.ts";
import { edit } from "./affected.js";
import { folderWith, read } from "./folders.js";

const label = ({ folder }) => folder || ".";
const marked = (text, { isTestOnly }) => (isTestOnly ? `${text} (tests)` : text);
const sortedSet = (items) => [...new Set(items)].sort();

export function graphOf(files, changedFiles = []) {
  const repository = new Repository(folderWith(files));
  const manifests = Object.keys(files).filter(manifestTest(ALL_LANGUAGES));
  const graph = readGraph(repository, manifests, { languages: ALL_LANGUAGES });
  const links = graph.link(new Set(changedFiles));
  const node = (folder) => graph.nodes.findLast((each) => label(each) === folder);
  const usesBy = (folder, uses) => uses.filter(({ user }) => label(user) === folder);
  return {
    repository,
    links,
    node,
    packages: graph.nodes.filter(({ role }) => role === "package").map(label),
    problems: graph.problems.map((problem) => formatDiagnostic(problem)),
    /** Such as "b/pom.xml: The reason. [a b]", with the packages that are assumed. */
    assumptions: links.assumptions.map(
      ({ among, reason }) => `${formatDiagnostic(reason)} [${sortedSet(among.map(label)).join(" ")}]`,
    ),
    /** The folders that a package depends on, such as "a, b (tests)". */
    needs: (folder) =>
      sortedSet(
        [...links.usersOf].flatMap(([target, uses]) => usesBy(folder, uses).map((use) => marked(label(target), use))),
      ).join(", "),
    /** How a package uses a file outside it: "build", "tests" or "none". */
    useOf(folder, file) {
      const holders = [...links.inputs].filter(
        ([path]) => path === "" || `${file.toLowerCase()}/`.startsWith(`${path}/`),
      );
      const uses = usesBy(
        folder,
        holders.flatMap(([, each]) => each),
      ).filter(({ matches }) => matches?.(file) ?? true);
      if (uses.length === 0) return "none";
      return uses.every(({ isTestOnly }) => isTestOnly) ? "tests" : "build";
    },
    /** The tool and its arguments for testing some packages in one call. */
    testCommand(...folders) {
      const targets = folders.map((folder) => links.findTestTarget(node(folder)));
      const [{ tool, toArguments }] = targets;
      return [tool, ...toArguments(targets.flatMap(({ selectors }) => selectors))].join(" ");
    },
  };
}

/** What an edit of a lockfile, a catalog or a root manifest means to each package that it reaches directly. */
export function effectOfEdit(files, path, from, to, otherChangedFiles = []) {
  const { repository, links } = graphOf({ ...files, ...edit(files, path, from, to) }, [path, ...otherChangedFiles]);
  const earlier = Buffer.from(read(folderWith({ [path]: files[path] }), path));
  const before = repository.withFiles(new Map([[path, earlier]]));
  const effects = {};
  for (const sharedFile of links.sharedFiles.filter((each) => each.path === path)) {
    const findDifference = compareResolutions(sharedFile.resolve(before), sharedFile.resolve(repository));
    for (const user of sharedFile.users.filter(({ role }) => role === "package")) {
      const difference = findDifference(user);
      if (difference) effects[label(user)] = marked(difference.what, difference);
    }
  }
  return effects;
}
