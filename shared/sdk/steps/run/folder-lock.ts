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

const canonical = (path: string): string =>
  existsSync(path) || dirname(path) === path
    ? realpathSync.native(path)
    : join(canonical(dirname(path)), basename(path));

/** FNV-1a. A socket's name is short, and node:crypto is slow to load. */
function nameFor(folder: string): string {
  const hash = Buffer.from(canonical(folder)).reduce(
    (sum, byte) => BigInt.asUintN(64, (sum ^ BigInt(byte)) * 0x100000001b3n),
    0xcbf29ce484222325n,
  );
  return `engsys-${hash.toString(36)}`;
}

/** Gives the function that lets go. */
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

export async function withLock<T>(
  { workFolder, sdkFolder }: { workFolder?: string; sdkFolder?: string },
  { cwd }: Host,
  work: () => Promise<T>,
): Promise<T> {
  const releases: (() => void)[] = [];
  try {
    for (const folder of new Set([
      new WorkFolder(cwd, workFolder).path,
      ...(sdkFolder ? [resolveUserPath(cwd, sdkFolder)] : []),
    ])) {
      const refuse = (error: unknown): never => {
        if (!["EADDRINUSE", "EAGAIN"].includes(errorCode(error) ?? "")) throw error;
        throw new InputError(
          "Another run is using this folder. Wait for it, or give this run its own with workFolder (--work).",
          { path: displayPath(cwd, folder) },
        );
      };
      releases.push(await acquire(nameFor(folder)).catch(refuse));
    }
    return await work();
  } finally {
    for (const release of releases) release();
  }
}
