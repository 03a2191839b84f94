import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

/** The build bundles each file of groups/ with main.ts, so that a command loads one file and pays for no other command. */
export function dispatch(args: readonly string[]): void {
  const bundlePath = (group: string): string => join(__dirname, "commands", `${group}.cjs`);
  const [word = ""] = args;
  const bundle = /^[a-z-]+$/.test(word) && existsSync(bundlePath(word)) ? bundlePath(word) : bundlePath("all");
  void (createRequire(bundle)(bundle) as { run(args: readonly string[]): Promise<void> }).run(args);
}
