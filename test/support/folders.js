import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const ROOT = join(import.meta.dirname, "..", "..");
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "engsys-test-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Writes files under a folder. A value that is neither text nor bytes is written as JSON. */
export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(root, path), isRaw ? content : JSON.stringify(content, null, 2));
  }
  return root;
}

/** A new temporary folder that holds these files. */
export function folderWith(files = {}) {
  return writeFiles(mkdtempSync(join(scratch, "t-")), files);
}

export const read = (...path) => readFileSync(join(...path), "utf8");
export const readJson = (...path) => JSON.parse(read(...path));

/** The same files, with their paths moved below a folder. */
export const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
