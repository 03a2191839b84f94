// A stateful stand-in for a forge: git over HTTP through git's own backend, and one of the two REST APIs.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { azureReposApi } from "./azure-repos-api.js";
import { git } from "./git.js";
import { githubApi } from "./github-api.js";
import { serve } from "./http-server.js";
import { BARE_ENV } from "./processes.js";

/** Shaped like a job's token. */
export const TOKEN = "eyJ0.s3cret-T0KEN.for-the-forge";
export const basic = (token) => Buffer.from(`x-access-token:${token}`).toString("base64");

/** Each gets the request, and the function that would carry it out. */
export const FAULTS = {
  "a 500": () => ({ status: 500, json: { message: "Oops" } }),
  "a 429": () => ({ status: 429, headers: { "retry-after": "0" }, json: { message: "TF400733: blocked" } }),
  "a 403 rate limit": () => ({
    status: 403,
    headers: { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1" },
    json: { message: "API rate limit exceeded" },
  }),
  "a dropped connection": (request) => request.drop(),
  "a lost reply"(request, carryOut) {
    carryOut();
    request.drop();
  },
  "a 203 sign-in page": () => ({ status: 203, headers: { "content-type": "text/html" }, body: "<html>Sign in</html>" }),
};

function gitBackend(remotes, { method, url, headers, bytes }) {
  const env = {
    ...BARE_ENV,
    GIT_PROJECT_ROOT: remotes,
    GIT_HTTP_EXPORT_ALL: "1",
    REMOTE_USER: "bot",
    REQUEST_METHOD: method,
    QUERY_STRING: url.search.slice(1),
    PATH_INFO: decodeURIComponent(url.pathname).replace(/\/_git\/([^/]+)/, "/$1.git"),
    CONTENT_TYPE: headers["content-type"] ?? "",
    HTTP_CONTENT_ENCODING: headers["content-encoding"] ?? "",
    GIT_PROTOCOL: headers["git-protocol"] ?? "",
  };
  const { stdout } = spawnSync(
    "git",
    ["-c", "uploadpack.allowFilter=true", "-c", "receive.fsckObjects=true", "http-backend"],
    { env, input: bytes, maxBuffer: Infinity },
  );
  const end = stdout.indexOf("\r\n\r\n");
  const { Status = "200", ...rest } = Object.fromEntries(
    stdout
      .toString("latin1", 0, end)
      .split("\r\n")
      .map((line) => line.split(": ")),
  );
  return { status: parseInt(Status), headers: rest, body: stdout.subarray(end + 4) };
}

export async function forgeServer(kind, remotes) {
  const forge = {
    token: TOKEN,
    /** `{ repo, number, state, title, body, base, head, headRepo, isDraft, labels, comments: [{ id, author, body }] }` */
    pulls: [],
    apiRequests: [],
    /** Requests that this matches are refused for lack of permission. */
    forbidden: undefined,
    /** Repositories that git may read with no token, and those that even the token may not see. */
    open: [],
    hidden: [],
    /** Stands between each request and its handling. */
    intercept: (request, carryOut) => carryOut(),
    tip(repo, branch) {
      return (
        git(join(remotes, `${repo}.git`), "for-each-ref", "--format=%(objectname)", `refs/heads/${branch}`) || undefined
      );
    },
    addPull(fields) {
      const pull = { number: forge.pulls.length + 1, state: "open", labels: [], comments: [], ...fields };
      forge.pulls.push(pull);
      return pull;
    },
    addComment(pull, author, body) {
      const comment = { id: pull.number * 1000 + pull.comments.length, author, body };
      pull.comments.push(comment);
      return comment;
    },
    addLabels(pull, labels) {
      pull.labels = [...new Set([...pull.labels, ...labels])];
      return pull.labels;
    },
    /** Tells whether the pull request had the label. */
    removeLabel(pull, label) {
      const hadLabel = pull.labels.includes(label);
      pull.labels = pull.labels.filter((other) => other !== label);
      return hadLabel;
    },
  };
  const api = kind === "github" ? githubApi(forge) : azureReposApi(forge);

  function hasToken({ headers }, isGit) {
    const [scheme, credentials] = headers.authorization?.split(" ") ?? [];
    if (scheme !== "Bearer") return credentials === basic(forge.token);
    // Azure DevOps takes only a JWT as Bearer, and GitHub's git only Basic.
    const takesBearer = kind === "github" ? !isGit : forge.token.startsWith("eyJ");
    return takesBearer && credentials === forge.token;
  }

  function answerGit(request, isAuthorized, isForbidden) {
    const path = request.url.pathname.replace("/_git", "").replace(".git/", "/");
    const isIn = (repos) => repos.some((repo) => path.startsWith(`/${repo}/`));
    if (isIn(forge.open) && !request.url.href.includes("receive-pack")) return gitBackend(remotes, request);
    if (!isAuthorized) return { status: 401, headers: { "www-authenticate": "Basic" } };
    if (isIn(forge.hidden)) return { status: 404, body: "Repository not found." };
    return isForbidden ? { status: 403 } : gitBackend(remotes, request);
  }

  function carryOut(request) {
    const { method, url, bytes } = request;
    const isGit = /\/(info\/refs|git-(upload|receive)-pack)$/.test(url.pathname);
    const isAuthorized = hasToken(request, isGit);
    const isForbidden = forge.forbidden?.test(`${method} ${url.pathname}${url.search}`);
    if (isGit) return answerGit(request, isAuthorized, isForbidden);
    const body = bytes.length > 0 ? JSON.parse(bytes) : undefined;
    forge.apiRequests.push({ method, url, body });
    return api({ ...request, body, isAuthorized, isForbidden });
  }
  return Object.assign(forge, await serve((request) => forge.intercept(request, () => carryOut(request))));
}
