import { type Hosting, type Repo, sameRepo } from "../servers/index.ts";
import type { Call, HttpClient, Response } from "../http/index.ts";
import { encodePath } from "../../base/text/index.ts";
import type { Comment, Forge, PullRequest, PullRequestTarget, PullRequestText } from "./forge.ts";
import { orRefusal } from "./refusals.ts";

const READ = '"Pull requests: read"';
const WRITE = '"Pull requests: write"';

interface RawPullRequest {
  number: number;
  html_url?: string;
  state: "open" | "closed";
  merged?: boolean;
  merged_at?: string | null;
  merge_commit_sha?: string | null;
  title: string;
  head?: { sha?: string };
  base: { ref: string; repo?: { default_branch?: string } };
}

interface RawComment {
  id: number;
  body?: string;
  user?: { login?: string; type?: string } | null;
}

const route = ({ owner, name }: Repo, rest = ""): string =>
  `/repos/${encodeURIComponent(owner)}/${encodeURIComponent(name)}${rest}`;

function page(response: Response): { items: unknown[]; next?: string } {
  return {
    items: response.json() as unknown[],
    next: /<([^>]+)>;\s*rel="next"/.exec(response.header("link") ?? "")?.[1],
  };
}

export class GitHub implements Forge {
  readonly limits = { title: 256, body: 65_536, comment: 65_536 };

  constructor(
    private readonly http: HttpClient,
    private readonly hosting: Hosting,
  ) {}

  async defaultBranch(repo: Repo, call: Call): Promise<string> {
    const raw = await this.http.json({ method: "GET", path: route(repo), needs: '"Metadata: read"' }, call);
    return (raw as { default_branch: string }).default_branch;
  }

  async getPullRequest(repo: Repo, number: number, call: Call): Promise<PullRequest> {
    return this.#toPullRequest(
      repo,
      await this.http.json({ method: "GET", path: route(repo, `/pulls/${number}`), needs: READ }, call),
    );
  }

  async findPullRequest(
    { repo, baseBranch, headRepo, headBranch }: PullRequestTarget,
    state: "open" | "any",
    call: Call,
  ): Promise<PullRequest | undefined> {
    // Without the owner, GitHub ignores the filter on the head.
    const query = new URLSearchParams({
      head: `${headRepo.owner}:${headBranch}`,
      base: baseBranch,
      state: state === "any" ? "all" : "open",
      per_page: "100",
    });
    let newest: PullRequest | undefined;
    for await (const raw of this.http.items(
      { method: "GET", path: route(repo, `/pulls?${query.toString()}`), needs: READ },
      call,
      page,
    )) {
      const found = this.#toPullRequest(repo, raw);
      if (found.number > (newest?.number ?? 0)) newest = found;
    }
    return newest;
  }

  createPullRequest(
    target: PullRequestTarget,
    { title, body, isDraft }: PullRequestText & { isDraft: boolean },
    call: Call,
  ): Promise<PullRequest> {
    const { repo, headRepo, headBranch, baseBranch } = target;
    const isSameRepo = sameRepo(repo, headRepo);
    const head = {
      head: isSameRepo ? headBranch : `${headRepo.owner}:${headBranch}`,
      head_repo: !isSameRepo && repo.owner === headRepo.owner ? headRepo.name : undefined,
    };
    const request = {
      method: "POST",
      path: route(repo, "/pulls"),
      body: { title, body, ...head, base: baseBranch, draft: isDraft, maintainer_can_modify: false },
      needs: WRITE,
    } as const;
    return this.http.createOnce(
      async () => this.#toPullRequest(repo, await this.http.json(request, call)),
      () => this.findPullRequest(target, "open", call),
      call,
    );
  }

  async updatePullRequest(
    { repo, number }: PullRequest,
    change: Parameters<Forge["updatePullRequest"]>[1],
    call: Call,
  ): Promise<void> {
    await this.http.json({ method: "PATCH", path: route(repo, `/pulls/${number}`), body: change, needs: WRITE }, call);
  }

  async setLabel({ repo, number }: PullRequest, label: string, isOn: boolean, call: Call): Promise<void> {
    const path = route(repo, `/issues/${number}/labels`);
    if (isOn)
      await this.http.json({ method: "POST", path, body: { labels: [label] }, isRepeatable: true, needs: WRITE }, call);
    else
      await orRefusal(
        this.http.send({ method: "DELETE", path: `${path}/${encodeURIComponent(label)}`, needs: WRITE }, call),
        "not-found",
      );
  }

  async findComment({ repo, number }: PullRequest, marker: string, call: Call): Promise<Comment | undefined> {
    const marked: RawComment[] = [];
    for await (const raw of this.http.items(
      { method: "GET", path: route(repo, `/issues/${number}/comments?per_page=100`), needs: READ },
      call,
      page,
    )) {
      if ((raw as RawComment).body?.startsWith(marker)) marked.push(raw as RawComment);
    }
    const own = marked.length > 0 ? marked.find(await this.#isOwn(call)) : undefined;
    return own && { path: route(repo, `/issues/comments/${own.id}`), body: own.body! };
  }

  async createComment(pr: PullRequest, marker: string, body: string, call: Call): Promise<void> {
    const request = {
      method: "POST",
      path: route(pr.repo, `/issues/${pr.number}/comments`),
      body: { body },
      needs: WRITE,
    } as const;
    await this.http.createOnce(
      () => this.http.json(request, call),
      () => this.findComment(pr, marker, call),
      call,
    );
  }

  async updateComment({ path }: Comment, body: string, call: Call): Promise<void> {
    await this.http.json({ method: "PATCH", path, body: { body }, needs: WRITE }, call);
  }

  compareUrl({ repo, baseBranch, headRepo, headBranch }: PullRequestTarget): string {
    return `${this.hosting.webUrl(repo)}/compare/${encodePath(baseBranch)}...${encodePath(headRepo.owner)}:${encodePath(headBranch)}?expand=1`;
  }

  /** An app's token may not ask who it is, but writes as a bot, which no stranger can. */
  async #isOwn(call: Call): Promise<(comment: RawComment) => boolean> {
    const response = await orRefusal(
      this.http.send({ method: "GET", path: "/user", needs: READ }, call),
      "permission",
      "not-found",
    );
    if (response === "not-found") return () => true;
    if (response === "permission") return ({ user }) => user?.type === "Bot";
    const { login } = response.json() as { login: string };
    return ({ user }) => user?.login === login;
  }

  #toPullRequest(repo: Repo, json: unknown): PullRequest {
    const raw = json as RawPullRequest;
    return {
      repo,
      number: raw.number,
      url: raw.html_url ?? `${this.hosting.webUrl(repo)}/pull/${raw.number}`,
      state: raw.merged || raw.merged_at ? "merged" : raw.state,
      title: raw.title,
      baseBranch: raw.base.ref,
      headCommit: raw.head?.sha,
      mergeCommit: raw.merge_commit_sha ?? undefined,
      defaultBranch: raw.base.repo?.default_branch,
    };
  }
}
