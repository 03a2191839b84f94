import type { RunOutcome } from "../report/index.ts";

export const AUTHOR = "SDK Automation <sdk-automation@noreply.invalid>";
/** The head of a run that failed before it read the spec. */
const UNKNOWN = "0";
const CLOCK_SKEW_MS = 10 * 60_000;

/** Says which run wrote a commit or a comment, so that an older run can see that a newer one has been there. */
export interface Stamp {
  readonly sdkName: string;
  readonly isMerged: boolean;
  readonly headCommit: string;
  /** When the spec commit was made, in seconds. */
  readonly specTime: number;
  /** When the run started, in milliseconds. */
  readonly startedAt: number;
}

/** Resets a time in the future to 0. Otherwise this stamp would look newer than every later run. */
function discardFutureTimes(stamp: Stamp): Stamp {
  const latest = Date.now() + CLOCK_SKEW_MS;
  return {
    ...stamp,
    specTime: stamp.specTime * 1000 > latest ? 0 : stamp.specTime,
    startedAt: stamp.startedAt > latest ? 0 : Math.max(0, stamp.startedAt),
  };
}

export function createStamp({ sdkName, spec, startedAt }: RunOutcome, isMerged: boolean): Stamp {
  return discardFutureTimes({
    sdkName,
    isMerged,
    headCommit: spec?.headCommit ?? UNKNOWN,
    specTime: spec?.time ?? 0,
    startedAt,
  });
}

export function stampPrefix(sdkName: string): string {
  return `engsys-run ${sdkName} `;
}

export function formatStamp({ sdkName, isMerged, headCommit, specTime, startedAt }: Stamp): string {
  return `${stampPrefix(sdkName)}v1 ${isMerged ? "merged" : "open"} ${headCommit} ${specTime} ${startedAt}`;
}

/** Reads a stamp at the start of a commit's header line or of a comment. */
export function parseStamp(text: string): Stamp | undefined {
  const match = /^(?:<!-- )?engsys-run (\S+) v1 (\w+) (\w+) (\d+) (\d+)/.exec(text);
  if (!match) return undefined;
  return discardFutureTimes({
    sdkName: match[1]!,
    isMerged: match[2] === "merged",
    headCommit: match[3]!,
    specTime: Number(match[4]),
    startedAt: Number(match[5]),
  });
}

/** Whether `other` is from a newer run than `ours`. `currentHead` is the spec pull request's last commit. */
export function isNewer(other: Stamp | undefined, ours: Stamp, currentHead?: string): boolean {
  if (!other) return false;
  if (other.isMerged !== ours.isMerged) return other.isMerged;
  if (other.headCommit !== UNKNOWN && ours.headCommit !== UNKNOWN) {
    // A force-push can go back to an older commit, so a run from the current head wins whatever the dates.
    const isCurrent = (stamp: Stamp): boolean => !stamp.isMerged && stamp.headCommit === currentHead;
    if (isCurrent(other) !== isCurrent(ours)) return isCurrent(other);
    if (other.specTime !== ours.specTime) return other.specTime > ours.specTime;
  }
  return other.startedAt > ours.startedAt;
}
