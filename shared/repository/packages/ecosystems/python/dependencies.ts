import { entriesAt, itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import type { Repository } from "../../repository.ts";
import type { Project } from "./project.ts";
import { normalize, parseRequirement, readRequirements, type Requirement } from "./requirements.ts";

const TEST_REQUIREMENTS = [
  "dev_requirements.txt",
  "requirements-dev.txt",
  "requirements-test.txt",
  "test-requirements.txt",
];

export interface Dependencies {
  readonly requirements: readonly Requirement[];
  /** The requirement files that the manifests point to. */
  readonly files: ReadonlyMap<string, { isTestOnly: boolean; isRead: boolean }>;
  /** Why the list may lack something. */
  readonly unresolved?: string;
}

const listsIn = (data: unknown, ...keys: string[]): string[] =>
  entriesAt(data, ...keys).flatMap(([, list]) => textsAt(list));

/** Gathers one project's requirements, and the files that they come from. */
class Collector {
  readonly requirements: Requirement[] = [];
  readonly files = new Map<string, { isTestOnly: boolean; isRead: boolean }>();

  constructor(
    readonly folder: string,
    readonly repository: Repository,
  ) {}

  addLines(lines: readonly string[], isTestOnly = false): void {
    this.requirements.push(
      ...lines.flatMap((line) => parseRequirement(line, this.folder, isTestOnly, this.repository)),
    );
  }

  addFiles(names: readonly string[], isTestOnly = false): void {
    for (const path of names.flatMap((name) => this.repository.locate(this.folder, name.trim()) ?? []))
      this.requirements.push(...readRequirements(path, this.folder, isTestOnly, this.repository, this.files));
  }
}

/** What a project depends on, by the tables of PEP 621 and 735, setuptools, Hatch, Poetry, PDM and uv. */
export function readDependencies(project: Project, repository: Repository): Dependencies {
  const collector = new Collector(project.folder, repository);
  collectFromPyproject(project, collector);
  collectFromSetupCfg(project, collector);
  const computedKeyword = collectFromSetupPy(project, collector);
  const unresolved = findGap(project, collector, computedKeyword);
  collectForTests(project, collector);
  collectFromPoetry(project, collector);
  return { requirements: collector.requirements, files: collector.files, unresolved };
}

const listHatchHooks = ({ pyproject }: Project): unknown[] =>
  entriesAt(pyproject, "tool", "hatch", "metadata", "hooks").map(([, hook]) => hook);

function collectFromPyproject(project: Project, collector: Collector): void {
  const { pyproject } = project;
  const hooks = listHatchHooks(project);
  collector.addLines(textsAt(pyproject, "build-system", "requires"));
  for (const table of [valueAt(pyproject, "project"), ...hooks])
    collector.addLines([...textsAt(table, "dependencies"), ...listsIn(table, "optional-dependencies")]);
  for (const hook of hooks) collector.addFiles([...textsAt(hook, "files"), ...textsAt(hook, "filename")]);

  const dynamic = valueAt(pyproject, "tool", "setuptools", "dynamic");
  const extras = entriesAt(dynamic, "optional-dependencies").map(([, table]) => table);
  for (const table of [valueAt(dynamic, "dependencies"), ...extras]) collector.addFiles(textsAt(table, "file"));
}

function collectFromSetupCfg({ config }: Project, collector: Collector): void {
  for (const [key, value] of config) {
    if (!/^options\.(install_requires|setup_requires|tests_require|extras_require\..*)$/.test(key)) continue;
    const isTestOnly = key.endsWith("tests_require");
    if (value.startsWith("file:")) collector.addFiles(value.slice("file:".length).split(","), isTestOnly);
    else collector.addLines(value.split("\n"), isTestOnly);
  }
}

/** Returns a keyword whose value setup.py computes from something other than a requirements file. */
function collectFromSetupPy({ setup, folder }: Project, collector: Collector): string | undefined {
  if (!setup) return undefined;
  const { repository } = collector;
  let computedKeyword: string | undefined;
  for (const keyword of ["install_requires", "setup_requires", "extras_require", "tests_require"]) {
    collector.addLines(setup.setupArgument(keyword), keyword === "tests_require");
    if (!setup.isComputed(keyword)) continue;
    const named = setup.literals().filter((text) => /require[\w./-]*\.(txt|in)$/i.test(text));
    collector.addFiles(named.filter((name) => repository.has(repository.locate(folder, name) ?? "")));
    if (collector.files.size === 0) computedKeyword = keyword;
  }
  return computedKeyword;
}

/** Why the requirements collected so far may be incomplete. */
function findGap(project: Project, { files }: Collector, computedKeyword: string | undefined): string | undefined {
  const { pyproject, setup, config } = project;
  const [unread] = [...files].find(([, { isRead }]) => !isRead) ?? [];
  if (unread) return `Its requirements file ${unread} cannot be read.`;
  const isStated =
    listHatchHooks(project).some((hook) => valueAt(hook, "dependencies")) ||
    files.size > 0 ||
    setup ||
    config.has("options.install_requires") ||
    valueAt(pyproject, "tool", "poetry", "dependencies");
  if (textsAt(pyproject, "project", "dynamic").includes("dependencies") && !isStated)
    return "Its dependencies are dynamic.";
  return computedKeyword && `setup.py computes ${computedKeyword}.`;
}

function collectForTests({ pyproject, folder }: Project, collector: Collector): void {
  const lines = [
    ...listsIn(pyproject, "dependency-groups"),
    ...textsAt(pyproject, "tool", "uv", "dev-dependencies"),
    ...listsIn(pyproject, "tool", "pdm", "dev-dependencies"),
  ];
  const files = TEST_REQUIREMENTS.filter((name) => collector.repository.list(folder).files.includes(name));
  collector.addLines(lines, true);
  collector.addFiles(files, true);
}

function collectFromPoetry({ pyproject, folder }: Project, { requirements, repository }: Collector): void {
  const poetry = valueAt(pyproject, "tool", "poetry");
  const tables = [
    ["main", valueAt(poetry, "dependencies")] as const,
    ["dev", valueAt(poetry, "dev-dependencies")] as const,
    ...entriesAt(poetry, "group").map(([name, group]) => [name, valueAt(group, "dependencies")] as const),
  ];
  for (const [group, table] of tables) {
    for (const [name, sources] of entriesAt(table).filter(([key]) => key !== "python"))
      requirements.push(
        ...itemsAt(sources).map((source) => fromSource(name, source, folder, group !== "main", repository)),
      );
  }
}

/** A requirement whose source a table of Poetry's or uv's gives. */
export function fromSource(
  name: string,
  source: unknown,
  folder: string,
  isTestOnly: boolean,
  repository: Repository,
): Requirement {
  const path = textAt(source, "path");
  return {
    name: normalize(name),
    folder: path === undefined ? undefined : repository.locate(folder, path),
    isElsewhere: ["git", "url", "index"].some((key) => valueAt(source, key) !== undefined),
    isTestOnly,
  };
}
