import { InputError } from "../diagnostics/index.ts";
import { decodeText, parseDocument } from "../files/index.ts";
import { type Git, GitError } from "../git/index.ts";
import { SpecRepoConfig } from "./repo-config.ts";

const CONFIG_FILE = "specificationRepositoryConfiguration.json";

/** `owner/name` from the URL of a checkout's origin. */
export async function repoOfOrigin(git: Git): Promise<string | undefined> {
  const url = await git.textIfAny(["config", "--get", "remote.origin.url"]);
  const [, owner, name] = /([^/:\\@]+)[/\\](?:_git\/)?([^/\\]+?)(?:\.git)?\/?$/.exec(url ?? "") ?? [];
  return owner && name && `${owner}/${name}`.replaceAll("%20", " ");
}

/** The tip of the default branch: the server's if it can be had, and otherwise what the checkout last saw of it. */
export async function findDefaultBranch(git: Git): Promise<string> {
  let trouble = "";
  if (await git.textIfAny(["config", "--get", "remote.origin.url"])) {
    try {
      const tip = /^(\w+)\tHEAD$/m.exec(await git.text(["ls-remote", "origin", "HEAD"]))?.[1];
      if (tip && !(await git.resolve(tip))) {
        // A depth would make a full clone shallow.
        const isFull =
          (await git.resolve("HEAD")) && (await git.text(["rev-parse", "--is-shallow-repository"])) !== "true";
        await git.text([
          "fetch",
          "--quiet",
          "--no-tags",
          "--no-recurse-submodules",
          ...(isFull ? [] : ["--depth=1"]),
          "origin",
          "HEAD",
        ]);
        return (await git.resolve("FETCH_HEAD"))!;
      }
      if (tip) return tip;
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      trouble = `\n${error.message}`;
    }
  }
  const candidates = [
    "refs/remotes/origin/HEAD",
    "refs/remotes/origin/main",
    "refs/remotes/origin/master",
    "refs/heads/main",
    "refs/heads/master",
  ];
  const known = (await git.text(["cat-file", "--batch-check"], { input: `${candidates.join("\n")}\n` })).match(
    /^\w+(?= commit )/m,
  )?.[0];
  if (known) return known;
  throw new InputError(
    `The spec repository's default branch, which holds the trusted ${CONFIG_FILE}, is not in the checkout and could not be fetched. Set \`persistCredentials: true\` or \`fetchDepth: 0\` on the checkout, or give a token.${trouble}`,
  );
}

/** Reads the config from the default branch, so that a pull request cannot choose where its code is sent. */
export async function readRepoConfig(
  git: Git,
  specRepo: string,
): Promise<{ config: SpecRepoConfig; defaultBranchTip: string }> {
  const defaultBranchTip = await findDefaultBranch(git);
  const bytes = await git.readFile(defaultBranchTip, `./${CONFIG_FILE}`);
  if (!bytes)
    throw new InputError(
      "The spec repository's default branch has no such file. A copy in a pull request is not used until it is merged.",
      { path: CONFIG_FILE },
    );
  return { config: new SpecRepoConfig(parseDocument(decodeText(bytes), CONFIG_FILE), specRepo), defaultBranchTip };
}
