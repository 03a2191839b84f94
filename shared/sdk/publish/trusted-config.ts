import { join } from "node:path";
import { formatRepo, type Hosting, type Repo } from "../../forge/servers/index.ts";
import type { Git } from "../../repository/git/index.ts";
import { readOrigin, readRepoConfig, type TrustedConfig } from "../plan/index.ts";

/** Reads the config on the spec repository's default branch: through `checkout` if there is one, or else from the server. */
export async function readTrustedConfig(
  repo: Repo,
  checkout: string | undefined,
  hosting: Hosting,
  scratch: string,
): Promise<TrustedConfig> {
  const git = checkout ? hosting.git(checkout) : await createEmptyClone(repo, hosting, scratch);
  const hasOrigin = (await readOrigin(git)) !== undefined;
  return readRepoConfig(git, formatRepo(repo), hasOrigin);
}

/** Creates a partial clone, which downloads only the files that are read from it. */
async function createEmptyClone(repo: Repo, hosting: Hosting, scratch: string): Promise<Git> {
  const folder = join(scratch, "spec");
  await hosting.git(scratch).text(["init", "--quiet", "--template=", folder]);
  const git = hosting.git(folder);
  await git.text(["remote", "add", "origin", hosting.cloneUrl(repo)]);
  await git.text(["config", "remote.origin.promisor", "true"]);
  await git.text(["config", "remote.origin.partialCloneFilter", "blob:none"]);
  return git;
}
