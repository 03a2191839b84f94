import { EngsysError, RunError } from "../../base/diagnostics/index.ts";
import type { PullRequestTarget } from "../../forge/api/index.ts";
import { formatRepo, sameRepo } from "../../forge/servers/index.ts";
import type { SdkConfig } from "../config/index.ts";
import { branchName, type PackageOutcome, type Publication } from "../report/index.ts";
import { commitPackage, type CommitRules } from "./commit.ts";
import { closePullRequest, pullRequestText, upsertPullRequest } from "./pull-requests.ts";
import type { Branch, SdkRepository } from "./sdk-repository.ts";
import type { Session } from "./session.ts";
import { numbersOf } from "./spec-pull-request.ts";
import { isNewer } from "./stamp.ts";

const PUSH_TRIES = 3;

/** The SDK side of publishing: each package's branch and pull request. */
export class BranchPublisher {
  #branches = new Map<string, Branch>();
  readonly #claimed = new Set<string>();

  constructor(
    private readonly repository: SdkRepository,
    private readonly config: SdkConfig,
    private readonly rules: CommitRules,
  ) {}

  /** Learns the branches that this run may touch, and fast-forwards a fork's main branch. */
  async prepare(session: Session, packages: readonly PackageOutcome[]): Promise<void> {
    const { mapping, mainBranch, mainTip } = this.repository;
    const names = new Set([mainBranch, ...packages.map((item) => this.#branchOf(item))]);
    this.#branches = await this.repository.readBranches((name) => names.has(name) || this.#isGenerationBranch(name));

    const forkTip = this.#branches.get(mainBranch)?.commit;
    if (sameRepo(mapping.main, mapping.integration) || forkTip === mainTip || packages.length === 0) return;
    const what = `${mainBranch} of ${formatRepo(mapping.integration)}`;
    try {
      if (forkTip && !(await this.repository.git.isAncestor(forkTip, mainTip)))
        throw new RunError(`it has commits that ${formatRepo(mapping.main)} lacks.`);
      await session.act(`fast-forward ${what}`, () => this.repository.moveBranch(mainBranch, forkTip, mainTip));
    } catch (error) {
      if (!(error instanceof EngsysError)) throw error;
      session.warn(`Could not fast-forward ${what}, so pull requests there may show other changes: ${error.message}`);
    }
  }

  async publish(session: Session, item: PackageOutcome): Promise<Publication> {
    const { subject, spec } = this.rules;
    const branch = this.#branchOf(item);
    if (this.#claimed.has(branch.toLowerCase()))
      throw new RunError(`Another package of this run has the branch ${branch}.`);
    this.#claimed.add(branch.toLowerCase());
    const made = await commitPackage(this.repository, item, this.rules);
    const commit = made && ((await this.#sameRelease(branch, made)) ?? made);
    const generationBranches = numbersOf(subject).map((number) =>
      branchName(this.repository.mapping.branchPrefix, number, item.packageName),
    );

    let publication: Publication = {};
    if (!commit) {
      session.host.log.info(`${item.packageName} does not differ from the base, so there is nothing to push.`);
    } else if (await this.#setBranch(session, branch, commit)) {
      const target = this.#targetOf(branch, subject.isMerged);
      const text =
        session.forge && this.config.createSdkPullRequests
          ? pullRequestText(session.forge, item, subject, spec?.subject ?? "", target)
          : undefined;
      const pullRequest =
        text &&
        (await session.attempt(() => upsertPullRequest(session, target, text, commit, subject.isMerged, this.config)));
      if (!session.plannedActions) publication = { branch, commit, pullRequestUrl: pullRequest?.url };
    }
    if ((subject.isMerged || !commit) && !session.hasFailed)
      for (const name of generationBranches) await this.#retire(session, name);
    return publication;
  }

  /** Retires the generation branches of packages that this spec pull request once made, and makes no longer. */
  async retireOthers(session: Session, packages: readonly PackageOutcome[]): Promise<void> {
    const { subject, stamp } = this.rules;
    const current = new Set(
      numbersOf(subject).flatMap((number) =>
        packages.map(({ packageName }) => branchName(this.repository.mapping.branchPrefix, number, packageName)),
      ),
    );
    for (const [name, branch] of this.#branches) {
      // Two SDKs may share a repository.
      if (!this.#isGenerationBranch(name) || current.has(name) || branch.stamp?.sdkName !== stamp.sdkName) continue;
      if (!subject.isMerged) await session.attempt(() => this.#retire(session, name));
      else session.warn(`The merge did not make the package of ${name}, which is left as it is.`);
    }
  }

  /** A rerun of a merge keeps the commit of its first run, to which a closed pull request is tied. */
  async #sameRelease(name: string, commit: string): Promise<string | undefined> {
    const { stamp } = this.rules;
    const former = this.#branches.get(name);
    if (!stamp.isMerged || !former || former.handMade || former.stamp?.headCommit !== stamp.headCommit)
      return undefined;
    const contentOf = (id: string): Promise<string> =>
      this.repository.git.text(["rev-parse", `${id}^{tree}`, `${id}^@`]);
    return (await contentOf(former.commit)) === (await contentOf(commit)) ? former.commit : undefined;
  }

  async #retire(session: Session, name: string): Promise<void> {
    if (this.#isSuperseded(session, name)) return;
    await closePullRequest(session, this.#targetOf(name, false));
    await this.#setBranch(session, name, undefined);
  }

  /** Force-pushes or deletes, unless a newer run has been there. The lease catches one that comes in between. */
  async #setBranch(session: Session, name: string, commit: string | undefined): Promise<boolean> {
    const where = `${name} of ${formatRepo(this.repository.mapping.integration)}`;
    for (let tries = 0; tries < PUSH_TRIES; tries++) {
      const current = this.#branches.get(name)?.commit;
      if (current === commit) return true;
      if (this.#isSuperseded(session, name)) return false;
      await this.#keepHandMade(session, name);
      if (
        (await session.act(commit ? `push ${commit.slice(0, 10)} to ${where}` : `delete ${where}`, () =>
          this.repository.moveBranch(name, current, commit),
        )) !== false
      )
        return true;
      const fresh = (await this.repository.readBranches((other) => other === name)).get(name);
      if (fresh) this.#branches.set(name, fresh);
      else this.#branches.delete(name);
    }
    throw new RunError(`The branch ${where} kept changing while it was being pushed.`);
  }

  /** A person's commits get a branch of their own before theirs is replaced, unless they have been merged. */
  async #keepHandMade(session: Session, name: string): Promise<void> {
    const { git, mainTip } = this.repository;
    const { commit, handMade } = this.#branches.get(name) ?? {};
    if (!commit || !handMade || (await git.isAncestor(commit, mainTip))) return;
    const kept = `${name}-replaced-${commit.slice(0, 10)}`;
    await session.act(`keep ${commit.slice(0, 10)} as ${kept}`, () =>
      this.repository.moveBranch(kept, undefined, commit),
    );
    session.warn(
      `${name} ended in a commit made by hand, ${handMade}, which is replaced. It is kept as the branch ${kept}.`,
    );
  }

  #isSuperseded(session: Session, name: string): boolean {
    const isSuperseded = isNewer(
      this.#branches.get(name)?.stamp,
      this.rules.stamp,
      this.rules.subject.pullRequest?.headCommit,
    );
    if (isSuperseded) session.warn(`A newer run has written ${name}, so it is left as it is.`);
    return isSuperseded;
  }

  #branchOf({ packageName }: PackageOutcome): string {
    const { isMerged, number } = this.rules.subject;
    return branchName(this.repository.mapping.branchPrefix, isMerged ? undefined : number, packageName);
  }

  #isGenerationBranch(name: string): boolean {
    return numbersOf(this.rules.subject).some((number) =>
      name.startsWith(`${this.repository.mapping.branchPrefix}/${number}/`),
    );
  }

  #targetOf(headBranch: string, isIntegration: boolean): PullRequestTarget {
    const { mapping, mainBranch } = this.repository;
    return {
      repo: isIntegration ? mapping.main : mapping.integration,
      baseBranch: mainBranch,
      headRepo: mapping.integration,
      headBranch,
    };
  }
}
