import { RunError } from "../../base/diagnostics/index.ts";
import type { GitError } from "../../repository/git/index.ts";
import type { ForgeKind } from "./options.ts";
import { formatRepo, type Repo } from "./repo.ts";

const DENIED =
  /returned error: 40[13]|HTTP 40[13]|Permission to .* denied|TF401027|Authentication failed|could not read Username/i;
/** Both forges deny that a repository exists when the token may not see it. */
const HIDDEN = /returned error: 404|repository .*not found|TF401019/i;
const PERMISSIONS = {
  github: { read: '"Contents: read"', push: '"Contents: write"' },
  "azure-repos": { read: '"Read"', push: '"Contribute", "Create branch" and "Force push"' },
};

/** If git failed for lack of a permission, returns an error that names it. */
export function asRefusal(
  error: GitError,
  repo: Repo,
  forge: ForgeKind,
  access: "read" | "push",
): RunError | undefined {
  const permission = `the permission ${PERMISSIONS[forge][access]}`;
  if (DENIED.test(error.stderr))
    return new RunError(`${formatRepo(repo)} refused the token, which needs ${permission}.\n${error.message}`);
  if (!HIDDEN.test(error.stderr)) return undefined;
  const hint =
    forge === "github" ? "" : " A job's own token reaches only the repositories that the job names, as under `uses`.";
  return new RunError(
    `${formatRepo(repo)} does not exist, or the token lacks ${permission} on it.${hint}\n${error.message}`,
  );
}
