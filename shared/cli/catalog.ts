import type { Command } from "../host/index.ts";

/** The commands under each first word. They load late, so that one command does not pay for the others. */
const CATALOG: Readonly<Record<string, () => Promise<readonly Command[]>>> = {
  matrix: async () => [(await import("../matrix/index.ts")).matrixCommand],
  "pr-matrix": async () => [(await import("../pr-matrix/index.ts")).prMatrixCommand],
  docs: async () => {
    const { docsCheckCommand, docsIndexCommand, docsInitCommand } = await import("../docs/index.ts");
    return [docsCheckCommand, docsIndexCommand, docsInitCommand];
  },
  changelog: async () => [(await import("../changelog/index.ts")).changelogCommand],
  ascii: async () => [(await import("../ascii/index.ts")).asciiCommand],
  sdk: async () => {
    const sdk = await import("../sdk/index.ts");
    return [
      sdk.sdkPlanCommand,
      sdk.sdkInitCommand,
      sdk.sdkGenerateCommand,
      sdk.sdkBuildCommand,
      sdk.sdkChangelogCommand,
      sdk.sdkInstallInstructionsCommand,
      sdk.sdkPublishCommand,
      sdk.sdkRunCommand,
    ];
  },
};

export const GROUPS: Readonly<Record<string, string>> = {
  docs: "Check readmes and changelogs, as doc-warden does. Also installed as `ward`.",
  sdk: "Turn a spec change into SDK packages and pull requests.",
};

export async function allCommands(): Promise<Command[]> {
  return (await Promise.all(Object.values(CATALOG).map((load) => load()))).flat();
}

export function commandsFor(word = ""): Promise<readonly Command[]> {
  return Object.hasOwn(CATALOG, word) ? CATALOG[word]!() : allCommands();
}
