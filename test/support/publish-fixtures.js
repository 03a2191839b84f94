// The plain data that publishing reads, for tests that run no generator.
import { libraryHost } from "../../shared/base/command/index.ts";
import { NO_SPAN } from "../../shared/base/tracing/index.ts";
import { Session } from "../../shared/sdk/publish/session.ts";
import { BARE_ENV } from "./processes.js";

export const SPEC_REPO = { owner: "org", name: "specs" };
export const COMMIT = "c".repeat(40);
export const STAMP = { sdkName: "kit", isMerged: false, headCommit: COMMIT, specTime: 100, startedAt: 200_999 };

export const claimedSpec = (more) => ({
  repo: "org/specs",
  pr: 1,
  isMerged: false,
  commit: COMMIT,
  headCommit: COMMIT,
  subject: "Change the API",
  time: STAMP.specTime,
  ...more,
});

export const breaking = (earnsLabel) => ({
  isPresent: earnsLabel,
  earnsLabel,
  isSuppressed: false,
  items: [],
  presentSuppressions: [],
  absentSuppressions: [],
});

export const packageOutcome = (more) => ({
  packageName: "a",
  result: "succeeded",
  paths: ["sdk/a"],
  notes: [],
  readmeMd: [],
  typespecProject: [],
  artifactPaths: [],
  breaking: breaking(false),
  ...more,
});

export const runOutcome = (more) => ({
  formatVersion: 1,
  sdkName: "kit",
  startedAt: STAMP.startedAt,
  batch: { number: 1, of: 1 },
  result: "succeeded",
  notes: [],
  spec: claimedSpec(),
  packages: [],
  ...more,
});

/** A host that keeps what is logged in `lines`. */
export function loggingHost({ pipeline, ...surroundings } = {}) {
  const lines = [];
  const log = {
    info: (text) => lines.push(text),
    warn: ({ message }) => lines.push(`warning: ${message}`),
    error: ({ message }) => lines.push(`error: ${message}`),
  };
  return { ...libraryHost({ env: BARE_ENV, log, ...surroundings }), pipeline, lines };
}

export const newSession = ({ forge, isDryRun, ...hostOptions } = {}) =>
  new Session(loggingHost(hostOptions), NO_SPAN, isDryRun ? [] : undefined, forge);
