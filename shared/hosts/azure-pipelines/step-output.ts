// The step's standard output. Node's streams take long to load, so a short log is written without them.
import { writeSync } from "node:fs";
import { backlogOf, reportOutputFailures } from "../../base/command/index.ts";

/** So much fits in any pipe, and cannot hold the step up. */
let bytesLeftWithoutStream = process.platform === "win32" ? 0 : 8192;
let isStreaming = false;

export function writeOutput(text: string): void {
  let rest: string | Buffer = text;
  if (!isStreaming && (bytesLeftWithoutStream -= Buffer.byteLength(text)) > 0) {
    rest = Buffer.from(text);
    rest = rest.subarray(tryToWrite(rest));
    if (rest.length === 0) return;
  }
  if (!isStreaming) reportOutputFailures();
  isStreaming = true;
  process.stdout.write(rest);
}

export function outputBacklog(): Promise<unknown> | undefined {
  return isStreaming ? backlogOf(process.stdout) : undefined;
}

/** After a failure the stream takes over, which knows how to wait and how to report. */
function tryToWrite(bytes: Buffer): number {
  try {
    return writeSync(1, bytes);
  } catch {
    return 0;
  }
}
