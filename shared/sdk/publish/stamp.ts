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
  /** In seconds. */
  readonly specTime: number;
  /** In milliseconds. */
  readonly startedAt: number;
}

/** A time in the future, which would lock every later run out, counts as the oldest. */
function plausible(stamp: Stamp): Stamp {
  const latest = Date.now() + CLOCK_SKEW_MS;
  return {
    ...stamp,
    specTime: stamp.specTime * 1000 > latest ? 0 : stamp.specTime,
    startedAt: stamp.startedAt > latest ? 0 : Math.max(0, stamp.startedAt),
  };
}

export function stampOf({ sdkName, spec, startedAt }: RunOutcome, isMerged: boolean): Stamp {
  return plausible({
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

export function parseStamp(text: string): Stamp | undefined {
  const [, sdkName, state, headCommit, specTime, startedAt] =
    /^(?:<!-- )?engsys-run (\S+) v1 (\w+) (\w+) (\d+) (\d+)/.exec(text) ?? [];
  return sdkName
    ? plausible({
        sdkName,
        isMerged: state === "merged",
        headCommit: headCommit!,
        specTime: Number(specTime),
        startedAt: Number(startedAt),
      })
    : undefined;
}

/** `currentHead` is the spec pull request's last commit: a run from it beats any other, whatever their dates. */
export function isNewer(other: Stamp | undefined, ours: Stamp, currentHead?: string): boolean {
  if (!other) return false;
  const areSpecsKnown = other.headCommit !== UNKNOWN && ours.headCommit !== UNKNOWN;
  const rank = (stamp: Stamp): number[] => [
    Number(stamp.isMerged),
    ...(areSpecsKnown ? [Number(!stamp.isMerged && stamp.headCommit === currentHead), stamp.specTime] : []),
    stamp.startedAt,
  ];
  return (
    (rank(other)
      .map((value, i) => value - rank(ours)[i]!)
      .find(Boolean) ?? 0) > 0
  );
}
