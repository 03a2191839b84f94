import { appendFileSync, createReadStream, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Host } from "../../../base/command/index.ts";
import { defuse } from "../../../base/text/index.ts";

const MAX_STORED_CHARACTERS = 100_000_000;
const FULL_NOTICE = "This file has reached its size limit, and leaves out the rest.\n";

/** Where scripts' output goes: to a file, and live to the log unless that would mix it with another script's. */
export class ScriptLog {
  #stored = 0;

  constructor(
    private readonly file: string,
    private readonly host: Host,
    private readonly isLive = true,
  ) {
    mkdirSync(dirname(file), { recursive: true });
    // The live log continues from step to step, while a package's own log starts afresh.
    writeFileSync(file, "", { flag: isLive ? "a" : "w" });
  }

  /** `text` is whole lines, with no line break at its end. Returns a promise to wait for while the log's reader is behind. */
  write(text: string): Promise<unknown> | undefined {
    if (this.#stored < MAX_STORED_CHARACTERS) {
      this.#stored += text.length;
      const notice = this.#stored < MAX_STORED_CHARACTERS ? "" : FULL_NOTICE;
      appendFileSync(this.file, `${defuse(this.host.secrets.redact(text))}\n${notice}`);
    }
    if (!this.isLive) return undefined;
    this.host.log.info(text);
    return this.host.log.backlog?.();
  }

  /** Writes this log's file to another log, in chunks of whole lines. */
  async replayTo(other: ScriptLog): Promise<void> {
    let rest = "";
    for await (const chunk of createReadStream(this.file, "utf8")) {
      const text = rest + (chunk as string);
      const end = text.lastIndexOf("\n");
      rest = text.slice(end + 1);
      if (end > 0) await other.write(text.slice(0, end));
    }
  }
}
