import manifest from "../../../package.json" with { type: "json" };
import type { Command } from "../../base/command/index.ts";
import { runInTerminal } from "../terminal/index.ts";

const groups = {
  docs: "Check readmes and changelogs, as doc-warden does. Also installed as `ward`.",
  sdk: "Turn a spec change into SDK packages and pull requests.",
};

export function main(commands: readonly Command[], args: readonly string[]): Promise<void> {
  return runInTerminal(
    { name: "engsys", version: manifest.version, description: manifest.description, groups },
    commands,
    args,
  );
}
