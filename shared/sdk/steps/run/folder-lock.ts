// One run at a time in a work folder. The system holds the lock, so it goes with the process, however that ends.
import { closeSync, constants, existsSync, openSync, realpathSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import type { Host } from "../../../base/command/index.ts";
import { errorCode, InputError } from "../../../base/diagnostics/index.ts";
import { displayPath, resolveUserPath } from "../../../base/files/index.ts";
import { WorkFolder } from "./run-state.ts";

/** The BSDs' flag for a lock that comes with opening a file. */
const O_EXLOCK = 0x20;

/** Resolves the links in a path whose last parts may not exist yet. */
function canonical(path: string): string {
  if (existsSync(path) || dirname(path) === path) return realpathSync.native(path);
  return join(canonical(dirname(path)), basename(path));
}

/** Hashes the folder's path, because a socket's name must be short. The hash is FNV-1a: node:crypto is slow to load. */
function lockName(folder: string): string {
  const hash = Buffer.from(canonical(folder)).reduce(
    (sum, byte) => BigInt.asUintN(64, (sum ^ BigInt(byte)) * 0x100000001b3n),
    0xcbf29ce484222325n,
  );
  return `engsys-${hash.toString(36)}`;
}

/** Takes the lock, as a socket, a named pipe or a locked file. Returns the function that releases it. */
function acquire(name: string): Promise<() => void> {
  return new Promise((resolve, reject) => {
    if (process.platform !== "linux" && process.platform !== "win32") {
      const file = openSync(
        join(tmpdir(), `${name}.lock`),
        constants.O_CREAT | constants.O_RDWR | constants.O_NONBLOCK | O_EXLOCK,
      );
      resolve(() => closeSync(file));
      return;
    }
    const server = createServer((socket) => socket.destroy())
      .on("error", reject)
      .unref();
    const path = process.platform === "linux" ? `\0${name}` : `\\\\.\\pipe\\${name}`;
    server.listen({ path, exclusive: true }, () => resolve(() => void server.close()));
  });
}

async function lockFolder(folder: string, cwd: string): Promise<() => void> {
  const name = lockName(folder);
  try {
    return await acquire(name);
  } catch (error) {
    const code = errorCode(error);
    if (code !== "EADDRINUSE" && code !== "EAGAIN") throw error;
    throw new InputError(
      "Another run is using this folder. Wait for it, or give this run its own with workFolder (--work).",
      { path: displayPath(cwd, folder) },
    );
  }
}

/** Runs `action` while holding the locks of the work folder and of the user's own SDK checkout, if there is one. */
export async function withLock<T>(
  { workFolder, sdkFolder }: { workFolder?: string; sdkFolder?: string },
  { cwd }: Host,
  action: () => Promise<T>,
): Promise<T> {
  const folders = new Set([new WorkFolder(cwd, workFolder).path]);
  if (sdkFolder) folders.add(resolveUserPath(cwd, sdkFolder));
  const releases: (() => void)[] = [];
  try {
    for (const folder of folders) releases.push(await lockFolder(folder, cwd));
    return await action();
  } finally {
    for (const release of releases) release();
  }
}
