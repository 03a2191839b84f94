import { readFileSync } from "node:fs";
import { join } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import { decodeText, encodeLike, writeAtomically } from "../../../base/files/index.ts";
import type { Package } from "../../../repository/packages/index.ts";
import { findManifest } from "../packages/output-package.ts";

/** How far before a version its key may start. */
const LONGEST_KEY = 40;
const KEY = /\bversion(prefix)?["']?\s*(?:[:=]\s*["']|>\s*)$|<PackageVersion>\s*$/i;

/**
 * Writes another version into a package's manifest, and keeps every other character. A manifest may hold the same
 * number for a dependency or a parent, so each place is tried until the package's own reader gives the new version.
 */
export function writeVersion(
  root: string,
  { manifest, folder, version: current = "" }: Package,
  version: string,
): void {
  if (current === version) return;
  const file = join(root, manifest);
  const bytes = readFileSync(file);
  const text = decodeText(bytes);
  for (let at = text.indexOf(current); current !== "" && at !== -1; at = text.indexOf(current, at + 1)) {
    if (!KEY.test(text.slice(Math.max(0, at - LONGEST_KEY), at))) continue;
    writeAtomically(file, encodeLike(bytes, text.slice(0, at) + version + text.slice(at + current.length)), {
      followLink: false,
    });
    const isOwn =
      findManifest(root, folder)?.version === version && !/<parent>(?![^]*<\/parent>)/.test(text.slice(0, at));
    if (isOwn) return;
    writeAtomically(file, bytes, { followLink: false });
  }
  throw new RunError(
    '"version: auto" needs the version to be written in this file itself, not inherited or computed. If this is not the SDK\'s manifest, put one in "output".',
    { path: manifest },
  );
}
