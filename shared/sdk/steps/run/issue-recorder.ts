import { type Diagnostic, diagnose, EngsysError, formatDiagnostic } from "../../../base/diagnostics/index.ts";
import type { Host } from "../../../base/command/index.ts";
import type { StepRecord } from "./run-state.ts";

const MOST_LINES = 60;
const LONGEST_LINE = 2000;

export function emptyRecord(): StepRecord {
  return { errors: [], warnings: [], notes: [] };
}

/** Logs what a step has to say, and keeps a bounded, redacted part of it: the first issues and the last notes. */
export class Recorder {
  constructor(
    readonly record: StepRecord,
    private readonly host: Host,
    /** Leads each message in the log. */
    private readonly subject = "",
  ) {}

  get hasFailed(): boolean {
    return this.record.errors.length > 0;
  }

  error(error: Diagnostic): void {
    if (this.#keep(this.record.errors, error)) this.host.log.error(this.#withSubject(error));
  }

  warn(warning: Diagnostic): void {
    if (this.#keep(this.record.warnings, warning)) this.host.log.warn(this.#withSubject(warning));
  }

  /** A warning of our own, which belongs in the comment too. */
  caution(warning: Diagnostic): void {
    this.warn(warning);
    this.note([formatDiagnostic(warning)]);
  }

  note(lines: readonly string[]): void {
    const { notes } = this.record;
    notes.push(...lines.slice(-MOST_LINES).map((line) => this.#tidy(line)));
    notes.splice(0, notes.length - MOST_LINES);
  }

  /** Runs work whose failure fails only this record's subject. Cancellation and our own faults go on up. */
  async attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      const isExpected = error instanceof EngsysError || (error instanceof Error && "syscall" in error);
      if (!isExpected || this.host.cancellation().aborted) throw error;
      this.error(diagnose(error));
      return undefined;
    }
  }

  #keep(list: string[], diagnostic: Diagnostic): boolean {
    return list.length < MOST_LINES && list.push(this.#tidy(formatDiagnostic(diagnostic))) > 0;
  }

  #tidy(line: string): string {
    // A copy, since a slice would keep alive the whole chunk of output that it was cut from.
    return Buffer.from(this.host.secrets.redact(line).slice(0, LONGEST_LINE)).toString();
  }

  #withSubject(diagnostic: Diagnostic): Diagnostic {
    return { ...diagnostic, message: (this.subject ? `${this.subject}: ` : "") + this.#tidy(diagnostic.message) };
  }
}
