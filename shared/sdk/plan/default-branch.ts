import { resolve } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { decodeText, parseDocument } from "../../base/files/index.ts";
import { type Git, GitError } from "../../repository/git/index.ts";
import { SDK_FILE } from "../config/index.ts";
import { SpecRepoConfig } from "./repo-config.ts";
import { chooseDefinitions, type ChosenDefinitions } from "./run-from.ts";

export const CONFIG_FILE = "specificationRepositoryConfiguration.json";

/** Where a checkout may remember the default branch, best first. */
const LAST_SEEN = [
  "refs/remotes/origin/HEAD",
  "refs/remotes/origin/main",
  "refs/remotes/origin/master",
  "refs/heads/main",
  "refs/heads/master",
];

/** The URL of the remote `origin`. A relative path is made absolute. */
export async function readOrigin(git: Git): Promise<string | undefined> {
  const url = await git.textIfAny(["config", "--get", "remote.origin.url"]);
  return url?.startsWith(".") ? resolve(git.folder, url) : url;
}

/**
 * Revisions that may be the default branch's tip, best first: the server's if it can be had, or else what the checkout
 * last saw of it. `fetchError` is a line to add to a message.
 */
async function findDefaultBranch(
  git: Git,
  hasOrigin: boolean,
): Promise<{ revisions: readonly string[]; fetchError: string }> {
  try {
    const tip = hasOrigin ? await fetchDefaultBranch(git) : undefined;
    return { revisions: tip ? [tip] : LAST_SEEN, fetchError: "" };
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    return { revisions: LAST_SEEN, fetchError: `\n${error.message}` };
  }
}

async function fetchDefaultBranch(git: Git): Promise<string | undefined> {
  const tip = /^(\w+)\tHEAD$/m.exec(await git.text(["ls-remote", "origin", "HEAD"]))?.[1];
  if (!tip || (await git.resolve(tip))) return tip;
  // A depth would make a full clone shallow.
  const isFull = (await git.resolve("HEAD")) && !(await git.isShallow());
  const depth = isFull ? [] : ["--depth=1"];
  await git.text(["fetch", "--quiet", "--no-tags", "--no-recurse-submodules", ...depth, "origin", "HEAD"]);
  return "FETCH_HEAD";
}

export interface TrustedConfig extends Omit<ChosenDefinitions, "definitions"> {
  readonly config: SpecRepoConfig;
  readonly defaultBranchTip: string;
  /** The config holds an engsys-sdk.yml that is not the default branch's. */
  readonly isTrial: boolean;
  /** The checkout's commit has another engsys-sdk.yml than the one in use. */
  readonly isSdkFilePassedOver: boolean;
  /** The default branch's engsys-sdk.yml, whichever is in use. */
  readonly trustedSdkFile?: string;
}

/**
 * Reads the configs from the default branch, so that a pull request cannot choose what runs or where its code is sent.
 * `localSdkFile` is the text of an engsys-sdk.yml to use in place of that branch's. With `mayRunFromChange`, that
 * branch can hand the choice to the checkout's own file.
 */
export async function readRepoConfig(
  git: Git,
  specRepo: string,
  hasOrigin: boolean,
  { localSdkFile, mayRunFromChange }: { localSdkFile?: string; mayRunFromChange?: boolean } = {},
): Promise<TrustedConfig> {
  const { revisions, fetchError } = await findDefaultBranch(git, hasOrigin);
  // A local try works even in a repository that has no default branch yet.
  const files = await readConfigFiles(git, localSdkFile === undefined ? revisions : [...revisions, "HEAD"]);
  if (!files) {
    throw new InputError(
      `The spec repository's default branch, which holds the trusted configs, is not in the checkout and could not be fetched. Set \`fetchDepth: 0\` on the checkout, or give a token that may only read.${fetchError}`,
    );
  }
  const sdkFile = localSdkFile ?? files.sdkFile;
  if (files.configFile === undefined && sdkFile === undefined)
    throw new InputError(
      `The spec repository's default branch has neither ${SDK_FILE} nor ${CONFIG_FILE}. A pipeline, and any publishing, uses such a file only once it is merged and pushed.`,
    );
  const { definitions, ...chosen } = chooseDefinitions(
    sdkFile ?? "sdks: {}",
    mayRunFromChange ? files.sdkFileAtHead : undefined,
  );
  const document = files.configFile === undefined ? undefined : parseDocument(files.configFile, CONFIG_FILE);
  return {
    config: new SpecRepoConfig(document, specRepo, definitions),
    defaultBranchTip: files.commit,
    isTrial: sdkFile !== files.sdkFile,
    isSdkFilePassedOver: localSdkFile === undefined && files.sdkFileAtHead !== files.sdkFile,
    trustedSdkFile: files.sdkFile,
    ...chosen,
  };
}

interface ConfigFiles {
  readonly commit: string;
  readonly configFile: string | undefined;
  readonly sdkFile: string | undefined;
  readonly sdkFileAtHead: string | undefined;
}

/** Reads both config files from the first of the revisions that exists, in one call of git. */
async function readConfigFiles(git: Git, revisions: readonly string[]): Promise<ConfigFiles | undefined> {
  const names = revisions.flatMap((revision) => [
    revision,
    `${revision}:./${CONFIG_FILE}`,
    `${revision}:./${SDK_FILE}`,
  ]);
  const [sdkFileAtHead, ...objects] = await git.readObjects([`HEAD:./${SDK_FILE}`, ...names]);
  for (let i = 0; i < objects.length; i += 3) {
    const [commit, configFile, sdkFile] = objects.slice(i, i + 3);
    if (!commit) continue;
    return {
      commit: commit.id,
      configFile: configFile && decodeText(configFile.content),
      sdkFile: sdkFile && decodeText(sdkFile.content),
      sdkFileAtHead: sdkFileAtHead && decodeText(sdkFileAtHead.content),
    };
  }
  return undefined;
}
