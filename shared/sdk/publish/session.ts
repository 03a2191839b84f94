import { diagnose, EngsysError, formatDiagnostic } from "../../base/diagnostics/index.ts";
import type { Forge } from "../../forge/api/index.ts";
import { type Host, type Result, worstOf } from "../../base/command/index.ts";
import type { Call } from "../../forge/http/index.ts";
import type { Failure } from "../report/index.ts";
import type { Span } from "../../base/tracing/index.ts";

const CALL_DEADLINE_MS = 10 * 60_000;

/** What the outcomes of a run and of a package have in common. */
interface Status {
  readonly result: Result | "notEnabled";
  readonly failure?: Failure;
  readonly notes: readonly string[];
}

/** The publishing of a run, or of one package. It takes actions, or in a dry run lists them, and collects errors and warnings. */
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
    private readonly logPrefix = "",
  ) {}

  get hasFailed(): boolean {
    return this.#errors.length > 0;
  }

  forPackage<T>(name: string, publish: (session: Session) => Promise<T>): Promise<T> {
    return this.span.child(`package ${name}`, { "sdk.package": name }, (span) =>
      publish(new Session(this.host, span, this.plannedActions, this.forge, `${name}: `)),
    );
  }

  /** The context for one call to the forge. */
  call(): Call {
    return { span: this.span, signal: this.host.cancellation(), deadline: Date.now() + CALL_DEADLINE_MS };
  }

  /** Makes a write, or in a dry run lists it and returns undefined. `action` starts with a verb in lower case. */
  async act<T>(action: string, take: () => Promise<T>): Promise<T | undefined> {
    if (this.plannedActions) {
      this.plannedActions.push(`Would ${action}.`);
      return undefined;
    }
    this.host.log.info(`${action.charAt(0).toUpperCase()}${action.slice(1)}.`);
    return take();
  }

  warn(message: string): void {
    this.#warnings.push(this.host.secrets.redact(message));
    this.host.log.warn({ message: this.logPrefix + message });
  }

  fail(error: unknown): void {
    const diagnostic = diagnose(error);
    this.#errors.push(this.host.secrets.redact(formatDiagnostic(diagnostic)));
    this.host.log.error({ ...diagnostic, message: this.logPrefix + diagnostic.message });
    this.span.fail(diagnostic.message);
  }

  /** Runs an operation, and records its failure in place of throwing it. Cancellation and bugs are still thrown. */
  async recordFailure<T>(operation: () => Promise<T>): Promise<T | undefined> {
    try {
      return await operation();
    } catch (error) {
      if (!(error instanceof EngsysError) || this.host.cancellation().aborted) throw error;
      this.fail(error);
      return undefined;
    }
  }

  /** Adds this session's errors and warnings, and the results of a run's packages, to an outcome. */
  applyTo<T extends Status>(before: T, packageResults: readonly Result[] = []): T {
    const [error] = this.#errors;
    const hasOwnFailure = before.failure !== undefined && !before.failure.isInherited;
    return {
      ...before,
      result: combineResults(before.result, worstOf([this.#result, ...packageResults])),
      failure: error === undefined || hasOwnFailure ? before.failure : { step: "publish", error },
      notes: [...before.notes, ...this.#warnings],
    };
  }

  get #result(): Result {
    if (this.hasFailed) return "failed";
    return this.#warnings.length > 0 ? "warning" : "succeeded";
  }
}

/** Only a failure changes the result of a run that had nothing to do. */
function combineResults(before: Status["result"], added: Result): Status["result"] {
  if (before !== "notEnabled") return worstOf([before, added]);
  return added === "failed" ? "failed" : "notEnabled";
}
