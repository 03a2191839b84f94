import { diagnose, EngsysError, formatDiagnostic } from "../../base/diagnostics/index.ts";
import type { Forge } from "../../forge/api/index.ts";
import { type Host, type Result, worstOf } from "../../base/command/index.ts";
import type { Call } from "../../forge/http/index.ts";
import type { Failure } from "../report/index.ts";
import type { Span } from "../../base/tracing/index.ts";

const CALL_DEADLINE_MS = 10 * 60_000;

interface Standing {
  readonly result: Result | "notEnabled";
  readonly failure?: Failure;
  readonly notes: readonly string[];
}

/** Publishing's work on the run or on one package: it takes the actions, or in a dry run lists them, and keeps the score. */
export class Session {
  readonly #errors: string[] = [];
  readonly #warnings: string[] = [];

  constructor(
    readonly host: Host,
    readonly span: Span,

    /** Present in a dry run. */
    readonly plannedActions: string[] | undefined,
    /** Absent when only branches are published. */
    public forge?: Forge,
    private readonly subject = "",
  ) {}

  get hasFailed(): boolean {
    return this.#errors.length > 0;
  }

  forPackage<T>(name: string, work: (session: Session) => Promise<T>): Promise<T> {
    return this.span.child(`package ${name}`, { "sdk.package": name }, (span) =>
      work(new Session(this.host, span, this.plannedActions, this.forge, `${name}: `)),
    );
  }

  call(): Call {
    return { span: this.span, signal: this.host.cancellation(), deadline: Date.now() + CALL_DEADLINE_MS };
  }

  /** Every write goes through here. `action` starts with a verb in lower case. */
  async act<T>(action: string, take: () => Promise<T>): Promise<T | undefined> {
    if (this.plannedActions) return void this.plannedActions.push(`Would ${action}.`);
    this.host.log.info(`${action.charAt(0).toUpperCase()}${action.slice(1)}.`);
    return take();
  }

  warn(message: string): void {
    this.#warnings.push(this.host.secrets.redact(message));
    this.host.log.warn({ message: this.subject + message });
  }

  fail(error: unknown): void {
    const diagnostic = diagnose(error);
    this.#errors.push(this.host.secrets.redact(formatDiagnostic(diagnostic)));
    this.host.log.error({ ...diagnostic, message: this.subject + diagnostic.message });
    this.span.fail(diagnostic.message);
  }

  /** Runs work whose failure must not stop what follows. Cancellation and our own faults go on up. */
  async attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof EngsysError) || this.host.cancellation().aborted) throw error;
      this.fail(error);
      return undefined;
    }
  }

  /** The run's or the package's standing, with what happened here added. */
  applyTo<T extends Standing>(before: T, others: readonly Result[] = []): T {
    const own = worstOf([this.hasFailed ? "failed" : this.#warnings.length > 0 ? "warning" : "succeeded", ...others]);
    return {
      ...before,
      result: before.result === "notEnabled" ? (own === "failed" ? own : before.result) : worstOf([before.result, own]),
      failure:
        this.hasFailed && (!before.failure || before.failure.isInherited)
          ? { step: "publish", error: this.#errors[0]! }
          : before.failure,
      notes: [...before.notes, ...this.#warnings],
    };
  }
}
