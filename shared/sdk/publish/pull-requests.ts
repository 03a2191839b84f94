import type { Forge, PullRequest, PullRequestTarget, PullRequestText } from "../../forge/api/index.ts";
import { formatRepo } from "../../forge/servers/index.ts";
import { HttpError } from "../../forge/http/index.ts";
import type { SdkConfig } from "../config/index.ts";
import { type PackageOutcome, renderRelease, safeMarkdown } from "../report/index.ts";
import { oneLine } from "../../base/text/index.ts";
import type { Session } from "./session.ts";
import type { ClaimedSpec, VerifiedSpec } from "./spec-pull-request.ts";

/** Room for the note that the instructions were cut, and for closing a code block. */
const CUT_NOTE_LENGTH = 100;

const describe = ({ repo, headBranch, baseBranch }: PullRequestTarget): string =>
  `the pull request from ${headBranch} to ${baseBranch} of ${formatRepo(repo)}`;

/** The spec commit's subject stands in for the title of a spec pull request when there is none. */
export function composePullRequest(
  forge: Forge,
  item: PackageOutcome,
  { repo, pullRequest, isMerged }: VerifiedSpec,
  claimed: ClaimedSpec,
  target: PullRequestTarget,
): PullRequestText {
  const title = oneLine(
    `[${isMerged ? "ReleasePR" : "AutoPR"} ${item.packageName}] ${pullRequest?.title ?? claimed?.subject ?? ""}`,
  );
  const source = pullRequest?.url ?? `a commit to ${formatRepo(repo)}`;
  let lead = `Generated for preview from ${source}.`;
  if (isMerged) {
    const reopening = `If this is closed, [create it again](${forge.compareUrl(target)}) to release the package.`;
    // The install instructions get the room that is left.
    const release = renderRelease(item, claimed?.subjects ?? [], (forge.limits.body * 2) / 3 - reopening.length);
    lead = [`Generated for release from ${source}.`, release, reopening].filter(Boolean).join("\n\n");
  }
  return {
    // The cut may fall inside a surrogate pair.
    title: title.slice(0, forge.limits.title).replace(/\p{Surrogate}$/u, ""),
    body: fitBody(lead, item.instructions?.full ?? "", forge.limits.body).trimEnd(),
  };
}

function fitBody(lead: string, instructions: string, limit: number): string {
  let body = `${lead}\n\n${safeMarkdown(instructions)}`;
  let length = Math.max(0, limit - lead.length - CUT_NOTE_LENGTH);
  // Escaping lengthens the text by an unknown amount, so the instructions are halved until they fit.
  while (body.length > limit) {
    body = `${lead}\n\n${safeMarkdown(instructions.slice(0, length))}\n\nThe instructions were cut to fit.`;
    length = Math.floor(length / 2);
  }
  return body;
}

export interface WantedPullRequest {
  readonly target: PullRequestTarget;
  readonly text: PullRequestText;
  readonly commit: string;
  /** The spec change is merged, so this is the integration pull request, and not the generation one. */
  readonly isIntegration: boolean;
}

/** Creates or updates a package's pull request. A rerun never makes a second one. */
export async function upsertPullRequest(
  session: Session,
  forge: Forge,
  wanted: WantedPullRequest,
  config: SdkConfig,
): Promise<PullRequest | undefined> {
  const { target, text, isIntegration } = wanted;
  const state = isIntegration && config.closeIntegrationPR ? "closed" : "open";
  const existing = await findReusable(session, forge, wanted);
  if (existing) {
    const isUpdated = await updateExisting(session, forge, existing, wanted, state);
    if (isUpdated) return existing;
  }

  const isDraft = isIntegration ? config.draftIntegrationPR : config.draftGenerationPR;
  const created = await session.act(`create ${describe(target)}, "${text.title}"`, () =>
    forge.createPullRequest(target, { ...text, isDraft }, session.call()),
  );
  if (state === "closed")
    await session.act(`close ${describe(target)}`, async () => {
      // Only a dry run creates nothing.
      if (created) await forge.updatePullRequest(created, { state }, session.call());
    });
  return created;
}

async function findReusable(
  session: Session,
  forge: Forge,
  { target, commit, isIntegration }: WantedPullRequest,
): Promise<PullRequest | undefined> {
  let found = await forge.findPullRequest(target, "open", session.call());
  if (!found && isIntegration) found = await forge.findPullRequest(target, "any", session.call());
  // A closed pull request keeps showing the commit that it was closed on.
  const isReusable = found?.state === "open" || (found?.state === "closed" && found.headCommit === commit);
  return isReusable ? found : undefined;
}

/** Returns false if the forge refuses to change a closed pull request, as GitHub does once its branch was force-pushed. */
async function updateExisting(
  session: Session,
  forge: Forge,
  existing: PullRequest,
  { target, text }: WantedPullRequest,
  state: "open" | "closed",
): Promise<boolean> {
  const newState = existing.state === state ? undefined : state;
  const verb = newState ? { open: "update and reopen", closed: "update and close" }[newState] : "update";
  try {
    await session.act(`${verb} ${describe(target)}`, () =>
      forge.updatePullRequest(existing, { ...text, state: newState }, session.call()),
    );
    return true;
  } catch (error) {
    const isRefused = error instanceof HttpError && (error.kind === "invalid" || error.kind === "conflict");
    if (isRefused && existing.state === "closed") return false;
    throw error;
  }
}

export async function closePullRequest(session: Session, forge: Forge, target: PullRequestTarget): Promise<void> {
  const open = await forge.findPullRequest(target, "open", session.call());
  if (open)
    await session.act(`close ${describe(target)}`, () =>
      forge.updatePullRequest(open, { state: "closed" }, session.call()),
    );
}
