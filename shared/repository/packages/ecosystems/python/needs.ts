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

export interface Needs {
  readonly requirements: readonly Requirement[];
  /** The requirement files that the manifests point to. */
  readonly files: ReadonlyMap<string, { isTestOnly: boolean; isRead: boolean }>;
  /** Why the list may lack something. */
  readonly doubt?: string;
}

const listsIn = (data: unknown, ...keys: string[]): string[] =>
  entriesAt(data, ...keys).flatMap(([, list]) => textsAt(list));

/** What a project needs, by the tables of PEP 621 and 735, setuptools, Hatch, Poetry, PDM and uv. */
export function needsOf({ folder, pyproject, setup, config }: Project, repository: Repository): Needs {
  const requirements: Requirement[] = [];
  const files = new Map<string, { isTestOnly: boolean; isRead: boolean }>();
  const add = (lines: readonly string[], isTestOnly = false): void =>
    void requirements.push(...lines.flatMap((line) => parseRequirement(line, folder, isTestOnly, repository)));
  const addFiles = (names: readonly string[], isTestOnly = false): void => {
    for (const path of names.flatMap((name) => repository.locate(folder, name.trim()) ?? []))
      requirements.push(...readRequirements(path, folder, isTestOnly, repository, files));
  };
  const tool = valueAt(pyproject, "tool");
  const hooks = entriesAt(tool, "hatch", "metadata", "hooks").map(([, hook]) => hook);
  const dynamic = valueAt(tool, "setuptools", "dynamic");

  add(textsAt(pyproject, "build-system", "requires"));
  for (const table of [valueAt(pyproject, "project"), ...hooks])
    add([...textsAt(table, "dependencies"), ...listsIn(table, "optional-dependencies")]);
  for (const hook of hooks) addFiles([...textsAt(hook, "files"), ...textsAt(hook, "filename")]);
  for (const table of [
    valueAt(dynamic, "dependencies"),
    ...entriesAt(dynamic, "optional-dependencies").map(([, each]) => each),
  ])
    addFiles(textsAt(table, "file"));
  for (const [key, value] of config) {
    if (!/^options\.(install_requires|setup_requires|tests_require|extras_require\..*)$/.test(key)) continue;
    if (value.startsWith("file:")) addFiles(value.slice("file:".length).split(","), key.endsWith("tests_require"));
    else add(value.split("\n"), key.endsWith("tests_require"));
  }

  let doubt: string | undefined;
  for (const keyword of ["install_requires", "setup_requires", "extras_require", "tests_require"]) {
    add(setup?.setupArgument(keyword) ?? [], keyword === "tests_require");
    if (!setup?.isComputed(keyword)) continue;
    const named = setup.literals().filter((text) => /require[\w./-]*\.(txt|in)$/i.test(text));
    addFiles(named.filter((name) => repository.has(repository.locate(folder, name) ?? "")));
    if (files.size === 0) doubt = `setup.py computes ${keyword}.`;
  }
  const isStated =
    hooks.some((hook) => valueAt(hook, "dependencies")) ||
    files.size > 0 ||
    setup ||
    config.has("options.install_requires") ||
    valueAt(tool, "poetry", "dependencies");
  if (textsAt(pyproject, "project", "dynamic").includes("dependencies") && !isStated)
    doubt = "Its dependencies are dynamic.";
  const unread = [...files].find(([, { isRead }]) => !isRead)?.[0];
  if (unread) doubt = `Its requirements file ${unread} cannot be read.`;

  add(
    [
      ...listsIn(pyproject, "dependency-groups"),
      ...textsAt(tool, "uv", "dev-dependencies"),
      ...listsIn(tool, "pdm", "dev-dependencies"),
    ],
    true,
  );
  addFiles(
    TEST_REQUIREMENTS.filter((name) => repository.list(folder).files.includes(name)),
    true,
  );

  const poetryTables = [
    ["main", valueAt(tool, "poetry", "dependencies")] as const,
    ["dev", valueAt(tool, "poetry", "dev-dependencies")] as const,
    ...entriesAt(tool, "poetry", "group").map(([name, group]) => [name, valueAt(group, "dependencies")] as const),
  ];
  for (const [group, table] of poetryTables) {
    for (const [name, need] of entriesAt(table).filter(([key]) => key !== "python"))
      requirements.push(
        ...itemsAt(need).map((source) => fromSource(name, source, folder, group !== "main", repository)),
      );
  }
  return { requirements, files, doubt };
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
