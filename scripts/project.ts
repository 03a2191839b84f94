import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "..");
export const DIST = join(ROOT, "dist");
/** The extension's files as they go into the VSIX. */
export const STAGING = join(DIST, "extension");

export function readJson(...path: string[]): unknown {
  return JSON.parse(readFileSync(join(...path), "utf8"));
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export const PACKAGE = readJson(ROOT, "package.json") as {
  version: string;
  repository: string;
  bin: Record<string, string>;
};
export const TASK_NAMES = readdirSync(join(ROOT, "tasks"), { withFileTypes: true })
  .filter((child) => child.isDirectory())
  .map(({ name }) => name);
