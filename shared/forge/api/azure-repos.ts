import { type Hosting, type Repo, sameRepo } from "../servers/index.ts";
import type { Call, HttpClient } from "../http/index.ts";
import type { Comment, Forge, PullRequest, PullRequestTarget, PullRequestText } from "./forge.ts";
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

interface RawThread {
  id: number;
  isDeleted?: boolean;
  comments?: { id: number; content?: string; isDeleted?: boolean; author?: { id?: string } }[];
}

function route({ owner, name }: Repo, rest = "", query: Record<string, string> = {}): string {
  // The latest that Azure DevOps Server 2022 takes.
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
    return this.#toPullRequest(
      repo,
      await this.http.json({ method: "GET", path: route(repo, `/pullrequests/${number}`), needs: READ }, call),
    );
  }

  async mergedPullRequestOf(repo: Repo, commit: string, call: Call): Promise<PullRequest | undefined> {
    const body = { queries: [{ type: "lastMergeCommit", items: [commit] }] };
    const reply = await this.http.json(
      { method: "POST", path: route(repo, "/pullrequestquery"), body, isRepeatable: true, needs: READ },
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
    const all = this.http.items({ method: "GET", path: path(), needs: READ }, call, (response) => {
      const items = (response.json() as { value: RawPullRequest[] }).value;
      skip += items.length;
      return { items, next: items.length < PAGE_SIZE ? undefined : path() };
    });
    let newest: RawPullRequest | undefined;
    // A branch of the same name in someone else's fork is not ours.
    for await (const raw of all)
      if ((raw.forkSource?.repository.id ?? forkId) === forkId && raw.pullRequestId > (newest?.pullRequestId ?? 0))
        newest = raw;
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
      needs: WRITE,
    } as const;
    return this.http.createOnce(
      async () => this.#toPullRequest(target.repo, await this.http.json(request, call)),
      () => this.findPullRequest(target, "open", call),
      call,
    );
  }

  /** Only an active pull request can be edited, so an abandoned one is reactivated for that. */
  async updatePullRequest(
    pr: PullRequest,
    { title, body, state }: Parameters<Forge["updatePullRequest"]>[1],
    call: Call,
  ): Promise<void> {
    const patch = (change: object): Promise<unknown> =>
      this.http.json(
        { method: "PATCH", path: route(pr.repo, `/pullrequests/${pr.number}`), body: change, needs: WRITE },
        call,
      );
    const hasText = title !== undefined || body !== undefined;
    const isReactivated = pr.state === "closed" && (hasText || state === "open");
    if (isReactivated) await patch({ status: STATUSES.open });
    if (hasText) await patch({ title, description: body });
    if ((state ?? pr.state) !== "closed" || (pr.state === "closed" && !isReactivated)) return;
    // When a reply is lost, the repeat finds the pull request already abandoned, and is refused.
    const outcome = await orRefusal(patch({ status: STATUSES.closed }), "invalid", "conflict");
    if (typeof outcome === "string" && (await this.getPullRequest(pr.repo, pr.number, call)).state === "open")
      await patch({ status: STATUSES.closed });
  }

  async setLabel({ repo, number }: PullRequest, label: string, isOn: boolean, call: Call): Promise<void> {
    const labels = `/pullRequests/${number}/labels`;
    if (isOn)
      await this.http.json(
        { method: "POST", path: route(repo, labels), body: { name: label }, isRepeatable: true, needs: WRITE },
        call,
      );
    else
      await orRefusal(
        this.http.send(
          { method: "DELETE", path: route(repo, `${labels}/${encodeURIComponent(label)}`), needs: WRITE },
          call,
        ),
        "not-found",
      );
  }

  async findComment({ repo, number }: PullRequest, marker: string, call: Call): Promise<Comment | undefined> {
    const threads = `/pullRequests/${number}/threads`;
    const { value } = (await this.http.json({ method: "GET", path: route(repo, threads), needs: READ }, call)) as {
      value: RawThread[];
    };
    const marked = value.flatMap(({ id, isDeleted, comments: [first] = [] }) =>
      !isDeleted && !first?.isDeleted && first?.content?.startsWith(marker) ? { thread: id, ...first } : [],
    );
    const self = marked.length > 0 ? await this.#ownId(call) : undefined;
    const own = marked.find(({ author }) => self === undefined || author?.id === self);
    return own && { path: route(repo, `${threads}/${own.thread}/comments/${own.id}`), body: own.content! };
  }

  async createComment(pr: PullRequest, marker: string, body: string, call: Call): Promise<void> {
    // An active thread would block the merge where a policy wants all comments resolved.
    const thread = { status: "closed", comments: [{ parentCommentId: 0, commentType: "text", content: body }] };
    const request = {
      method: "POST",
      path: route(pr.repo, `/pullRequests/${pr.number}/threads`),
      body: thread,
      needs: WRITE,
    } as const;
    await this.http.createOnce(
      () => this.http.json(request, call),
      () => this.findComment(pr, marker, call),
      call,
    );
  }

  async updateComment({ path }: Comment, body: string, call: Call): Promise<void> {
    await this.http.json({ method: "PATCH", path, body: { content: body }, needs: WRITE }, call);
  }

  compareUrl({ headRepo, headBranch, baseBranch }: PullRequestTarget): string {
    return `${this.hosting.webUrl(headRepo)}/pullrequestcreate?${new URLSearchParams({ sourceRef: headBranch, targetRef: baseBranch }).toString()}`;
  }

  async #repository(repo: Repo, call: Call): Promise<{ id: string; defaultBranch: string }> {
    return (await this.http.json({ method: "GET", path: route(repo), needs: READ }, call)) as {
      id: string;
      defaultBranch: string;
    };
  }

  async #forkId({ repo, headRepo }: PullRequestTarget, call: Call): Promise<string | undefined> {
    return sameRepo(repo, headRepo) ? undefined : (await this.#repository(headRepo, call)).id;
  }

  async #ownId(call: Call): Promise<string | undefined> {
    const data = await orRefusal(
      this.http.json({ method: "GET", path: "/_apis/connectionData?api-version=7.0-preview", needs: READ }, call),
      "not-found",
    );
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
