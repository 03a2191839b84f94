import type { Comment, Forge, PullRequest } from "../../forge/api/index.ts";
import { renderComment, type RunOutcome } from "../report/index.ts";
import type { Session } from "./session.ts";
import { formatStamp, isNewer, parseStamp, type Stamp, stampPrefix } from "./stamp.ts";

/** Only reviewers set or remove these labels. */
const REVIEWERS_LABEL = /-(Approved|Suppression)$/i;

/** What a spec pull request is told: one comment for each SDK, and the breaking-change label. */
export class Feedback {
  /** The start of this SDK's comment. */
  readonly #marker: string;

  constructor(
    private readonly session: Session,
    private readonly forge: Forge,
    private readonly pullRequest: PullRequest,
    private readonly stamp: Stamp,
  ) {
    this.#marker = `<!-- ${stampPrefix(stamp.sdkName)}`;
  }

  findComment(): Promise<Comment | undefined> {
    return this.forge.findComment(this.pullRequest, this.#marker, this.session.call());
  }

  isFromNewerRun(comment: Comment | undefined): boolean {
    return isNewer(comment && parseStamp(comment.body), this.stamp, this.pullRequest.headCommit);
  }

  async updateLabel(label: string, { packages, result, failure }: RunOutcome): Promise<void> {
    const { session, forge, pullRequest } = this;
    if (REVIEWERS_LABEL.test(label)) return;
    const isEarned = packages.some(({ breaking }) => breaking.earnsLabel);
    const hasFailure = result === "failed" || failure !== undefined || packages.some((item) => item.failure);
    // A failed run may have missed the package that earns the label, so it never removes it.
    if (hasFailure && !isEarned) return;
    await session.act(`${isEarned ? "add" : "remove"} the label ${label} on ${pullRequest.url}`, () =>
      forge.setLabel(pullRequest, label, isEarned, session.call()),
    );
  }

  /** Edits the existing comment, or adds one unless the change gave this SDK nothing to do. */
  async writeComment(existing: Comment | undefined, outcome: RunOutcome): Promise<void> {
    const { session, forge, pullRequest } = this;
    const header = `<!-- ${formatStamp(this.stamp)} -->\n\n`;
    const body = header + session.host.secrets.redact(renderComment(outcome, forge.limits.comment - header.length));
    if (existing)
      await session.act(`edit the comment on ${pullRequest.url}`, () =>
        forge.updateComment(existing, body, session.call()),
      );
    else if (outcome.result !== "notEnabled")
      await session.act(`comment on ${pullRequest.url}`, () =>
        forge.createComment(pullRequest, this.#marker, body, session.call()),
      );
  }
}
