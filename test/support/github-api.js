// The part of GitHub's REST API that publishing uses, with its paging, limits and errors.
const fail = (status, message, errors) => ({
  status,
  headers: { "x-github-request-id": "REQ:1" },
  json: { message, errors },
});
const invalid = (message) => fail(422, "Validation Failed", [{ code: "custom", message }]);

function page(url, items) {
  const size = Math.min(100, Number(url.searchParams.get("per_page") ?? 30));
  const number = Number(url.searchParams.get("page") ?? 1);
  const next = new URL(url);
  next.searchParams.set("page", number + 1);
  return {
    json: items.slice((number - 1) * size, number * size),
    headers: number * size < items.length ? { link: `<${next}>; rel="next"` } : {},
  };
}

function matchesQuery(pull, { head, base = pull.base, state }) {
  if (base !== pull.base || (state !== "all" && pull.state !== "open")) return false;
  // GitHub ignores a head that has no owner, and takes the owner's repository to have the base's name.
  if (!head?.includes(":")) return true;
  const [owner, branch] = head.split(":");
  return pull.headRepo === `${owner}/${pull.repo.split("/")[1]}` && pull.head === branch;
}

export function githubApi(forge) {
  let isPinned;
  const show = (pull) => ({
    number: pull.number,
    title: pull.title,
    html_url: `${forge.url}/${pull.repo}/pull/${pull.number}`,
    state: pull.state === "open" ? "open" : "closed",
    merged_at: pull.state === "merged" ? "2026-01-01T00:00:00Z" : null,
    // The newest version of the API has dropped it.
    merge_commit_sha: isPinned ? (pull.mergeCommit ?? null) : undefined,
    head: { ref: pull.head, sha: pull.headCommit ?? pull.closedAt, repo: { full_name: pull.headRepo } },
    base: { ref: pull.base, repo: { default_branch: "main" } },
  });
  const showComment = ({ id, body, author }) => ({
    id,
    body,
    user: { login: author, type: author === "bot" ? "Bot" : "User" },
  });

  function create(repo, { title, body, head, head_repo, base, draft }) {
    const [branch, owner = repo.split("/")[0]] = head.split(":").reverse();
    const headRepo = head_repo ?? `${owner}/${repo.split("/")[1]}`;
    if (!forge.tip(headRepo, branch) || !forge.tip(repo, base))
      return fail(422, "Validation Failed", [{ field: "head", code: "invalid" }]);
    if (forge.tip(headRepo, branch) === forge.tip(repo, base))
      return invalid(`No commits between ${base} and ${branch}`);
    const pull = { repo, headRepo, head: branch, base };
    if (
      forge.pulls.some((other) => other.state === "open" && Object.keys(pull).every((key) => other[key] === pull[key]))
    )
      return invalid(`A pull request already exists for ${owner}:${branch}.`);
    return { status: 201, json: show(forge.addPull({ ...pull, title, body, isDraft: draft })) };
  }

  function update(pull, { state, ...text }) {
    if (state === "open" && pull.state !== "open" && pull.closedAt !== forge.tip(pull.headRepo, pull.head))
      return invalid("state cannot be changed. The branch was force-pushed or recreated.");
    if (state === "closed") pull.closedAt = forge.tip(pull.headRepo, pull.head);
    return { json: show(Object.assign(pull, text, state && { state })) };
  }

  const removeLabel = (pull, label) => (forge.removeLabel(pull, label) ? { json: pull.labels } : undefined);

  return ({ method, url, body, headers, isAuthorized, isForbidden }) => {
    isPinned = headers["x-github-api-version"] === "2022-11-28";
    if (!isAuthorized) return fail(401, "Bad credentials");
    if (!headers["user-agent"] || isForbidden) return fail(403, "Resource not accessible by integration");
    if (body?.body?.length > 65_536 || body?.title?.length > 256) return invalid("body is too long");
    if (url.pathname === "/api/v3/user") return { json: { login: "bot" } };
    const [, repo, rest = ""] = /^\/api\/v3\/repos\/([^/]+\/[^/]+)(.*)/.exec(url.pathname) ?? [];
    const [, number, label] = /\/(\d+)(?:\/labels\/(.+))?/.exec(rest) ?? [];
    const pulls = forge.pulls.filter((item) => item.repo === repo);
    const pull = pulls.find((item) => item.number === Number(number));
    const query = Object.fromEntries(url.searchParams);
    const commit = /^\/commits\/(\w+)\/pulls$/.exec(rest)?.[1];
    if (commit)
      return page(url, pulls.filter((item) => [item.mergeCommit, ...(item.rebased ?? [])].includes(commit)).map(show));
    const routes = {
      "GET ": () => ({ json: { default_branch: "main" } }),
      "GET /pulls": () =>
        page(
          url,
          pulls
            .filter((item) => matchesQuery(item, query))
            .map(show)
            .reverse(),
        ),
      "POST /pulls": () => create(repo, body),
      "GET /pulls/N": () => pull && { json: show(pull) },
      "PATCH /pulls/N": () => pull && update(pull, body),
      "POST /issues/N/labels": () => pull && { json: forge.addLabels(pull, body.labels) },
      "DELETE /issues/N/labels": () => pull && removeLabel(pull, decodeURIComponent(label)),
      "GET /issues/N/comments": () => pull && page(url, pull.comments.map(showComment)),
      "POST /issues/N/comments": () =>
        pull && { status: 201, json: showComment(forge.addComment(pull, "bot", body.body)) },
      "PATCH /issues/comments/N": () => ({
        json: showComment(
          Object.assign(
            pulls.flatMap((item) => item.comments).find(({ id }) => id === Number(number)),
            body,
          ),
        ),
      }),
    };
    return routes[`${method} ${rest.replace(/\d+/, "N").replace(/(?<=labels)\/.*/, "")}`]?.() || fail(404, "Not Found");
  };
}
