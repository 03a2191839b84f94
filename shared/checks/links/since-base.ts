// What the pages' links were before a change, so that only what it broke is reported.
import type { Host } from "../../base/command/index.ts";
import { groupBy } from "../../base/collections/index.ts";
import { chooseBase, type Git } from "../../repository/git/index.ts";
import { Files } from "../pages/index.ts";
import { LocalLinks, type LinkProblem, type PageLink } from "./local.ts";
import type { OwnUrls } from "./own-urls.ts";

export class LinksAtBase {
  private constructor(
    private readonly files: Files,
    private readonly links: LocalLinks,
    /** The pages that differ from the base, each with the path that it had there. */
    private readonly changed: ReadonlyMap<string, string>,
  ) {}

  static async read(base: string, git: Git, ownUrls: OwnUrls, host: Host): Promise<LinksAtBase> {
    const [commit] = await chooseBase(git, host, { base });
    const [files, diff] = await Promise.all([
      Files.ofCommit(git, commit),
      git.list(["diff", "--name-status", "-z", "--find-renames", commit, "--"]),
    ]);
    const changed = new Map<string, string>();
    // Each record is a status and a path. A rename has two paths, the new one last.
    for (let i = 0; i < diff.length; i++) {
      const former = diff[i + 1]!;
      i += diff[i]!.startsWith("R") ? 2 : 1;
      changed.set(diff[i]!, former);
    }
    return new LinksAtBase(files, await LocalLinks.open(files, ownUrls), changed);
  }

  /** The links that their page did not have. */
  async selectAdded(links: readonly PageLink[]): Promise<PageLink[]> {
    const inChangedPages = links.filter(({ page }) => this.changed.has(page));
    const earlier = await this.#readLinks(inChangedPages);
    return this.#subtract(inChangedPages, earlier);
  }

  /** The problems of local links that the base did not have, also in pages that have not changed. */
  async selectNew(problems: readonly LinkProblem[]): Promise<LinkProblem[]> {
    const links = problems.map(({ link }) => link);
    const earlier = await this.#readLinks(links);
    const broken = await this.links.findProblems(earlier.filter((link) => this.links.isLocal(link)));
    const added = new Set(
      this.#subtract(
        links,
        broken.map(({ link }) => link),
      ),
    );
    return problems.filter(({ link }) => added.has(link));
  }

  #formerPath(page: string): string {
    return this.changed.get(page) ?? page;
  }

  async #readLinks(links: readonly PageLink[]): Promise<PageLink[]> {
    const paths = [...new Set(links.map(({ page }) => this.#formerPath(page)))].filter((path) =>
      this.files.hasFile(path),
    );
    return [...(await this.links.readPages(paths)).values()].flatMap((page) => page.links);
  }

  /** Each earlier link cancels one link of the same page and address. */
  #subtract(links: readonly PageLink[], earlier: readonly PageLink[]): PageLink[] {
    const copies = groupBy(earlier, ({ page, href }) => `${page}\0${href}`);
    const left: PageLink[] = [];
    for (const link of links) {
      const copy = copies.get(`${this.#formerPath(link.page)}\0${link.href}`)?.pop();
      if (!copy) left.push(link);
    }
    return left;
  }
}
