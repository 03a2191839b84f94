// The small file in a package that names the spec commit from which it was generated. It is a stored format.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../base/diagnostics/index.ts";
import { childOf, readDocument, requireFormatVersion, writeAtomically } from "../../../base/files/index.ts";
import { RECORD_FILE } from "../../plan/index.ts";

export function readReleasedCommit(root: string, output: string): string | undefined {
  const path = childOf(output, RECORD_FILE);
  if (!existsSync(join(root, path))) return undefined;
  const document = readDocument(join(root, path), { shownAs: path });
  requireFormatVersion(document.plain(), 1, path);
  const commit = document.at("specCommit").text();
  if (!/^[\da-f]{40}([\da-f]{24})?$/.test(commit))
    throw new InputError('"specCommit" must be the full id of a commit.', document.locateKeys("specCommit"));
  return commit;
}

export function writeReleasedCommit(root: string, output: string, specCommit: string): void {
  const text = `${JSON.stringify({ formatVersion: 1, specCommit }, null, 2)}\n`;
  writeAtomically(join(root, output, RECORD_FILE), text, { followLink: false });
}
