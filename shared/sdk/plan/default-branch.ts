import { resolve } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { decodeText, parseDocument } from "../../base/files/index.ts";
import { type Git, GitError } from "../../repository/git/index.ts";
import { readSdkFile, SDK_FILE } from "../config/index.ts";
import { SpecRepoConfig } from "./repo-config.ts";

export const CONFIG_FILE = "specificationRepositoryConfiguration.json";

const LAST_SEEN = [
  "refs/remotes/origin/HEAD",
  "refs/remotes/origin/main",
  "refs/remotes/origin/master",
  "refs/heads/main",
  "refs/heads/master",
];

export async function readOrigin(git: Git): Promise<string | undefined> {
  const url = await git.textIfAny(["config", "--get", "remote.origin.url"]);
  return url?.startsWith(".") ? resolve(git.folder, url) : url;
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

export interface TrustedConfig {
  readonly config: SpecRepoConfig;
  readonly defaultBranchTip: string;
  /** The config holds an engsys-sdk.yml that is not the default branch's. */
  readonly isTrial: boolean;
  /** The checkout's commit has another engsys-sdk.yml than the one in use. */
  readonly isSdkFilePassedOver: boolean;
}

/**
 * Reads the configs from the default branch, so that a pull request cannot choose what runs or where its code is sent.
 * `trial` is an engsys-sdk.yml to use in place of that branch's.
 */
export async function readRepoConfig(
  git: Git,
  specRepo: string,
  hasOrigin: boolean,
  trial?: string,
): Promise<TrustedConfig> {
  const { names, trouble } = await findDefaultBranch(git, hasOrigin);
  const [proposed, ...objects] = await git.readObjects([
    `HEAD:./${SDK_FILE}`,
    ...[...names, ...(trial === undefined ? [] : ["HEAD"])].flatMap((name) => [
      name,
      `${name}:./${CONFIG_FILE}`,
      `${name}:./${SDK_FILE}`,
    ]),
  ]);
  const found = objects.findIndex(Boolean);
  if (found === -1) {
    throw new InputError(
      `The spec repository's default branch, which holds the trusted configs, is not in the checkout and could not be fetched. Set \`fetchDepth: 0\` on the checkout, or give a token that may only read.${trouble}`,
    );
  }
  const [classic, merged] = objects.slice(found + 1, found + 3).map((file) => file && decodeText(file.content));
  const own = trial ?? merged;
  if (classic === undefined && own === undefined)
    throw new InputError(
      `The spec repository's default branch has neither ${SDK_FILE} nor ${CONFIG_FILE}. A pipeline, and any publishing, uses such a file only once it is merged and pushed.`,
    );
  const definitions = own === undefined ? undefined : readSdkFile(parseDocument(own, SDK_FILE));
  return {
    config: new SpecRepoConfig(
      classic === undefined ? undefined : parseDocument(classic, CONFIG_FILE),
      specRepo,
      definitions,
    ),
    defaultBranchTip: objects[found]!.id,
    isTrial: own !== merged,
    isSdkFilePassedOver: trial === undefined && proposed?.id !== objects[found + 2]?.id,
  };
}
