import manifest from "../../package.json" with { type: "json" };
import { runInTerminal } from "../terminal/index.ts";
import { commandsFor, GROUPS } from "./catalog.ts";

export async function main(args: readonly string[]): Promise<void> {
  const { version, description } = manifest;
  await runInTerminal({ name: "engsys", version, description, groups: GROUPS }, await commandsFor(args[0]), args);
}
