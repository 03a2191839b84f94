import { InputError } from "../../base/diagnostics/index.ts";
import { decodeText, parseDocument } from "../../base/files/index.ts";
import { type Git, GitError } from "../../repository/git/index.ts";
import { SpecRepoConfig } from "./repo-config.ts";

const CONFIG_FILE = "specificationRepositoryConfiguration.json";

const LAST_SEEN = [
  "refs/remotes/origin/HEAD",
  "refs/remotes/origin/main",
  "refs/remotes/origin/master",
  "refs/heads/main",
  "refs/heads/master",
];

export function originOf(git: Git): Promise<string | undefined> {
  return git.textIfAny(["config", "--get", "remote.origin.url"]);
}

/** Names for the tip of the default branch, best first: the server's if it can be had, then what the checkout last saw of it. */
async function findDefaultBranch(git: Git, hasOrigin: boolean): Promise<{ names: readonly string[]; trouble: string }> {
  let trouble = "";
  if (hasOrigin) {
    try {
      const tip = /^(\w+)\tHEAD$/m.exec(await git.text(["ls-remote", "origin", "HEAD"]))?.[1];
      if (tip && !(await git.resolve(tip))) {
        // A depth would make a full clone shallow.
        const isFull = (await git.resolve("HEAD")) && !(await git.isShallow());
        await git.text([
          "fetch",
          "--quiet",
          "--no-tags",
          "--no-recurse-submodules",
          ...(isFull ? [] : ["--depth=1"]),
          "origin",
          "HEAD",
        ]);
        return { names: ["FETCH_HEAD"], trouble };
      }
      if (tip) return { names: [tip], trouble };
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      trouble = `\n${error.message}`;
    }
  }
  return { names: LAST_SEEN, trouble };
}

/** Reads the config from the default branch, so that a pull request cannot choose where its code is sent. */
export async function readRepoConfig(
  git: Git,
  specRepo: string,
  hasOrigin: boolean,
): Promise<{ config: SpecRepoConfig; defaultBranchTip: string }> {
  const { names, trouble } = await findDefaultBranch(git, hasOrigin);
  const objects = await git.readObjects(names.flatMap((name) => [name, `${name}:./${CONFIG_FILE}`]));
  const found = objects.findIndex(Boolean);
  if (found === -1) {
    throw new InputError(
      `The spec repository's default branch, which holds the trusted ${CONFIG_FILE}, is not in the checkout and could not be fetched. Set \`fetchDepth: 0\` on the checkout, or give a token that may only read.${trouble}`,
    );
  }
  const file = objects[found + 1];
  if (!file)
    throw new InputError(
      "The spec repository's default branch has no such file. A copy in a pull request is not used until it is merged.",
      { path: CONFIG_FILE },
    );
  return {
    config: new SpecRepoConfig(parseDocument(decodeText(file.content), CONFIG_FILE), specRepo),
    defaultBranchTip: objects[found]!.id,
  };
}
