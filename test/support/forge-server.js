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
  "a lost reply": (request, carryOut) => (carryOut(), request.drop()),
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
    addPull: (pull) =>
      forge.pulls[
        forge.pulls.push({ number: forge.pulls.length + 1, state: "open", labels: [], comments: [], ...pull }) - 1
      ],
    addComment: (pull, author, body) =>
      pull.comments[pull.comments.push({ id: pull.number * 1000 + pull.comments.length, author, body }) - 1],
  };
  const api = kind === "github" ? githubApi(forge) : azureReposApi(forge);
  const carryOut = (request) => {
    const isGit = /\/(info\/refs|git-(upload|receive)-pack)$/.test(request.url.pathname);
    const [scheme, credentials] = request.headers.authorization?.split(" ") ?? [];
    // Azure DevOps takes only a JWT as Bearer, and GitHub's git only Basic.
    const takesBearer = kind === "github" ? !isGit : forge.token.startsWith("eyJ");
    const isAuthorized =
      scheme === "Bearer" ? takesBearer && credentials === forge.token : credentials === basic(forge.token);
    const isIn = (repos) =>
      repos.some((repo) => request.url.pathname.replace("/_git", "").replace(".git/", "/").startsWith(`/${repo}/`));
    if (isGit && isIn(forge.open) && !request.url.href.includes("receive-pack")) return gitBackend(remotes, request);
    if (isGit && isAuthorized && isIn(forge.hidden)) return { status: 404, body: "Repository not found." };
    const isForbidden = forge.forbidden?.test(`${request.method} ${request.url.pathname}${request.url.search}`);
    if (isGit)
      return !isAuthorized
        ? { status: 401, headers: { "www-authenticate": "Basic" } }
        : isForbidden
          ? { status: 403 }
          : gitBackend(remotes, request);
    const body = request.bytes.length > 0 ? JSON.parse(request.bytes) : undefined;
    forge.apiRequests.push({ method: request.method, url: request.url, body });
    return api({ ...request, body, isAuthorized, isForbidden });
  };
  return Object.assign(forge, await serve((request) => forge.intercept(request, () => carryOut(request))));
}
