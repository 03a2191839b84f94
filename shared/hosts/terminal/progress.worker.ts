import { writeSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { StatusLine } from "./status-line.ts";

const QUIET_SECONDS = 2;
const line = new StatusLine(workerData as SharedArrayBuffer, (text) => writeSync(2, text));

setInterval(() => {
  const seconds = Math.floor(process.uptime());
  if (seconds >= QUIET_SECONDS) line.draw(seconds);
}, 250);
