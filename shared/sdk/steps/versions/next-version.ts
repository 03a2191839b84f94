import { type ApiChange, isBreaking } from "../../api/index.ts";

/** Captures the numbers, and a pre-release's label and number, or any other suffix. */
const VERSION = /^(\d+)\.(\d+)(?:\.(\d+))?(?:([-.]?[a-z][a-z.-]*)(\d+)|(-SNAPSHOT))?$/i;

/** Undefined for a version that is not of a form that can be raised. */
export function raiseVersion(version: string, changes: readonly Pick<ApiChange, "level">[]): string | undefined {
  const [, major, minor, patch = "0", label, number, suffix = ""] = VERSION.exec(version) ?? [];
  if (major === undefined || minor === undefined) return undefined;
  // A pre-release promises nothing, so any change is the next of its series.
  if (label !== undefined) return version.slice(0, -(number ?? "").length) + String(Number(number) + 1);
  const breaks = changes.some(isBreaking);
  if (breaks && major !== "0") return `${Number(major) + 1}.0.0${suffix}`;
  if (breaks || changes.some(({ level }) => level === "added")) return `${major}.${Number(minor) + 1}.0${suffix}`;
  return `${major}.${minor}.${Number(patch) + 1}${suffix}`;
}
