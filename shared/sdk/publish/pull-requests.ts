import type { Forge, PullRequest, PullRequestTarget } from "../../forge/api/index.ts";
import { formatRepo } from "../../forge/servers/index.ts";
import { HttpError } from "../../forge/http/index.ts";
import type { SdkConfig } from "../config/index.ts";
import { type PackageOutcome, safeMarkdown } from "../report/index.ts";
import { oneLine } from "../../base/text/index.ts";
import type { Session } from "./session.ts";
import type { Subject } from "./spec-pull-request.ts";

const describe = ({ repo, headBranch, baseBranch }: PullRequestTarget): string =>
  `the pull request from ${headBranch} to ${baseBranch} of ${formatRepo(repo)}`;

export function pullRequestText(
  forge: Forge,
  item: PackageOutcome,
  subject: Subject,
  specSubject: string,
  target: PullRequestTarget,
): { title: string; body: string } {
  const { pullRequest, isMerged } = subject;
  const title = oneLine(
    `[${isMerged ? "ReleasePR" : "AutoPR"} ${item.packageName}] ${pullRequest?.title ?? specSubject}`,
  );
  const lead = [
    `Generated for preview from ${pullRequest?.url ?? `a commit to ${formatRepo(subject.repo)}`}.`,
    ...(isMerged ? [`If this is closed, [create it again](${forge.compareUrl(target)}) to release the package.`] : []),
  ].join("\n\n");
  // Escaping lengthens the text, so it is cut first, and again for as long as needed.
  const instructions = item.instructions?.full ?? "";
  let body = `${lead}\n\n${safeMarkdown(instructions)}`;
  for (let length = forge.limits.body - lead.length - 100; body.length > forge.limits.body; length >>= 1) {
    body = `${lead}\n\n${safeMarkdown(instructions.slice(0, Math.max(0, length)))}\n\nThe instructions were cut to fit.`;
  }
  return { title: title.slice(0, forge.limits.title).replace(/\p{Surrogate}$/u, ""), body: body.trimEnd() };
}

/** Creates or updates the generation or integration pull request. A rerun never makes a second one. */
export async function upsertPullRequest(
  session: Session,
  target: PullRequestTarget,
  text: { title: string; body: string },
  commit: string,
  isMerged: boolean,
  config: SdkConfig,
): Promise<PullRequest | undefined> {
  const forge = session.forge!;
  const state = isMerged && config.closeIntegrationPR ? "closed" : "open";
  const existing =
    (await forge.findPullRequest(target, "open", session.call())) ??
    (isMerged ? await forge.findPullRequest(target, "any", session.call()) : undefined);
  // A closed one stays at the commit that it was closed on.
  if (existing && (existing.state === "open" || (existing.state === "closed" && existing.headCommit === commit))) {
    const change = existing.state === state ? "" : state === "open" ? " and reopen" : " and close";
    try {
      await session.act(`update${change} ${describe(target)}`, () =>
        forge.updatePullRequest(existing, { ...text, state: change ? state : undefined }, session.call()),
      );
      return existing;
    } catch (error) {
      // GitHub does not reopen a pull request whose branch has been force-pushed.
      if (!(
        existing.state === "closed" &&
        error instanceof HttpError &&
        (error.kind === "invalid" || error.kind === "conflict")
      ))
        throw error;
    }
  }
  const isDraft = isMerged ? config.draftIntegrationPR : config.draftGenerationPR;
  const created = await session.act(`create ${describe(target)}, "${text.title}"`, () =>
    forge.createPullRequest(target, { ...text, isDraft }, session.call()),
  );
  if (state === "closed")
    await session.act(`close ${describe(target)}`, () => forge.updatePullRequest(created!, { state }, session.call()));
  return created;
}

export async function closePullRequest(session: Session, target: PullRequestTarget): Promise<void> {
  const { forge } = session;
  const open = await forge?.findPullRequest(target, "open", session.call());
  if (open)
    await session.act(`close ${describe(target)}`, () =>
      forge!.updatePullRequest(open, { state: "closed" }, session.call()),
    );
}
