import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { errorCode, InputError, reasonOf, RunError } from "../diagnostics/index.ts";

const RENAME_WAITS_MS = [10, 20, 50, 100, 200, 400, 800, 1600];

function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** On Windows, a virus scanner or an indexer that has a file open blocks its renaming for a moment. */
export function renameWhenFree(from: string, to: string): void {
  for (const wait of RENAME_WAITS_MS) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!["EPERM", "EBUSY", "EACCES"].includes(errorCode(error) ?? "")) throw error;
      sleepSync(wait);
    }
  }
  renameSync(from, to);
}

/** The target's name is cut short, so that the temporary name fits wherever the target's does. */
function temporaryPathBeside(target: string): string {
  const random = Math.random().toString(36).slice(2);
  return join(dirname(target), `.${basename(target).slice(0, 60)}.${random}.tmp`);
}

/**
 * Replaces a file in one step, keeping its mode, so that a kill leaves either the old content or the new.
 * Where a stranger may have put a link in the file's place, turn `followLink` off.
 */
export function writeAtomically(path: string, content: string | Uint8Array, { followLink = true } = {}): void {
  let temporary: string | undefined;
  try {
    const existing = followLink ? statSync(path, { throwIfNoEntry: false }) : undefined;
    if (existing && !existing.isFile()) throw new Error("it is not a regular file");
    const target = existing ? realpathSync(path) : path;
    mkdirSync(dirname(target), { recursive: true });
    temporary = temporaryPathBeside(target);
    writeFileSync(temporary, content, { flag: "wx" });
    if (existing && process.getuid?.() === 0) chownSync(temporary, existing.uid, existing.gid);
    if (existing) chmodSync(temporary, existing.mode);
    renameWhenFree(temporary, target);
  } catch (cause) {
    if (temporary) rmSync(temporary, { force: true });
    throw new RunError(`Cannot write the file: ${reasonOf(cause)}.`, { path }, { cause });
  }
}

/** Checks that a file can be written, so that a long run does not end by failing to save its result. */
export function requireWritable(path: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder");
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
  } catch (cause) {
    throw new InputError(`Cannot write the file: ${reasonOf(cause)}.`, { path }, { cause });
  }
}
