import { childOf, nameOf, pathFrom } from "../../../../base/files/index.ts";
import { textAt } from "../../data.ts";
import { json } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { pathArgument, targetByPaths, type TestTarget } from "../../test-target.ts";
import type { Project } from "./project.ts";

type Manager = "npm" | "pnpm" | "yarn" | "bun";

const MANAGER_BY_FILE: readonly [string, Manager][] = [
  ["pnpm-workspace.yaml", "pnpm"],
  ["pnpm-lock.yaml", "pnpm"],
  ["bun.lock", "bun"],
  ["bun.lockb", "bun"],
  ["yarn.lock", "yarn"],
  [".yarnrc.yml", "yarn"],
];
const FOLDER_OPTION = { npm: "--prefix", pnpm: "--dir", bun: "--cwd" };
/** Stands for a workspace's root among npm's selectors. */
const NPM_ROOT = "--include-workspace-root";

function findManager(folder: string, repository: Repository): Manager {
  const manifest = tryReading(() => repository.parse(childOf(folder, "package.json"), json)).value;
  const declared = textAt(manifest, "packageManager")?.split("@")[0];
  const { files } = repository.list(folder);
  const named = (["npm", "pnpm", "yarn", "bun"] as const).find((manager) => manager === declared);
  return named ?? MANAGER_BY_FILE.find(([file]) => files.includes(file))?.[1] ?? "npm";
}

export function findTestTarget({ item, home }: Project, repository: Repository): TestTarget {
  const { folder } = home ?? item;
  const selector = item.name ?? `./${pathFrom(folder, item.folder)}`;
  if (home && nameOf(home.file) === "rush.json")
    return {
      tool: "rush",
      folder,
      selectors: [selector],
      toArguments: (names) => names.flatMap((name) => ["--only", name]),
    };

  const tool = findManager(folder, repository);
  // Yarn 1 and its successors share no option that names several packages, but both take a folder with --cwd.
  if (tool === "yarn") return targetByPaths(tool, [item.folder], folder);
  const inFolder = folder === "" ? [] : [`${FOLDER_OPTION[tool]}=${pathArgument(folder)}`];
  if (!home) return { tool, folder, selectors: [], toArguments: () => inFolder };
  if (tool !== "npm")
    return { tool, folder, selectors: [`--filter=${selector}`], toArguments: (filters) => [...inFolder, ...filters] };
  return {
    tool,
    folder,
    selectors: [item.folder === folder ? NPM_ROOT : `--workspace=${selector}`],
    toArguments: (options) => [...inFolder, ...options],
  };
}
