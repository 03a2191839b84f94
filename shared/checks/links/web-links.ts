import type { Host } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { isFile, resolveUserPath, writeAtomically } from "../../base/files/index.ts";
import { UserRegex, withinRegexTimeLimit } from "../../base/regex/index.ts";
import { byCodePoint, count, quote } from "../../base/text/index.ts";
import type { Settings } from "../settings/index.ts";
import { readListFile } from "./list-file.ts";
import type { LinkProblem, PageLink } from "./local.ts";
import { askTheWeb } from "./remote.ts";

export interface WebOptions {
  /** A regex with two groups. An address that it matches is asked as the first group, the name, and the second. */
  readonly branchReplaceRegex?: string;
  readonly branchReplacementName?: string;
  /** Files of addresses that are known to be good, one on each line. The first need not exist. */
  readonly inputCacheFile?: string;
  readonly outputCacheFile?: string;
  /** For each request. Default: 15. */
  readonly requestTimeoutSeconds?: number;
}

/** Names that are reserved for examples. */
const EXAMPLE_HOST = /(^|\.)(example(\.(com|org|net))?|invalid)$/;
const RULES = { broken: "link-remote", unknown: "link-unknown" };

export const isWebLink = ({ href }: PageLink): boolean => /^https?:\/\//i.test(href);

/** `remark` says what was left unasked. */
export async function checkWebLinks(
  links: readonly PageLink[],
  options: WebOptions,
  settings: Settings,
  host: Host,
): Promise<{ problems: LinkProblem[]; remark: string }> {
  const { inputCacheFile, outputCacheFile, requestTimeoutSeconds = 15 } = options;
  const hasCache = inputCacheFile !== undefined && isFile(resolveUserPath(host.cwd, inputCacheFile));
  const good = new Set(hasCache ? readListFile(inputCacheFile, host.cwd) : []);
  const urls = replaceBranch(links, options).map(toRequestUrl);
  const isWanted = (url: string | undefined, i: number): url is string =>
    url !== undefined && !good.has(url) && !good.has(links[i]!.href) && !EXAMPLE_HOST.test(new URL(url).hostname);
  const answers = await askTheWeb([...new Set(urls.filter(isWanted))], {
    host,
    timeoutMs: requestTimeoutSeconds * 1000,
    privateHosts: settings.privateLinkHosts,
  });

  for (const [url, { verdict }] of answers) if (verdict === "good") good.add(url);
  if (outputCacheFile) {
    const lines = [...good].sort(byCodePoint).map((url) => `${url}\n`);
    writeAtomically(resolveUserPath(host.cwd, outputCacheFile), lines.join(""));
  }
  const problems = links.flatMap((link, i): LinkProblem | [] => {
    const url = urls[i];
    if (url === undefined) return { link, rule: RULES.broken, message: `${quote(link.href)} is not a valid address.` };
    const { verdict = "good", reason = "" } = answers.get(url) ?? {};
    if (verdict === "good" || verdict === "private") return [];
    const end = verdict === "unknown" ? ", so it is not known whether it works" : "";
    return { link, rule: RULES[verdict], message: `${quote(link.href)} ${reason}${end}.` };
  });
  const unasked = [...answers.values()].filter(({ verdict }) => verdict === "private").length;
  const remark = `Did not ask about ${count(unasked, "link")} to a private address; see private_link_hosts.`;
  return { problems, remark: unasked > 0 ? remark : "" };
}

function toRequestUrl(href: string): string | undefined {
  return URL.canParse(href) ? Object.assign(new URL(href), { hash: "", username: "", password: "" }).href : undefined;
}

function replaceBranch(
  links: readonly PageLink[],
  { branchReplaceRegex, branchReplacementName }: WebOptions,
): string[] {
  // The Azure SDK's pipelines give the regex always, and the name only for a pull request.
  if (!branchReplacementName) return links.map(({ href }) => href);
  if (!branchReplaceRegex)
    throw new InputError("branchReplacementName needs branchReplaceRegex, to say what it replaces.");
  const regex = new UserRegex(branchReplaceRegex, {
    dialect: "dotnet",
    ignoreCase: true,
    within: "branchReplaceRegex",
  });
  const replacement = `\${1}${branchReplacementName.replaceAll("$", "$$$$")}\${2}`;
  return withinRegexTimeLimit(links, ({ href }) => regex.replace(href, replacement) ?? href);
}
