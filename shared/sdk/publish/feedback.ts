// What the spec pull request is told: one comment for each SDK, and the breaking-change label.
import type { Comment, PullRequest } from "../../forge/api/index.ts";
import { renderComment, type RunOutcome } from "../report/index.ts";
import type { Session } from "./session.ts";
import { formatStamp, isNewer, parseStamp, type Stamp, stampPrefix } from "./stamp.ts";

const REVIEWERS_LABEL = /-(Approved|Suppression)$/i;
const markerOf = (sdkName: string): string => `<!-- ${stampPrefix(sdkName)}`;

export function findComment(session: Session, pr: PullRequest, { sdkName }: Stamp): Promise<Comment | undefined> {
  return session.forge!.findComment(pr, markerOf(sdkName), session.call());
}

export function isFromNewerRun(comment: Comment | undefined, pr: PullRequest, stamp: Stamp): boolean {
  return isNewer(parseStamp(comment?.body ?? ""), stamp, pr.headCommit);
}

export async function updateLabel(
  session: Session,
  pr: PullRequest,
  label: string,
  { packages, result, failure }: RunOutcome,
): Promise<void> {
  const isEarned = packages.some(({ breaking }) => breaking.earnsLabel);
  // A failed run may have missed the package that earns it.
  if (
    REVIEWERS_LABEL.test(label) ||
    (!isEarned && (result === "failed" || failure || packages.some((item) => item.failure)))
  )
    return;
  await session.act(`${isEarned ? "add" : "remove"} the label ${label} on ${pr.url}`, () =>
    session.forge!.setLabel(pr, label, isEarned, session.call()),
  );
}

export async function writeComment(
  session: Session,
  pr: PullRequest,
  existing: Comment | undefined,
  stamp: Stamp,
  outcome: RunOutcome,
): Promise<void> {
  const forge = session.forge!;
  const header = `<!-- ${formatStamp(stamp)} -->\n\n`;
  const body = header + session.host.secrets.redact(renderComment(outcome, forge.limits.comment - header.length));
  if (existing)
    await session.act(`edit the comment on ${pr.url}`, () => forge.updateComment(existing, body, session.call()));
  else if (outcome.result !== "notEnabled")
    await session.act(`comment on ${pr.url}`, () =>
      forge.createComment(pr, markerOf(stamp.sdkName), body, session.call()),
    );
}
