// Links that stay in the repository.
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { groupBy } from "../../base/collections/index.ts";
import { type Diagnostic, didYouMean } from "../../base/diagnostics/index.ts";
import { childOf, nameOf, parentOf, pathFrom } from "../../base/files/index.ts";
import { type Link, readMarkdownPage } from "../../base/markup/index.ts";
import { quote } from "../../base/text/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { type Files, isMarkdown } from "../pages/index.ts";
import { Anchors } from "./anchors.ts";
import type { OwnUrls } from "./own-urls.ts";
import { Sites } from "./sites.ts";

const HAS_SCHEME = /^([a-z][a-z\d+.-]+:|\/\/)/i;
/** A part that a site's template, or a script, fills in. */
const PLACEHOLDER = /\{\{|\{%|\$\{|\$\(|<%|^\{.*\}$|^%\w+%|^@(?!site\/)/;
/** From a page of GitHub, climbing two folders above the top leads to the repository's other tabs. */
const OTHER_TABS =
  /^\.\.\/\.\.(\/(issues|pulls?|wiki|releases|tags|actions|discussions|commits?|compare|graphs|labels|milestones?|projects|security|fork|blob|tree|raw|archive|branches|contributors|workflows|\.\.)(\/|$)|$)/;
const FOLDER_PAGES = ["README.md", "index.md"];
/** Only this many of a page's anchors are searched for a suggestion. */
const MOST_CANDIDATES = 2000;

export interface PageLink extends Link {
  /** The page that holds it. */
  readonly page: string;
}

export interface LinkProblem {
  readonly link: PageLink;
  readonly rule: string;
  readonly message: string;
}

interface ParsedPage {
  readonly links: readonly PageLink[];
  readonly anchors?: Anchors;
  readonly problem?: Diagnostic;
}

/** A link's path and fragment, both decoded. */
interface Address {
  readonly path: string;
  readonly fragment: string;
}

export const isRelative = (href: string): boolean => !HAS_SCHEME.test(href) && !PLACEHOLDER.test(href);

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function splitAddress(href: string): Address {
  const [, path = "", fragment = ""] = /^([^?#]*)[^#]*(?:#(.*))?/s.exec(href) ?? [];
  return { path: decode(path), fragment: decode(fragment) };
}

/** The links between the files of one commit or checkout. Each page is parsed once. */
export class LocalLinks {
  readonly #parsed = new Map<string, ParsedPage>();

  #filesByName: ReadonlyMap<string, readonly string[]> | undefined;

  private constructor(
    private readonly files: Files,
    private readonly ownUrls: OwnUrls,
    private readonly sites: Sites,
  ) {}

  static async open(files: Files, ownUrls: OwnUrls): Promise<LocalLinks> {
    return new LocalLinks(files, ownUrls, await Sites.find(files));
  }

  async readPages(paths: readonly string[]): Promise<Map<string, ParsedPage>> {
    await this.files.load(paths);
    return new Map(paths.map((path) => [path, this.#parse(path)]));
  }

  isLocal({ href }: Link): boolean {
    return isRelative(href) || this.ownUrls(href) !== undefined;
  }

  /** Takes links for which `isLocal` holds. */
  async findProblems(links: readonly PageLink[]): Promise<LinkProblem[]> {
    if (links.some(({ page }) => this.sites.has(page))) await this.files.load(this.sites.listPages());
    const resolved = links.map((link) => {
      const address = splitAddress(this.ownUrls(link.href) ?? link.href);
      const target = this.#resolve(link, address.path);
      return {
        link,
        address,
        target,
        shown: target === undefined || !address.fragment ? undefined : this.#findPage(target),
      };
    });
    await this.files.load(resolved.flatMap(({ shown }) => shown ?? []));
    return resolved.flatMap(({ link, address, target, shown }): LinkProblem | [] => {
      if (target === undefined) return { link, rule: "link-broken", message: this.#describeBroken(link, address.path) };
      const anchors = shown === undefined ? undefined : this.#parse(shown).anchors;
      if (!shown || !anchors || anchors.has(address.fragment)) return [];
      const where = shown === link.page ? "this page" : shown;
      const hint = suggestAnchor(address.fragment, anchors);
      return { link, rule: "link-anchor", message: `${quote(link.href)} matches no heading or id in ${where}.${hint}` };
    });
  }

  #parse(path: string): ParsedPage {
    const known = this.#parsed.get(path);
    if (known) return known;
    const { value, problem } = tryReading(() => {
      const text = this.files.read(path);
      const page = readMarkdownPage(text);
      const links = page.links.map((link) => ({ ...link, page: path }));
      return { links, anchors: new Anchors(page, this.sites.has(path) ? text : undefined) };
    });
    const parsed = value ?? { links: [], problem };
    this.#parsed.set(path, parsed);
    return parsed;
  }

  /** The file or folder that a path leads to, null when that cannot be looked into, and undefined when there is none. */
  #resolve({ page, href }: PageLink, path: string): string | null | undefined {
    if (path === "") return page;
    const plain = toTarget(page, path);
    const site = isRelative(href) ? this.sites.around(page) : undefined;
    // On a site, `/` and `guide/` may mean another page than they do on GitHub.
    const onSite = site?.resolve(page, path);
    if (onSite !== undefined) return onSite || null;
    if (this.files.hasFile(plain) || this.files.hasFolder(plain)) return plain;
    return OTHER_TABS.test(plain) || this.files.isBeyondList(plain) ? null : undefined;
  }

  /** The Markdown that is shown for a file or a folder, if any is. */
  #findPage(target: string | null): string | undefined {
    if (target === null) return undefined;
    if (this.files.hasFile(target)) return isMarkdown(target) ? target : undefined;
    return FOLDER_PAGES.map((name) => this.files.tree.findFile(childOf(target, name))).find(Boolean);
  }

  #describeBroken({ page, href }: PageLink, path: string): string {
    const { tree, top } = this.files;
    const target = toTarget(page, path);
    const start = `${quote(href)} leads to no tracked file or folder`;
    if (target.startsWith("../")) return `${start}: it leaves the repository.`;
    const similar = tree.findFile(target) ?? tree.findFolder(target);
    if (similar?.toLowerCase() === target.toLowerCase()) return `${start}: the letter case must be that of ${similar}.`;
    if (!target.includes("\0") && existsSync(join(top, target))) return `${start}: git does not track ${target}.`;
    const likely = similar ?? this.#findOnlyFileNamed(nameOf(target));
    return likely ? `${start}. Did you mean ${quote(pathFrom(parentOf(page), likely))}?` : `${start}.`;
  }

  #findOnlyFileNamed(name: string): string | undefined {
    this.#filesByName ??= groupBy(this.files.all, nameOf);
    const [only, another] = this.#filesByName.get(name) ?? [];
    return another === undefined ? only : undefined;
  }
}

/** An anchor with other digits is not offered: it is that of another version or step. */
function suggestAnchor(fragment: string, { names }: Anchors): string {
  const digits = (text: string): string => text.replace(/\D/g, "");
  const candidates = names.slice(0, MOST_CANDIDATES).filter((name) => digits(name) === digits(fragment));
  return didYouMean(
    `#${fragment}`,
    candidates.map((name) => `#${name}`),
  );
}

/** Where a path leads on GitHub. It starts with `../` when it leaves the repository. */
function toTarget(page: string, path: string): string {
  const folder = path.startsWith("/") ? "" : parentOf(page);
  return posix.join(folder || ".", path).replace(/^\.(\/|$)|\/$/g, "");
}
