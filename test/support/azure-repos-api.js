// The part of Azure Repos' REST API that publishing uses, with its paging, limits and errors.
const fail = (status, message, typeKey) => ({
  status,
  headers: { activityid: "ACTIVITY-1" },
  json: { message, typeKey },
});
const list = (value) => ({ json: { count: value.length, value } });
const STATUSES = { open: "active", closed: "abandoned", merged: "completed" };
const toBranch = (ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1];

function isTooLong({ title = "", description = "", comments, content = comments?.[0].content ?? "" }) {
  return title.length > 400 || description.length > 4000 || content.length > 150_000;
}

export function azureReposApi(forge) {
  const show = (pull) => ({
    pullRequestId: pull.number,
    title: pull.title,
    description: pull.body?.slice(0, 400),
    status: STATUSES[pull.state],
    targetRefName: `refs/heads/${pull.base}`,
    lastMergeSourceCommit: { commitId: pull.headCommit ?? pull.closedAt },
    lastMergeTargetCommit: pull.commitBefore && { commitId: pull.commitBefore },
    lastMergeCommit: pull.mergeCommit && { commitId: pull.mergeCommit },
    forkSource:
      pull.headRepo && pull.headRepo !== pull.repo ? { repository: { id: `id:${pull.headRepo}` } } : undefined,
  });
  const showThread = ({ id, body, author }) => ({ id, comments: [{ id: 1, content: body, author: { id: author } }] });

  function create(repo, { title, description, sourceRefName, targetRefName, isDraft, forkSource }) {
    const pull = {
      repo,
      headRepo: forkSource?.repository.id.slice(3) ?? repo,
      head: toBranch(sourceRefName),
      base: toBranch(targetRefName),
    };
    if (!forge.tip(pull.headRepo, pull.head) || !forge.tip(repo, pull.base))
      return fail(400, "TF401398: The source or the target branch no longer exists.");
    if (
      forge.pulls.some((other) => other.state === "open" && Object.keys(pull).every((key) => other[key] === pull[key]))
    ) {
      return fail(
        409,
        "TF401179: An active pull request for the source and target branch already exists.",
        "GitPullRequestExistsException",
      );
    }
    return { status: 201, json: show(forge.addPull({ ...pull, title, body: description, isDraft })) };
  }

  function update(pull, { status, title = pull.title, description = pull.body }) {
    if (pull.state !== "open" && status !== "active")
      return fail(400, "TF401181: The pull request cannot be edited due to its state.");
    if (status === "abandoned") pull.closedAt = forge.tip(pull.headRepo, pull.head);
    return {
      json: show(
        Object.assign(pull, {
          title,
          body: description,
          state: { active: "open", abandoned: "closed" }[status] ?? pull.state,
        }),
      ),
    };
  }

  function addLabel(pull, label) {
    forge.addLabels(pull, [label.name]);
    return { json: label };
  }

  const removeLabel = (pull, label) => (forge.removeLabel(pull, label) ? { status: 204 } : undefined);

  return ({ method, url, body, isAuthorized, isForbidden }) => {
    if (!isAuthorized) return { status: 203, headers: { "content-type": "text/html" }, body: "<html>Sign in</html>" };
    if (isForbidden)
      return fail(403, "TF401027: You need the Git 'PullRequestContribute' permission to perform this action.");
    if (!(parseFloat(url.searchParams.get("api-version")) <= 7))
      return fail(400, "The latest REST API version this server supports is 7.0.");
    if (url.pathname === "/_apis/connectionData") return { json: { authenticatedUser: { id: "bot" } } };
    if (body && isTooLong(body)) return fail(400, "Too long.");
    const [, project, name, rest = ""] = /^\/([^/]+)\/_apis\/git\/repositories\/([^/]+)(.*)/.exec(url.pathname) ?? [];
    const repo = `${project}/${name}`;
    const [, number, label, thread] = /\/(\d+)(?:\/labels\/(.+)|\/threads\/(\d+))?/.exec(rest) ?? [];
    const pulls = forge.pulls.filter((item) => item.repo === repo);
    const pull = pulls.find((item) => item.number === Number(number));
    const wants = (key, value) => [value, null, "all"].includes(url.searchParams.get(`searchCriteria.${key}`));
    const isListed = (item) =>
      wants("sourceRefName", `refs/heads/${item.head}`) &&
      wants("targetRefName", `refs/heads/${item.base}`) &&
      wants("status", STATUSES[item.state]);
    const routes = {
      "GET ": () => ({ json: { id: `id:${repo}`, defaultBranch: "refs/heads/main" } }),
      "GET /pullrequests": () =>
        list(
          pulls
            .filter(isListed)
            .map(show)
            .reverse()
            .slice(Number(url.searchParams.get("$skip")))
            .slice(0, Number(url.searchParams.get("$top") ?? 101)),
        ),
      "POST /pullrequestquery": () => ({
        json: {
          results: body.queries.map(({ items: [id] }) => ({
            [id]: pulls.filter((item) => item.mergeCommit === id).map(show),
          })),
        },
      }),
      "POST /pullrequests": () => create(repo, body),
      "GET /pullrequests/N": () => pull && { json: show(pull) },
      "PATCH /pullrequests/N": () => pull && update(pull, body),
      "POST /pullrequests/N/labels": () => pull && addLabel(pull, body),
      "DELETE /pullrequests/N/labels": () => pull && removeLabel(pull, decodeURIComponent(label)),
      "GET /pullrequests/N/threads": () => pull && list(pull.comments.map(showThread)),
      "POST /pullrequests/N/threads": () =>
        pull && { json: showThread(forge.addComment(pull, "bot", body.comments[0].content)) },
      "PATCH /pullrequests/N/threads/N/comments/N": () => ({
        json: Object.assign(
          pull.comments.find(({ id }) => id === Number(thread)),
          { body: body.content },
        ),
      }),
    };
    const pattern = rest
      .toLowerCase()
      .replace(/\d+/g, "N")
      .replace(/(?<=labels)\/.*/, "");
    return routes[`${method} ${pattern}`]?.() || fail(404, "Not found.");
  };
}
