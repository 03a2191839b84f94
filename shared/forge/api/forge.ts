import type { Repo } from "../servers/index.ts";
import type { Call } from "../http/index.ts";

export interface PullRequest {
  readonly repo: Repo;
  readonly number: number;
  readonly url: string;
  readonly state: "open" | "closed" | "merged";
  readonly title: string;
  readonly baseBranch: string;
  readonly headCommit?: string;
  readonly mergeCommit?: string;
  /** The target's tip before the merge, where the forge says. */
  readonly commitBefore?: string;
  /** The default branch of `repo`, when the forge sends it along. */
  readonly defaultBranch?: string;
}

export interface PullRequestTarget {
  readonly repo: Repo;
  readonly baseBranch: string;
  readonly headRepo: Repo;
  readonly headBranch: string;
}

export interface PullRequestText {
  readonly title: string;
  readonly body: string;
}

export interface PullRequestChange extends Partial<PullRequestText> {
  readonly state?: "open" | "closed";
}

export interface Comment {
  /** Its route, below the API's root. */
  readonly path: string;
  readonly body: string;
}

/** What publishing needs of GitHub or Azure Repos. Every write is safe to repeat. */
export interface Forge {
  /** The longest texts that the forge accepts, in characters. */
  readonly limits: { readonly title: number; readonly body: number; readonly comment: number };

  defaultBranch(repo: Repo, call: Call): Promise<string>;
  getPullRequest(repo: Repo, number: number, call: Call): Promise<PullRequest>;
  /** The pull request whose merge brought a commit. Azure Repos knows only the last commit of each. */
  findMergedPullRequest(repo: Repo, commit: string, call: Call): Promise<PullRequest | undefined>;
  /** The newest pull request with this head and base. */
  findPullRequest(target: PullRequestTarget, state: "open" | "any", call: Call): Promise<PullRequest | undefined>;
  createPullRequest(
    target: PullRequestTarget,
    content: PullRequestText & { readonly isDraft: boolean },
    call: Call,
  ): Promise<PullRequest>;
  updatePullRequest(pr: PullRequest, change: PullRequestChange, call: Call): Promise<void>;
  setLabel(pr: PullRequest, label: string, isOn: boolean, call: Call): Promise<void>;
  /** The token's own comment that starts with `marker`. Anyone can write the marker, so the author counts too. */
  findComment(pr: PullRequest, marker: string, call: Call): Promise<Comment | undefined>;
  createComment(pr: PullRequest, marker: string, body: string, call: Call): Promise<void>;
  updateComment(comment: Comment, body: string, call: Call): Promise<void>;
  /** The page on which a person can open such a pull request. */
  compareUrl(target: PullRequestTarget): string;
}
