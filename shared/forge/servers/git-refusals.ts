import { RunError } from "../../base/diagnostics/index.ts";
import type { GitError } from "../../repository/git/index.ts";
import { formatRepo, type Repo } from "./repo.ts";

const DENIED =
  /returned error: 40[13]|HTTP 40[13]|Permission to .* denied|TF401027|Authentication failed|could not read Username/i;
/** Both forges deny that a repository exists when the token may not see it. */
const HIDDEN = /returned error: 404|repository .*not found|TF401019/i;
const PERMISSIONS = {
  github: { read: '"Contents: read"', push: '"Contents: write"' },
  "azure-repos": { read: '"Read"', push: '"Contribute", "Create branch" and "Force push"' },
};

/** Names the permission behind a failure of git, when there is one. */
export function asRefusal(
  error: GitError,
  repo: Repo,
  forge: keyof typeof PERMISSIONS,
  need: "read" | "push",
): RunError | undefined {
  const needs = `the permission ${PERMISSIONS[forge][need]}`;
  const reach =
    forge === "github" ? "" : " A job's own token reaches only the repositories that the job names, as under `uses`.";
  if (DENIED.test(error.stderr))
    return new RunError(`${formatRepo(repo)} refused the token, which needs ${needs}.\n${error.message}`);
  return HIDDEN.test(error.stderr)
    ? new RunError(`${formatRepo(repo)} does not exist, or the token lacks ${needs} on it.${reach}\n${error.message}`)
    : undefined;
}
