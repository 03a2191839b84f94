import type { Command } from "../host/index.ts";

/** The commands under each first word. They load late, so that one command does not pay for the others. */
const CATALOG: Readonly<Record<string, () => Promise<readonly Command[]>>> = {
  matrix: async () => [(await import("../matrix/index.ts")).matrixCommand],
};

export const GROUPS: Readonly<Record<string, string>> = {};

export async function allCommands(): Promise<Command[]> {
  return (await Promise.all(Object.values(CATALOG).map((load) => load()))).flat();
}

export function commandsFor(word = ""): Promise<readonly Command[]> {
  return Object.hasOwn(CATALOG, word) ? CATALOG[word]!() : allCommands();
}
