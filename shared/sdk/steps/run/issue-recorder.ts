import { type Diagnostic, diagnose, EngsysError, formatDiagnostic } from "../../../base/diagnostics/index.ts";
import type { Host } from "../../../base/command/index.ts";
import type { StepRecord } from "./run-state.ts";

const MAX_LINES = 60;
const MAX_LINE_LENGTH = 2000;

export function emptyRecord(): StepRecord {
  return { errors: [], warnings: [], notes: [] };
}

/** Logs a step's errors and warnings, and keeps a bounded, redacted record: the first of those, and the last notes. */
export class IssueRecorder {
  constructor(
    readonly record: StepRecord,
    private readonly host: Host,
    /** Put before each message in the log, such as a package's name. */
    private readonly subject = "",
  ) {}

  get hasFailed(): boolean {
    return this.record.errors.length > 0;
  }

  error(error: Diagnostic): void {
    if (this.record.errors.length >= MAX_LINES) return;
    this.record.errors.push(this.#tidy(formatDiagnostic(error)));
    this.host.log.error(this.#withSubject(error));
  }

  warn(warning: Diagnostic): void {
    if (this.record.warnings.length >= MAX_LINES) return;
    this.record.warnings.push(this.#tidy(formatDiagnostic(warning)));
    this.host.log.warn(this.#withSubject(warning));
  }

  /** Warns, and shows the warning in the comment too. */
  warnAndNote(warning: Diagnostic): void {
    this.warn(warning);
    this.note([formatDiagnostic(warning)]);
  }

  /** Adds lines to those that the comment shows. */
  note(lines: readonly string[]): void {
    const { notes } = this.record;
    notes.push(...lines.slice(-MAX_LINES).map((line) => this.#tidy(line)));
    notes.splice(0, notes.length - MAX_LINES);
  }

  /** Runs `action`. If it throws, records the error and returns undefined. Cancellation and our own bugs are rethrown. */
  async recordFailure<T>(action: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await action();
    } catch (error) {
      const isExpected = error instanceof EngsysError || (error instanceof Error && "syscall" in error);
      if (!isExpected || this.host.cancellation().aborted) throw error;
      this.error(diagnose(error));
      return undefined;
    }
  }

  #tidy(line: string): string {
    // A copy, since a slice would keep alive the whole chunk of output that it was cut from.
    return Buffer.from(this.host.secrets.redact(line).slice(0, MAX_LINE_LENGTH)).toString();
  }

  #withSubject(diagnostic: Diagnostic): Diagnostic {
    const prefix = this.subject ? `${this.subject}: ` : "";
    return { ...diagnostic, message: prefix + this.#tidy(diagnostic.message) };
  }
}
