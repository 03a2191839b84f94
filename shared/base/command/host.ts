import type { Diagnostic } from "../diagnostics/index.ts";
import { Secrets } from "./secrets.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

/** The host defuses and redacts whatever is logged, so callers pass users' text as it is. */
export interface Log {
  info(text: string): void;
  warn(warning: Diagnostic): void;
  error(error: Diagnostic): void;
  /** What the command is doing now, for a reader who is waiting. Each call replaces the last. */
  progress?(activity: string): void;
  /** Returns a promise while the log's reader is behind. A caller with unbounded output awaits it before logging more. */
  backlog?(): Promise<unknown> | undefined;
}

/** What a pipeline knows of the run that a task is part of. */
export interface Pipeline {
  /** The same for all tasks of a run, and for no other run. */
  readonly runId?: string;
  /** The run's address in the REST API. */
  readonly buildUrl?: string;
  /** The id of the pipeline that this is a run of. */
  readonly definitionId?: string;
  /** The names of the stage, the job and the step, which are the same in every run. */
  readonly stepPath?: string;
  /** Counts from 1, and rises when the job is run again. */
  readonly jobAttempt?: number;
  /** What started the run, in the service's word: `IndividualCI`, `Schedule`, `Manual` and so on. */
  readonly reason?: string;
  readonly isContinuousIntegration: boolean;
  /** The run may stand for several pushes. */
  readonly isBatched?: boolean;
  readonly commit?: string;
  readonly branch?: string;
  readonly pullRequest?: { readonly number?: number; readonly targetBranch?: string; readonly isMergeCommit: boolean };
  /** `name` is `owner/name`; on Azure Repos the owner is the project. */
  readonly repository?: {
    readonly name: string;
    readonly forge: "github" | "azure-repos";
    readonly serverUrl?: string;
    readonly url?: string;
  };
  /** How the agent itself reaches servers. */
  network(): Network;
  /** The job's own token, good for Azure Repos. */
  readonly jobToken?: string;
  connection(id: string): { readonly url?: string; readonly token?: string };
}

export interface Network {
  readonly proxy?: Proxy;
  /** The usual certificate authorities, and the agent's own. */
  readonly caFile?: string;
  readonly clientCertificate?: { readonly file: string; readonly keyFile?: string; readonly passphrase?: string };
}

export interface Proxy {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  /** Regexes for the URLs that go direct. */
  readonly bypass: readonly string[];
}

/** What a command needs from wherever it runs. Its inputs come as an argument and its results go back as an Outcome. */
export interface Host {
  readonly cwd: string;
  readonly env: Environment;
  readonly log: Log;
  readonly secrets: Secrets;
  readonly pipeline?: Pipeline;
  /** Aborts when the run is cancelled. Once a command has called this, a signal no longer ends the process, so the command must stop itself. */
  cancellation(): AbortSignal;
}

/** What a program that calls the library may provide. By default nothing is logged. */
export interface Surroundings {
  readonly cwd?: string;
  readonly env?: Environment;
  readonly log?: Log;
  readonly signal?: AbortSignal;
}

export function libraryHost({
  cwd = process.cwd(),
  env = process.env,
  log,
  signal = new AbortController().signal,
}: Surroundings): Host {
  const secrets = Secrets.fromEnvironment(env);
  return { cwd, env, secrets, cancellation: () => signal, log: redacting(secrets, log) };
}

/** Masks secrets on their way to a log. With no log, nothing is written. */
export function redacting(secrets: Secrets, log: Log | undefined): Log {
  return {
    info: (text) => log?.info(secrets.redact(text)),
    warn: (warning) => log?.warn(secrets.redactDiagnostic(warning)),
    error: (error) => log?.error(secrets.redactDiagnostic(error)),
    progress: (activity) => log?.progress?.(secrets.redact(activity)),
    backlog: () => log?.backlog?.(),
  };
}
