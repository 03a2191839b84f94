export type BuildTool =
  "npm" | "pnpm" | "yarn" | "bun" | "rush" | "cargo" | "maven" | "gradle" | "dotnet" | "go" | "python" | "other";

/** How a build tool is told to test one package. Packages with one tool and one folder can be tested in one call. */
export interface TestTarget {
  readonly tool: BuildTool;
  /** The folder of its workspace, where dependencies are installed; "" for the root. */
  readonly folder: string;
  /** The arguments that mean just these packages, for a tool that runs in the repository's root. */
  toArguments(selectors: readonly string[]): string[];
  /** What the tool knows the package by, such as its name, its folder, or its test projects. */
  readonly selectors: readonly string[];
}

/** A path as an argument. It starts with a dot when it would otherwise be empty, or look like an option. */
export function pathArgument(path: string): string {
  if (path === "") return ".";
  return /^[-@]/.test(path) ? `./${path}` : path;
}

/** For a tool that takes paths, whatever workspace they are in. */
export function targetByPaths(tool: BuildTool, paths: readonly string[], folder = ""): TestTarget {
  return { tool, folder, selectors: paths.map(pathArgument), toArguments: (selectors) => [...selectors] };
}
