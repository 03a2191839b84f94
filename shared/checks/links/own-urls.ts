// The web addresses of this repository's own files.
import type { Host } from "../../base/command/index.ts";
import { escapeRegex } from "../../base/regex/index.ts";
import type { Pages } from "../pages/index.ts";

/** Gives the link from the repository's top, such as `/docs/a.md#x`, that an address stands for. */
export type OwnUrls = (href: string) => string | undefined;

const USUAL_BRANCHES = ["main", "master"];

/** The host and path of a remote, however git reaches it: `github.com/owner/name`. */
function toWebName(remote: string): string {
  return remote
    .replace(/^\w+:\/\//, "")
    .replace(/^[^/@]*@/, "")
    .replace(/^([^/:]+):(?!\d+\/)/, "$1/")
    .replace(/^ssh\.dev\.azure\.com\/v3\/(.*)\/([^/]+)$/, "dev.azure.com/$1/_git/$2")
    .replace(/(\.git)?\/?$/, "");
}

export function matchOwnUrls(remote: string, branch: string): OwnUrls {
  const name = toWebName(remote);
  const home = String.raw`^https?://(?:www\.)?${escapeRegex(name)}`;
  const ref = `(?:refs/heads/)?(?:${escapeRegex(branch)}|HEAD)`;
  const raw = name.replace(/^github\.com\//i, "raw.githubusercontent.com/");
  const toFile = new RegExp(
    `(?:${home}(?:/-)?/(?:blob|tree|raw|src)|^https?://${escapeRegex(raw)})/${ref}([/#].*)?$`,
    "i",
  );
  const toReadme = new RegExp(`${home}/?(#.+)$`, "i");
  const inAzureRepos = new RegExp(String.raw`${home}\?`, "i");
  return (href) => {
    const match = toFile.exec(href) ?? toReadme.exec(href);
    if (match) return `/${(match[1] ?? "").replace(/^\//, "")}`;
    if (!inAzureRepos.test(href) || !URL.canParse(href)) return undefined;
    const query = new URL(href).searchParams;
    const path = query.get("path");
    if (path === null || (query.get("version") ?? `GB${branch}`) !== `GB${branch}`) return undefined;
    return `/${encodeURI(path.replace(/^\//, ""))}#${query.get("anchor") ?? ""}`;
  };
}

/** No address counts in a build of another long-lived branch, whose files are not the default branch's. */
export async function findOwnUrls({ settings, git }: Pages, { pipeline }: Host): Promise<OwnUrls> {
  const remote =
    settings.repositoryUrl ??
    pipeline?.repository?.url ??
    (await git?.textIfAny(["config", "--get", "remote.origin.url"]));
  if (!remote) return () => undefined;
  const target = (pipeline?.pullRequest?.targetBranch ?? pipeline?.branch)?.replace(/^refs\/heads\//, "");
  const findRecorded = async (): Promise<string | undefined> => {
    const head = await git?.textIfAny(["symbolic-ref", "--quiet", "--short", "refs/remotes/origin/HEAD"]);
    if (head) return head.replace(/^origin\//, "");
    const refs = USUAL_BRANCHES.flatMap((name) => [`origin/${name}`, name]);
    const found = (await git?.readObjects(refs))?.findIndex(Boolean) ?? -1;
    return refs[found]?.replace(/^origin\//, "");
  };
  const branch =
    settings.defaultBranch ?? (await findRecorded()) ?? USUAL_BRANCHES.find((name) => name === target) ?? "main";
  return target === undefined || target === branch ? matchOwnUrls(remote, branch) : () => undefined;
}
