// What the agent's checkout leaves: a detached HEAD, depth 1 unless told otherwise, and no credentials.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { GIT_ENV } from "../git.js";

export async function checkOut({ fetchDepth = 1, sparseCheckoutPatterns }, folder, { url, ref, authorization }) {
  // The server is in this process, so git must not block it.
  const git = (...args) => promisify(execFile)("git", args, { cwd: folder, env: GIT_ENV });
  await git("init", "-q", "--template=");
  await git("config", "remote.origin.url", url);
  if (sparseCheckoutPatterns) await git("sparse-checkout", "set", "--no-cone", ...sparseCheckoutPatterns.split(" "));
  const history = fetchDepth === 0 ? "+refs/heads/*:refs/remotes/origin/*" : `--depth=${fetchDepth}`;
  await git(
    "-c",
    `http.extraHeader=Authorization: ${authorization}`,
    "fetch",
    "-q",
    "origin",
    history,
    `+${ref}:refs/remotes/origin/built`,
  );
  await git("checkout", "-q", "--force", "--detach", "refs/remotes/origin/built");
}
