import { type Hosting, type Repo, sameRepo } from "../servers/index.ts";
import type { Call, HttpClient } from "../http/index.ts";
import type { Comment, Forge, PullRequest, PullRequestChange, PullRequestTarget, PullRequestText } from "./forge.ts";
import { orRefusal, required } from "./refusals.ts";

const READ = '"Read"';
const WRITE = '"Contribute to pull requests"';
const PAGE_SIZE = 100;
const STATES = { active: "open", abandoned: "closed", completed: "merged" } as const;
const STATUSES = { open: "active", closed: "abandoned" } as const;

interface RawPullRequest {
  pullRequestId: number;
  status: keyof typeof STATES;
  title: string;
  targetRefName: string;
  lastMergeSourceCommit?: { commitId: string };
  lastMergeTargetCommit?: { commitId: string };
  lastMergeCommit?: { commitId: string };
  forkSource?: { repository: { id: string } } | null;
}

interface RawRepository {
  id: string;
  defaultBranch?: string;
}

interface RawThread {
  id: number;
  isDeleted?: boolean;
  comments?: { id: number; content?: string; isDeleted?: boolean; author?: { id?: string } }[];
}

function route({ owner, name }: Repo, rest = "", query: Record<string, string> = {}): string {
  // 7.0 is the latest version that Azure DevOps Server 2022 takes.
  const search = new URLSearchParams({ ...query, "api-version": "7.0" });
  return `/${encodeURIComponent(owner)}/_apis/git/repositories/${encodeURIComponent(name)}${rest}?${search.toString()}`;
}

const shortName = (ref: string): string => ref.replace(/^refs\/heads\//, "");

export class AzureRepos implements Forge {
  readonly limits = { title: 400, body: 4000, comment: 150_000 };

  constructor(
    private readonly http: HttpClient,
    private readonly hosting: Hosting,
  ) {}

  async defaultBranch(repo: Repo, call: Call): Promise<string> {
    return shortName(required((await this.#repository(repo, call)).defaultBranch, "defaultBranch"));
  }

  async getPullRequest(repo: Repo, number: number, call: Call): Promise<PullRequest> {
    const raw = await this.http.json(
      { method: "GET", path: route(repo, `/pullrequests/${number}`), permission: READ },
      call,
    );
    return this.#toPullRequest(repo, raw);
  }

  async findMergedPullRequest(repo: Repo, commit: string, call: Call): Promise<PullRequest | undefined> {
    const body = { queries: [{ type: "lastMergeCommit", items: [commit] }] };
    const reply = await this.http.json(
      { method: "POST", path: route(repo, "/pullrequestquery"), body, isRepeatable: true, permission: READ },
      call,
    );
    const [found] = required((reply as { results?: Partial<Record<string, RawPullRequest[]>>[] }).results, "results");
    const merged = found?.[commit]?.find(({ status }) => status === "completed");
    return merged && this.getPullRequest(repo, merged.pullRequestId, call);
  }

  async findPullRequest(
    target: PullRequestTarget,
    state: "open" | "any",
    call: Call,
  ): Promise<PullRequest | undefined> {
    const forkId = await this.#forkId(target, call);
    const criteria = {
      "searchCriteria.sourceRefName": `refs/heads/${target.headBranch}`,
      "searchCriteria.targetRefName": `refs/heads/${target.baseBranch}`,
      "searchCriteria.status": state === "any" ? "all" : "active",
      ...(forkId ? { "searchCriteria.sourceRepositoryId": forkId } : {}),
    };
    let skip = 0;
    const path = (): string =>
      route(target.repo, "/pullrequests", { ...criteria, $top: String(PAGE_SIZE), $skip: String(skip) });
    const all = this.http.items({ method: "GET", path: path(), permission: READ }, call, (response) => {
      const items = (response.json() as { value: RawPullRequest[] }).value;
      skip += items.length;
      return { items, next: items.length < PAGE_SIZE ? undefined : path() };
    });
    let newest: RawPullRequest | undefined;
    for await (const raw of all) {
      // A branch of the same name in someone else's fork is not ours.
      const isOurs = (raw.forkSource?.repository.id ?? forkId) === forkId;
      if (isOurs && raw.pullRequestId > (newest?.pullRequestId ?? 0)) newest = raw;
    }
    return newest && this.#toPullRequest(target.repo, newest);
  }

  async createPullRequest(
    target: PullRequestTarget,
    { title, body, isDraft }: PullRequestText & { isDraft: boolean },
    call: Call,
  ): Promise<PullRequest> {
    const id = await this.#forkId(target, call);
    const refs = {
      sourceRefName: `refs/heads/${target.headBranch}`,
      targetRefName: `refs/heads/${target.baseBranch}`,
      forkSource: id && { repository: { id } },
    };
    const request = {
      method: "POST",
      path: route(target.repo, "/pullrequests"),
      body: { ...refs, title, description: body, isDraft },
      permission: WRITE,
    } as const;
    return this.http.createOnce(
      async () => this.#toPullRequest(target.repo, await this.http.json(request, call)),
      () => this.findPullRequest(target, "open", call),
      call,
    );
  }

  /** Only an active pull request can be edited, so an abandoned one is reactivated for that. */
  async updatePullRequest(pr: PullRequest, { title, body, state }: PullRequestChange, call: Call): Promise<void> {
    const patch = (change: object): Promise<unknown> =>
      this.http.json(
        { method: "PATCH", path: route(pr.repo, `/pullrequests/${pr.number}`), body: change, permission: WRITE },
        call,
      );
    const hasText = title !== undefined || body !== undefined;
    const isReactivated = pr.state === "closed" && (hasText || state === "open");
    if (isReactivated) await patch({ status: STATUSES.open });
    if (hasText) await patch({ title, description: body });
    const isStillClosed = pr.state === "closed" && !isReactivated;
    if ((state ?? pr.state) !== "closed" || isStillClosed) return;

    // When a reply is lost, the repeat finds the pull request already abandoned, and is refused.
    const reply = await orRefusal(patch({ status: STATUSES.closed }), "invalid", "conflict");
    if (reply !== "invalid" && reply !== "conflict") return;
    const current = await this.getPullRequest(pr.repo, pr.number, call);
    if (current.state === "open") await patch({ status: STATUSES.closed });
  }

  async setLabel({ repo, number }: PullRequest, label: string, isOn: boolean, call: Call): Promise<void> {
    const labels = `/pullRequests/${number}/labels`;
    if (isOn) {
      const path = route(repo, labels);
      await this.http.json(
        { method: "POST", path, body: { name: label }, isRepeatable: true, permission: WRITE },
        call,
      );
    } else {
      const path = route(repo, `${labels}/${encodeURIComponent(label)}`);
      await orRefusal(this.http.send({ method: "DELETE", path, permission: WRITE }, call), "not-found");
    }
  }

  async findComment({ repo, number }: PullRequest, marker: string, call: Call): Promise<Comment | undefined> {
    const threads = `/pullRequests/${number}/threads`;
    const reply = await this.http.json({ method: "GET", path: route(repo, threads), permission: READ }, call);
    const marked = (reply as { value: RawThread[] }).value.flatMap(({ id, isDeleted, comments: [first] = [] }) => {
      if (isDeleted || first?.isDeleted || !first?.content?.startsWith(marker)) return [];
      const path = route(repo, `${threads}/${id}/comments/${first.id}`);
      return { path, body: first.content, authorId: first.author?.id };
    });
    if (marked.length === 0) return undefined;
    const ownId = await this.#ownId(call);
    const own = marked.find(({ authorId }) => ownId === undefined || authorId === ownId);
    return own && { path: own.path, body: own.body };
  }

  async createComment(pr: PullRequest, marker: string, body: string, call: Call): Promise<void> {
    // An active thread would block the merge where a policy wants all comments resolved.
    const thread = { status: "closed", comments: [{ parentCommentId: 0, commentType: "text", content: body }] };
    const request = {
      method: "POST",
      path: route(pr.repo, `/pullRequests/${pr.number}/threads`),
      body: thread,
      permission: WRITE,
    } as const;
    await this.http.createOnce(
      () => this.http.json(request, call),
      () => this.findComment(pr, marker, call),
      call,
    );
  }

  async updateComment({ path }: Comment, body: string, call: Call): Promise<void> {
    await this.http.json({ method: "PATCH", path, body: { content: body }, permission: WRITE }, call);
  }

  compareUrl({ headRepo, headBranch, baseBranch }: PullRequestTarget): string {
    return `${this.hosting.webUrl(headRepo)}/pullrequestcreate?${new URLSearchParams({ sourceRef: headBranch, targetRef: baseBranch }).toString()}`;
  }

  async #repository(repo: Repo, call: Call): Promise<RawRepository> {
    return (await this.http.json({ method: "GET", path: route(repo), permission: READ }, call)) as RawRepository;
  }

  async #forkId({ repo, headRepo }: PullRequestTarget, call: Call): Promise<string | undefined> {
    return sameRepo(repo, headRepo) ? undefined : (await this.#repository(headRepo, call)).id;
  }

  /** The id of the token's owner, if the server tells it. */
  async #ownId(call: Call): Promise<string | undefined> {
    const data = await orRefusal(
      this.http.json({ method: "GET", path: "/_apis/connectionData?api-version=7.0-preview", permission: READ }, call),
      "not-found",
    );
    if (data === "not-found") return undefined;
    return (data as { authenticatedUser?: { id?: string } }).authenticatedUser?.id;
  }

  #toPullRequest(repo: Repo, json: unknown): PullRequest {
    const raw = json as RawPullRequest;
    return {
      repo,
      number: required(raw.pullRequestId, "pullRequestId"),
      url: `${this.hosting.webUrl(repo)}/pullrequest/${raw.pullRequestId}`,
      state: required(STATES[raw.status], "status"),
      title: raw.title,
      baseBranch: shortName(required(raw.targetRefName, "targetRefName")),
      headCommit: raw.lastMergeSourceCommit?.commitId,
      commitBefore: raw.lastMergeTargetCommit?.commitId,
      mergeCommit: raw.lastMergeCommit?.commitId,
    };
  }
}
