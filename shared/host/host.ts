import type { Diagnostic } from "../diagnostics/index.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

/** Whatever is logged is defused by the host, so callers pass users' text as it is. */
export interface Log {
  info(text: string): void;
  warn(warning: Diagnostic): void;
}

/** What a command needs from wherever it runs. Its inputs come as an argument and its results go back as an Outcome. */
export interface Host {
  readonly cwd: string;
  readonly env: Environment;
  readonly log: Log;
}
