import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";
import { globMatcher } from "../../repository/packages/index.ts";
import type { CheckResult, Finding, Report } from "../findings/index.ts";
import { Pages, type PagesOptions } from "../pages/index.ts";
import { fnmatchToRegex } from "../settings/index.ts";
import { checkGuidance } from "./guidance.ts";
import { readListFile } from "./list-file.ts";
import { type LinkProblem, LocalLinks, type PageLink } from "./local.ts";
import { findOwnUrls } from "./own-urls.ts";
import { findUnpublishedLinks } from "./registries.ts";
import { LinksAtBase } from "./since-base.ts";
import { checkWebLinks, isWebLink, type WebOptions } from "./web-links.ts";

export interface LinksOptions extends WebOptions {
  /** Report only what has broken since this branch or commit. */
  readonly base?: string;
  /** Also ask the web about addresses. */
  readonly remote?: boolean;
  /** A file of links that are not checked, one on each line. */
  readonly ignoreLinksFile?: string;
  /** Fail `http:`, `/en-us/`, capitals in an anchor, and relative links. */
  readonly checkLinkGuidance?: boolean;
  /** A file of globs for the pages in which the guidance allows relative links. */
  readonly allowRelativeLinksFile?: string;
}

/** MarkdownSnippets makes pages from these, in other folders, and those pages are checked. */
const TEMPLATE = /\.(source|include)\.md$/;
const WARNINGS = ["link-unpublished", "link-unknown"];

/** Checks the links, images and anchors of every tracked Markdown file. */
export function checkLinks(options: LinksOptions & PagesOptions & Surroundings = {}): Promise<Report> {
  return reportLinks(options, libraryHost(options));
}

export async function reportLinks(options: LinksOptions & PagesOptions, host: Host): Promise<Report> {
  const pages = await Pages.load(options, host);
  const result = await checkLinksOfPages(pages, options, host);
  return pages.report("Link check", "link", result);
}

export async function checkLinksOfPages(pages: Pages, options: LinksOptions, host: Host): Promise<CheckResult> {
  const { files, git, settings, known } = pages;
  if (options.base && !git)
    throw new InputError("There is no base to compare with, because this is not a git checkout.");
  const ownUrls = await findOwnUrls(pages, host);
  const atBase = options.base && git ? await LinksAtBase.read(options.base, git, ownUrls, host) : undefined;
  const local = await LocalLinks.open(files, ownUrls);
  const parsed = await local.readPages(pages.markdown.filter((path) => !TEMPLATE.test(path)));
  const isIgnored = ignoredLinksTest(pages, options, host);
  const links = [...parsed.values()].flatMap((page) => page.links).filter((link) => !isIgnored(link));

  const localLinks = links.filter((link) => local.isLocal(link));
  const allBroken = await local.findProblems(localLinks);
  const broken = atBase ? await atBase.selectNew(allBroken) : allBroken;
  const brokenLinks = new Set(allBroken.map(({ link }) => link));
  const added = (atBase ? await atBase.selectAdded(links) : links).filter((link) => !brokenLinks.has(link));
  const webLinks = added.filter((link) => isWebLink(link) && !local.isLocal(link));
  const web = options.remote
    ? await checkWebLinks(webLinks, options, settings, host)
    : { problems: [], remark: webLinks.length > 0 ? `Did not ask about ${count(webLinks.length, "web link")}.` : "" };
  const problems = [
    ...broken,
    ...findUnpublishedLinks(added, files),
    ...findGuidanceProblems(added, pages, options, host),
    ...web.problems,
  ];

  if (!atBase) known.markChecked("link-broken", "link-anchor", "link-unpublished");
  const unreadable = [...parsed].flatMap(([path, { problem }]) => (problem ? pages.unreadable(path, problem) : []));
  return {
    checked: localLinks.length + (options.remote ? webLinks.length : 0),
    findings: [...unreadable, ...problems.map((problem) => pages.judge(toFinding(problem), problem.link.href))],
    remark: web.remark,
  };
}

function toFinding({ link: { page, line, column }, rule, message }: LinkProblem): Finding {
  return { rule, severity: WARNINGS.includes(rule) ? "warning" : "error", path: page, line, column, message };
}

/** The ignore file has a link as it is written, or as a browser would resolve it. */
function ignoredLinksTest(
  { settings }: Pages,
  { ignoreLinksFile }: LinksOptions,
  { cwd }: Host,
): (link: PageLink) => boolean {
  const listed = new Set(ignoreLinksFile ? readListFile(ignoreLinksFile, cwd) : []);
  const patterns = settings.ignoredLinks.map(fnmatchToRegex);
  const isListed = ({ href, page }: PageLink): boolean => {
    const base = `file:///${encodeURI(page)}`;
    const resolved = URL.canParse(href, base) ? new URL(href, base).href.replace("file:///", "") : href;
    return [href, resolved, resolved.replace(/#.*/, "")].some((form) => listed.has(form));
  };
  return (link) => (listed.size > 0 && isListed(link)) || patterns.some((pattern) => pattern.test(link.href));
}

function findGuidanceProblems(
  links: readonly PageLink[],
  { files }: Pages,
  options: LinksOptions,
  { cwd }: Host,
): LinkProblem[] {
  if (!options.checkLinkGuidance) return [];
  const globs = options.allowRelativeLinksFile ? readListFile(options.allowRelativeLinksFile, cwd) : [];
  const allowsRelative = globMatcher(globs, files.top);
  return links.flatMap((link) => checkGuidance(link, allowsRelative));
}
