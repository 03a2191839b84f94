import { EngsysError, RunError } from "../../base/diagnostics/index.ts";
import type { PullRequest, PullRequestTarget } from "../../forge/api/index.ts";
import { formatRepo, sameRepo } from "../../forge/servers/index.ts";
import type { SdkConfig } from "../config/index.ts";
import { listBranchNames, type PackageOutcome, type Publication } from "../report/index.ts";
import { commitPackage, type CommitRules } from "./commit.ts";
import { closePullRequest, composePullRequest, upsertPullRequest } from "./pull-requests.ts";
import type { Branch, SdkRepository } from "./sdk-repository.ts";
import type { Session } from "./session.ts";
import { listPullRequestNumbers } from "./spec-pull-request.ts";
import { isNewer } from "./stamp.ts";

const PUSH_ATTEMPTS = 3;

/** The SDK side of publishing: each package's branch and pull request. */
export class BranchPublisher {
  #branches = new Map<string, Branch>();
  readonly #claimed = new Set<string>();

  constructor(
    private readonly repository: SdkRepository,
    private readonly config: SdkConfig,
    private readonly rules: CommitRules,
  ) {}

  /** Reads the branches that this run may touch, and fast-forwards a fork's main branch. */
  async prepare(session: Session, packages: readonly PackageOutcome[]): Promise<void> {
    const { mapping, mainBranch } = this.repository;
    const names = new Set([mainBranch, ...packages.flatMap((item) => this.#listNames(item, undefined))]);
    this.#branches = await this.repository.readBranches((name) => names.has(name) || this.#isGenerationBranch(name));
    const isFork = !sameRepo(mapping.main, mapping.integration);
    if (isFork && packages.length > 0) await this.#fastForwardFork(session);
  }

  async #fastForwardFork(session: Session): Promise<void> {
    const { mapping, mainBranch, mainTip } = this.repository;
    const forkTip = this.#branches.get(mainBranch)?.commit;
    if (forkTip === mainTip) return;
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
    const { spec } = this.rules;
    const branch = this.#nameBranch(item);
    this.#claim(branch);
    const commit = await this.#commit(branch, item);

    let publication: Publication = {};
    if (commit) publication = await this.#push(session, item, branch, commit);
    else session.host.log.info(`${item.packageName} does not differ from the base, so there is nothing to push.`);

    // A release that was waiting holds a change that has since been reverted.
    const isOwn = this.#branches.get(branch)?.stamp?.sdkName === this.rules.stamp.sdkName;
    if (!commit && spec.isMerged && this.config.definition && isOwn) await this.#retire(session, branch, true);

    // The generation branch has served its purpose once the spec is merged, or the package no longer differs.
    if ((spec.isMerged || !commit) && !session.hasFailed)
      for (const name of this.#nameGenerationBranches(item)) await this.#retire(session, name);
    return publication;
  }

  /** Retires the generation branches of packages that this spec pull request once made, and makes no longer. */
  async retireOthers(session: Session, packages: readonly PackageOutcome[]): Promise<void> {
    const { spec, stamp } = this.rules;
    const current = new Set(packages.flatMap((item) => this.#nameGenerationBranches(item)));
    for (const [name, branch] of this.#branches) {
      if (!this.#isGenerationBranch(name) || current.has(name)) continue;
      // Two SDKs may share a repository.
      if (branch.stamp?.sdkName !== stamp.sdkName) continue;
      if (spec.isMerged) session.warn(`The merge did not make the package of ${name}, which is left as it is.`);
      else await session.recordFailure(() => this.#retire(session, name));
    }
  }

  /** Names that differ only in letter case collide too, on Windows and macOS. */
  #claim(branch: string): void {
    if (this.#claimed.has(branch.toLowerCase()))
      throw new RunError(`Another package of this run has the branch ${branch}.`);
    this.#claimed.add(branch.toLowerCase());
  }

  /** The commit that the package's branch is to have. Undefined when the package changes nothing. */
  async #commit(branch: string, item: PackageOutcome): Promise<string | undefined> {
    const { stamp } = this.rules;
    const commit = await commitPackage(this.repository, item, this.rules);
    const former = this.#branches.get(branch);
    if (!commit || !former) return commit;
    const isRerunOfMerge = stamp.isMerged && !former.handMade && former.stamp?.headCommit === stamp.headCommit;
    if (!isRerunOfMerge) return commit;
    // A rerun of a merge keeps the commit of its first run, because a closed pull request is tied to that commit.
    const readTreeAndParents = (id: string): Promise<string> =>
      this.repository.git.text(["rev-parse", `${id}^{tree}`, `${id}^@`]);
    const isSame = (await readTreeAndParents(former.commit)) === (await readTreeAndParents(commit));
    return isSame ? former.commit : commit;
  }

  async #push(session: Session, item: PackageOutcome, branch: string, commit: string): Promise<Publication> {
    const isPushed = await this.#setBranch(session, branch, commit);
    // Another SDK's job, running at the same time, may have taken the name.
    if (!isPushed)
      return this.#nameBranch(item) === branch ? {} : this.#push(session, item, this.#nameBranch(item), commit);
    const pullRequest = await this.#openPullRequest(session, item, branch, commit);
    return session.plannedActions ? {} : { branch, commit, pullRequestUrl: pullRequest?.url };
  }

  async #openPullRequest(
    session: Session,
    item: PackageOutcome,
    branch: string,
    commit: string,
  ): Promise<PullRequest | undefined> {
    const { forge } = session;
    if (!forge || !this.config.createSdkPullRequests) return undefined;
    const { spec, claimed } = this.rules;
    const target = this.#chooseTarget(branch, spec.isMerged);
    const text = composePullRequest(forge, item, spec, claimed, target);
    const wanted = { target, text, commit, isIntegration: spec.isMerged };
    return session.recordFailure(() => upsertPullRequest(session, forge, wanted, this.config));
  }

  /** Closes a branch's pull request, and deletes the branch. */
  async #retire(session: Session, name: string, isIntegration = false): Promise<void> {
    if (this.#yieldsToNewerRun(session, name)) return;
    if (session.forge) await closePullRequest(session, session.forge, this.#chooseTarget(name, isIntegration));
    await this.#setBranch(session, name, undefined);
  }

  /**
   * Force-pushes a branch, or deletes it if there is no `commit`. Returns false if a newer run or another SDK has written it.
   * When the branch moves between the read and the push, the push is refused and the branch is read again.
   */
  async #setBranch(session: Session, name: string, commit: string | undefined): Promise<boolean> {
    const where = `${name} of ${formatRepo(this.repository.mapping.integration)}`;
    for (let attempt = 0; attempt < PUSH_ATTEMPTS; attempt++) {
      const current = this.#branches.get(name)?.commit;
      if (current === commit) return true;
      if (this.#belongsToOtherSdk(name)) return false;
      if (this.#yieldsToNewerRun(session, name)) return false;
      await this.#keepHandMade(session, name);
      const action = commit ? `push ${commit.slice(0, 10)} to ${where}` : `delete ${where}`;
      const wasMoved = await session.act(action, () => this.repository.moveBranch(name, current, commit));
      if (wasMoved || session.plannedActions) return true;
      const fresh = (await this.repository.readBranches((other) => other === name)).get(name);
      if (fresh) this.#branches.set(name, fresh);
      else this.#branches.delete(name);
    }
    throw new RunError(`The branch ${where} kept changing while it was being pushed.`);
  }

  /** Before a branch is replaced, saves a person's unmerged commits on it as another branch. */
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

  /** Tells whether a newer run has written a branch, and warns if so. */
  #yieldsToNewerRun(session: Session, name: string): boolean {
    const { spec, stamp } = this.rules;
    if (!isNewer(this.#branches.get(name)?.stamp, stamp, spec.pullRequest?.headCommit)) return false;
    session.warn(`A newer run has written ${name}, so it is left as it is.`);
    return true;
  }

  #belongsToOtherSdk(name: string): boolean {
    return this.rules.otherSdks.includes(this.#branches.get(name)?.stamp?.sdkName ?? "");
  }

  #listNames({ packageName, branchKey = packageName }: PackageOutcome, pr: number | undefined): [string, string] {
    return listBranchNames(this.repository.mapping.branchPrefix, pr, branchKey, this.rules.stamp.sdkName);
  }

  /** Two SDKs may have packages of one name. The first keeps the usual branch, and the other stays on its own. */
  #chooseName(item: PackageOutcome, pr: number | undefined): string {
    const [usual, own] = this.#listNames(item, pr);
    const hasOwn =
      this.#branches.get(own)?.stamp?.sdkName === this.rules.stamp.sdkName && this.rules.otherSdks.length > 0;
    return hasOwn || this.#belongsToOtherSdk(usual) ? own : usual;
  }

  #nameBranch(item: PackageOutcome): string {
    const { isMerged, number } = this.rules.spec;
    return this.#chooseName(item, isMerged ? undefined : number);
  }

  #nameGenerationBranches(item: PackageOutcome): string[] {
    return listPullRequestNumbers(this.rules.spec).map((number) => this.#chooseName(item, number));
  }

  #isGenerationBranch(name: string): boolean {
    return listPullRequestNumbers(this.rules.spec).some((number) =>
      name.startsWith(`${this.repository.mapping.branchPrefix}/${number}/`),
    );
  }

  #chooseTarget(headBranch: string, isIntegration: boolean): PullRequestTarget {
    const { mapping, mainBranch } = this.repository;
    return {
      repo: isIntegration ? mapping.main : mapping.integration,
      baseBranch: mainBranch,
      headRepo: mapping.integration,
      headBranch,
    };
  }
}
