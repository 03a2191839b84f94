// The step's standard output. Node's streams take long to load, so a short log is written without them.
import { writeSync } from "node:fs";
import { backlogOf, reportOutputFailures } from "../../base/command/index.ts";

/** This many bytes fit in any pipe, so writing them directly cannot block the step. */
let bytesLeftWithoutStream = process.platform === "win32" ? 0 : 8192;
let isStreaming = false;

export function writeOutput(text: string): void {
  if (isStreaming) {
    process.stdout.write(text);
    return;
  }
  const bytes = Buffer.from(text);
  bytesLeftWithoutStream -= bytes.length;
  const written = bytesLeftWithoutStream > 0 ? tryToWrite(bytes) : 0;
  if (written === bytes.length) return;
  // From here on everything goes through the stream, which keeps the output in order.
  isStreaming = true;
  reportOutputFailures();
  process.stdout.write(bytes.subarray(written));
}

export function outputBacklog(): Promise<unknown> | undefined {
  return isStreaming ? backlogOf(process.stdout) : undefined;
}

/** Returns the number of bytes written. After a failure that is 0, and the stream retries or reports the failure. */
function tryToWrite(bytes: Buffer): number {
  try {
    return writeSync(1, bytes);
  } catch {
    return 0;
  }
}
