import { formatRepo, type Hosting, type Repo, sameRepo } from "../servers/index.ts";
import type { Call, HttpClient, Response } from "../http/index.ts";
import { encodePath } from "../../base/text/index.ts";
import type { Comment, Forge, PullRequest, PullRequestChange, PullRequestTarget, PullRequestText } from "./forge.ts";
import { orRefusal, required } from "./refusals.ts";

const READ = '"Pull requests: read"';
const WRITE = '"Pull requests: write"';
/** How far back a closed pull request is looked for, where the list cannot be filtered. */
const MOST_CLOSED = 1000;

interface RawPullRequest {
  number: number;
  html_url?: string;
  state: "open" | "closed";
  merged?: boolean;
  merged_at?: string | null;
  merge_commit_sha?: string | null;
  title: string;
  head?: { sha?: string; ref?: string; repo?: { full_name?: string } | null };
  base?: { ref: string; repo?: { default_branch?: string } };
}

interface RawComment {
  id: number;
  body?: string;
  user?: { login?: string; type?: string } | null;
}

const route = ({ owner, name }: Repo, rest = ""): string =>
  `/repos/${encodeURIComponent(owner)}/${encodeURIComponent(name)}${rest}`;

/** Whether the head is in a fork that has the same owner as its parent. */
const isSiblingFork = ({ repo, headRepo }: PullRequestTarget): boolean =>
  !sameRepo(repo, headRepo) && repo.owner.toLowerCase() === headRepo.owner.toLowerCase();

function readPage(response: Response): { items: unknown[]; next?: string } {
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
    const raw = await this.http.json({ method: "GET", path: route(repo), permission: '"Metadata: read"' }, call);
    return required((raw as { default_branch?: string }).default_branch, "default_branch");
  }

  async getPullRequest(repo: Repo, number: number, call: Call): Promise<PullRequest> {
    const raw = await this.http.json({ method: "GET", path: route(repo, `/pulls/${number}`), permission: READ }, call);
    return this.#toPullRequest(repo, raw);
  }

  async findMergedPullRequest(repo: Repo, commit: string, call: Call): Promise<PullRequest | undefined> {
    const all = await this.http.json(
      { method: "GET", path: route(repo, `/commits/${commit}/pulls`), permission: READ },
      call,
    );
    return (all as unknown[]).map((raw) => this.#toPullRequest(repo, raw)).find(({ state }) => state === "merged");
  }

  async findPullRequest(
    target: PullRequestTarget,
    state: "open" | "any",
    call: Call,
  ): Promise<PullRequest | undefined> {
    const { repo, baseBranch, headRepo, headBranch } = target;
    // The `head` filter names only an owner, so it cannot tell a sibling fork from its parent.
    const isFiltered = !isSiblingFork(target);
    const query = new URLSearchParams({
      ...(isFiltered && { head: `${headRepo.owner}:${headBranch}` }),
      base: baseBranch,
      state: state === "any" ? "all" : "open",
      sort: "created",
      direction: "desc",
      per_page: "100",
    });
    const request = { method: "GET", path: route(repo, `/pulls?${query.toString()}`), permission: READ } as const;
    let seen = 0;
    for await (const raw of this.http.items(request, call, readPage)) {
      const { head } = raw as RawPullRequest;
      const isOurs =
        head?.ref === headBranch && head.repo?.full_name?.toLowerCase() === formatRepo(headRepo).toLowerCase();
      if (isFiltered || isOurs) return this.#toPullRequest(repo, raw);
      seen++;
      if (state === "any" && seen === MOST_CLOSED) break;
    }
    return undefined;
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
      head_repo: isSiblingFork(target) ? formatRepo(headRepo) : undefined,
    };
    const request = {
      method: "POST",
      path: route(repo, "/pulls"),
      body: { title, body, ...head, base: baseBranch, draft: isDraft, maintainer_can_modify: false },
      permission: WRITE,
    } as const;
    return this.http.createOnce(
      async () => this.#toPullRequest(repo, await this.http.json(request, call)),
      () => this.findPullRequest(target, "open", call),
      call,
    );
  }

  async updatePullRequest({ repo, number }: PullRequest, change: PullRequestChange, call: Call): Promise<void> {
    await this.http.json(
      { method: "PATCH", path: route(repo, `/pulls/${number}`), body: change, permission: WRITE },
      call,
    );
  }

  async setLabel({ repo, number }: PullRequest, label: string, isOn: boolean, call: Call): Promise<void> {
    const path = route(repo, `/issues/${number}/labels`);
    if (isOn) {
      const permission = `${WRITE}, and "Issues: write" for a label that does not exist yet`;
      await this.http.json({ method: "POST", path, body: { labels: [label] }, isRepeatable: true, permission }, call);
    } else {
      const request = { method: "DELETE", path: `${path}/${encodeURIComponent(label)}`, permission: WRITE } as const;
      await orRefusal(this.http.send(request, call), "not-found");
    }
  }

  async findComment({ repo, number }: PullRequest, marker: string, call: Call): Promise<Comment | undefined> {
    const path = route(repo, `/issues/${number}/comments?per_page=100`);
    const marked: (RawComment & { body: string })[] = [];
    for await (const raw of this.http.items({ method: "GET", path, permission: READ }, call, readPage)) {
      const { id, body, user } = raw as RawComment;
      if (body?.startsWith(marker)) marked.push({ id, body, user });
    }
    if (marked.length === 0) return undefined;
    const own = marked.find(await this.#createAuthorTest(call));
    return own && { path: route(repo, `/issues/comments/${own.id}`), body: own.body };
  }

  async createComment(pr: PullRequest, marker: string, body: string, call: Call): Promise<void> {
    const request = {
      method: "POST",
      path: route(pr.repo, `/issues/${pr.number}/comments`),
      body: { body },
      permission: WRITE,
    } as const;
    await this.http.createOnce(
      () => this.http.json(request, call),
      () => this.findComment(pr, marker, call),
      call,
    );
  }

  async updateComment({ path }: Comment, body: string, call: Call): Promise<void> {
    await this.http.json({ method: "PATCH", path, body: { body }, permission: WRITE }, call);
  }

  compareUrl(target: PullRequestTarget): string {
    const { repo, baseBranch, headRepo, headBranch } = target;
    const head = [headRepo.owner, ...(isSiblingFork(target) ? [headRepo.name] : []), headBranch]
      .map(encodePath)
      .join(":");
    return `${this.hosting.webUrl(repo)}/compare/${encodePath(baseBranch)}...${head}?expand=1`;
  }

  /** Returns a test of whether the token's owner wrote a comment. */
  async #createAuthorTest(call: Call): Promise<(comment: RawComment) => boolean> {
    const response = await orRefusal(
      this.http.send({ method: "GET", path: "/user", permission: READ }, call),
      "permission",
      "not-found",
    );
    if (response === "not-found") return () => true;
    // An app's token may not ask who it is. It writes as a bot, which no stranger can do.
    if (response === "permission") return ({ user }) => user?.type === "Bot";
    const { login } = response.json() as { login: string };
    return ({ user }) => user?.login === login;
  }

  #toPullRequest(repo: Repo, json: unknown): PullRequest {
    const raw = json as RawPullRequest;
    return {
      repo,
      number: required(raw.number, "number"),
      url: raw.html_url ?? `${this.hosting.webUrl(repo)}/pull/${raw.number}`,
      state: raw.merged || raw.merged_at ? "merged" : required(raw.state, "state"),
      title: raw.title,
      baseBranch: required(raw.base?.ref, "base.ref"),
      headCommit: raw.head?.sha,
      mergeCommit: raw.merge_commit_sha ?? undefined,
      defaultBranch: raw.base?.repo?.default_branch,
    };
  }
}
